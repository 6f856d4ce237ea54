"""A job and its options, as the engine takes them."""

import os
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import AXES, array_of, complex_values, real_values
from ._errors import InputError
from ._volume import Volume

Path = str | os.PathLike[str]
Job = Mapping[str, Any] | Path
Observed = ArrayLike | Path
Backend = Literal["auto", "native", "wasm"]


def absolute(path: Path) -> str:
    """The engine stays in the folder that it was started in. An empty name is left for it to refuse."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A path must be a text or a pathlib.Path, not a {type(path).__name__}.")
    return os.fspath(path) and os.path.abspath(os.path.expanduser(path))


def _from_xarray(array: Any, name: str) -> dict[str, object]:
    spacing, origin = {}, {}
    for axis in array.dims:
        positions = np.asarray(array[axis], float) if axis in AXES and axis in array.coords else np.empty(0)
        step = (positions[-1] - positions[0]) / (positions.size - 1) if positions.size > 1 else 0
        is_even = step > 0 and np.allclose(np.diff(positions), step, rtol=1e-3, atol=0)
        if not is_even or array[axis].attrs.get("units", "m") not in ("m", "metres", "meters"):
            raise InputError(
                f'The axis "{axis}" of {name} must be named x, y or z, with evenly rising coordinates in metres.'
            )
        spacing[axis], origin[axis] = step, positions[0]
    return {"values": array, "spacing": spacing, "origin": origin, "units": array.attrs.get("units")}


def _property(spec: Any, name: str) -> object:
    if isinstance(spec, Volume):
        spec = {"values": spec.values, "spacing": spec.spacing, "origin": spec.origin, "units": spec.units}
    elif hasattr(spec, "coords") and spec.ndim:
        spec = _from_xarray(spec, name)
    elif getattr(spec, "ndim", 0):
        raise InputError(f'{name} is an array without a spacing. Give {{"values": array, "spacing": metres}}.')
    if not isinstance(spec, Mapping) or "values" not in spec:
        return spec
    array = array_of(spec["values"], name)
    values = real_values(array, name)
    if array.ndim == 1 and "shape" in spec:
        return {**spec, "values": values}
    if array.ndim not in (2, 3):
        raise InputError(f"{name} has the shape {array.shape}. Give an array indexed [z, y, x], or [z, x] in 2D.")
    shape = dict(zip(AXES if array.ndim == 3 else "zx", array.shape, strict=True))
    if spec.get("order") is not None or spec.get("shape") not in (None, shape):
        raise InputError(
            f'{name} is an array indexed [z, y, x] or [z, x], whatever its memory order. Leave out "shape" and '
            '"order", and transpose it if its axes differ.'
        )
    return {**spec, "values": values, "shape": shape}


def _surface(spec: Any, name: str) -> object:
    if getattr(spec, "ndim", 0):
        raise InputError(f'{name} is an array without a spacing. Give {{"values": array, "spacing": metres}}.')
    if not isinstance(spec, Mapping) or "values" not in spec:
        return spec
    array = array_of(spec["values"], name)
    if array.ndim not in (1, 2):
        raise InputError(f"{name} has the shape {array.shape}. Give an array along x, or indexed [y, x].")
    shape = {"y": array.shape[0], "x": array.shape[1]} if array.ndim == 2 else spec.get("shape")
    return {**spec, "values": real_values(array, name), "shape": shape}


def job_params(job: Job, threads: int | None = None, backend: Backend | None = None) -> dict[str, object]:
    """What every call on a job sends. The paths in a dict are relative to the working folder."""
    given: object
    if isinstance(job, Mapping):
        model = job.get("model")
        if isinstance(model, Mapping):
            model = {
                key: (_surface if key == "surface" else _property)(spec, f"model.{key}") for key, spec in model.items()
            }
        given = {**job, "model": model}
    elif isinstance(job, str | os.PathLike):
        given = absolute(job)
    else:
        raise InputError(f"A job is a dict or the path of a job file, not a {type(job).__name__}.")
    return {"job": given, "baseDir": os.getcwd(), "threads": threads, "backend": backend}


def observed_param(observed: Observed | None) -> object:
    if observed is None:
        return None
    if isinstance(observed, str | os.PathLike):
        return absolute(observed)
    array = array_of(observed, "observed")
    if array.dtype.kind != "c":
        raise InputError("observed holds real numbers, but observed data are complex. Give complex64 or complex128.")
    return {"shape": array.shape, "data": complex_values(array)}
