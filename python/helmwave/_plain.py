"""From Python's values to those of JSON."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

from ._errors import InputError
from ._wire import Raw


def plain(value: Any, where: str = "") -> Any:
    """Takes NumPy's and PyTorch's numbers and arrays, paths, ranges and tuples too. A key set to None is left out."""
    if value is None or isinstance(value, str | bool | int | Raw):
        return value
    if isinstance(value, float):
        if math.isfinite(value):
            return value
        raise InputError(f"{where} is {value}. Give a finite number.")
    if isinstance(value, complex):
        return plain({"re": value.real, "im": value.imag}, where)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        given = ((str(key), item) for key, item in value.items() if item is not None)
        return {key: plain(item, f"{where}.{key}" if where else key) for key, item in given}
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return [plain(item, f"{where}[{index}]") for index, item in enumerate(value)]
    if hasattr(value, "values") and hasattr(value, "dims"):
        return plain(value.values, where)
    if hasattr(value, "tolist") and type(listed := value.tolist()) is not type(value):
        return plain(listed, where)
    raise InputError(f"{where} is a {type(value).__name__}. Give a number, a text, a list or a dict.")
