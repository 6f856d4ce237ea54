"""Between the user's arrays, in any memory order and of any numeric type, and the engine's flat ones."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError
from ._wire import Raw

AXES = ("z", "y", "x")

Shape = tuple[int, ...]
RealArray = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complexfloating[Any, Any]]


def array_of(given: Any, name: str) -> NDArray[Any]:
    """Labelled axes are put in the engine's order, and what is masked becomes NaN."""
    dims = getattr(given, "dims", ())
    for order in (AXES, ("frequency", "source", "receiver")):
        if dims and hasattr(given, "transpose") and set(dims) <= set(order):
            given = given.transpose(*(dim for dim in order if dim in dims))
    if hasattr(given, "detach"):
        given = given.detach().cpu().resolve_conj().resolve_neg()
    try:
        array = np.asarray(given)
    except (TypeError, ValueError):
        array = None
    if array is None or array.dtype.kind not in "iufc":
        raise InputError(f"{name} must be an array of numbers, with rows of one length.")
    return np.where(given.mask, np.nan, array) if np.ma.is_masked(given) else array


def check_shape(array: NDArray[Any], shape: Shape, name: str, order: str) -> NDArray[Any]:
    """A flattened array will do. Any other shape of the same size is a mistake that would go unseen."""
    if array.shape in (shape, (math.prod(shape),)):
        return array
    raise InputError(f"{name} has the shape {array.shape}, but {shape} is needed, {order}.")


def describe_order(shape: Shape) -> str:
    return "indexed [z, y, x]" if len(shape) == 3 else "indexed [z, x]"


def real_values(array: NDArray[Any], name: str) -> Raw:
    if array.dtype.kind == "c":
        raise InputError(f"{name} is complex, but must be real.")
    is_single = array.dtype.kind == "f" and array.itemsize <= 4
    return Raw(np.ascontiguousarray(array, "<f4" if is_single else "<f8").reshape(-1))


def complex_values(array: NDArray[Any]) -> Raw:
    """Real and imaginary parts, interleaved."""
    whole, part = ("<c8", "<f4") if array.dtype == np.complex64 else ("<c16", "<f8")
    return Raw(np.ascontiguousarray(array, whole).reshape(-1).view(part))


def complex_array(interleaved: RealArray, shape: Shape) -> ComplexArray:
    values: ComplexArray = interleaved.view("<c8" if interleaved.itemsize == 4 else "<c16")
    return values.reshape(shape)


def data_array(values: dict[str, Any]) -> ComplexArray:
    """From the library's ``{shape, data}``."""
    return complex_array(values["data"], tuple(values["shape"]))
