"""The sparse toolbox, on SciPy's matrices, on dense ones and on Matrix Market files."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._arrays import array_of, complex_array, complex_values
from ._engine import call
from ._errors import InputError, UnconvergedError, warn
from ._jobs import Path, absolute
from ._progress import ProgressChoice
from ._wire import Raw


@dataclass(frozen=True, eq=False)
class SparseSolution:
    """It serves as the array of its ``values``."""

    values: NDArray[Any]
    method: str
    iterations: int
    residual: float
    """The true relative residual; of several right-hand sides, the largest."""
    record: dict[str, Any]
    """What ``helmwave linsolve --json`` prints."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)


def _doubles(values: ArrayLike) -> Raw:
    return Raw(np.ascontiguousarray(values, "<f8").reshape(-1))


def _matrix_param(matrix: Any) -> object:
    if isinstance(matrix, str | os.PathLike):
        return absolute(matrix)
    given = matrix.tocoo() if hasattr(matrix, "tocoo") else array_of(matrix, "The matrix")
    if len(given.shape) != 2:
        raise InputError(f"The matrix has the shape {given.shape}. Give one of rows and columns.")
    if isinstance(given, np.ndarray):
        row, column = given.nonzero()
        entries = given[row, column]
    else:
        row, column, entries = given.row, given.col, given.data
    places = {"row": Raw(np.ascontiguousarray(row, "<i4")), "column": Raw(np.ascontiguousarray(column, "<i4"))}
    imaginary = _doubles(entries.imag) if entries.dtype.kind == "c" else None
    return {"shape": given.shape, **places, "re": _doubles(entries.real), "im": imaginary}


def _rhs_param(rhs: Any) -> object:
    if rhs is None or isinstance(rhs, str | os.PathLike):
        return rhs if rhs is None else absolute(rhs)
    array = array_of(rhs.toarray() if hasattr(rhs, "toarray") else rhs, "The right-hand side")
    is_complex = array.dtype.kind == "c"
    values = complex_values(array) if is_complex else _doubles(array)
    return {"shape": array.shape, "complex": is_complex, "values": values}


def _system(matrix: Any, rhs: Any, tolerance: float | None, max_iterations: int | None) -> dict[str, object]:
    limits = {"tolerance": tolerance, "maxIterations": max_iterations}
    return {"matrix": _matrix_param(matrix), "rhs": _rhs_param(rhs), **limits}


def linsolve(
    matrix: Any,
    rhs: ArrayLike | Path | None = None,
    *,
    method: str = "auto",
    tolerance: float | None = None,
    max_iterations: int | None = None,
) -> SparseSolution:
    """Solves A x = b, or fits it by least squares. A miss raises UnconvergedError, whose ``result`` is the record."""
    record = call("linsolve", _system(matrix, rhs, tolerance, max_iterations) | {"method": str(method)}, False)
    solution = record.pop("solution")
    if solution is None:
        raise UnconvergedError(" ".join([f"{record['method']} missed its tolerance.", *record["notes"]]), record)
    for note in record["notes"]:
        warn(note)
    flat, shape = solution["values"], tuple(solution["shape"])
    values = complex_array(flat, shape) if solution["complex"] else flat.reshape(shape)
    return SparseSolution(values, record["method"], record["iterations"], record["residual"], record)


def rank_methods(
    matrix: Any,
    rhs: ArrayLike | Path | None = None,
    *,
    methods: Sequence[str] | str | None = None,
    tolerance: float | None = None,
    max_iterations: int | None = None,
    progress: ProgressChoice = None,
) -> dict[str, Any]:
    """What ``helmwave compare --json`` prints for a matrix: ``methods``, quickest first, and those ``skipped``."""
    names = None if methods is None else [methods] if isinstance(methods, str) else [str(name) for name in methods]
    params = _system(matrix, rhs, tolerance, max_iterations) | {"methods": names}
    ranking: dict[str, Any] = call("rankMethods", params, progress)
    return ranking
