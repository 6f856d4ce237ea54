import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ._engine import call
from ._jobs import Path, absolute
from ._volume import UNITS, Quantity, Volume


def read_model(
    path: Path, *, quantity: Quantity = "vp", crop: Mapping[str, Sequence[float]] | None = None, **layout: Any
) -> Volume:
    """Reads a model file of any format that a job takes, or a generated model by its name, in SI units.

    ``layout`` holds the keys that a job may give beside ``file``, such as ``spacing``, ``shape`` or ``byte_order``.
    ``crop`` is in metres, such as ``{"x": (1000, 5000)}``.
    """
    keys = {re.sub("_(.)", lambda match: match[1].upper(), key): value for key, value in layout.items()}
    params = {"path": absolute(path), "given": path, "layout": keys, "quantity": quantity, "domain": crop}
    model = call("readModel", params)
    volume = Volume._on(model["grid"], model["values"], quantity, UNITS[quantity])
    return replace(volume, assumptions=tuple(model["assumptions"]))
