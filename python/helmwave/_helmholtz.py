import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._arrays import ComplexArray, Shape, array_of, check_shape, complex_array, complex_values, describe_order
from ._engine import Closing, Remote
from ._errors import UnconvergedError, warn
from ._jobs import Backend, Job, job_params
from ._optional import linear_operator, need
from ._progress import ProgressChoice
from ._volume import Volume, shape_of

if TYPE_CHECKING:
    from scipy.sparse import csr_array
    from scipy.sparse.linalg import LinearOperator


@dataclass(frozen=True, eq=False)
class Solution:
    """It serves as the array of its ``values``."""

    values: ComplexArray
    iterations: int
    residual: float
    """The true relative residual."""
    history: NDArray[np.float64]
    """The relative residual after each iteration, as the method knew it."""

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)


class Helmholtz(Closing):
    """The linear system A u = f of one frequency, exactly as its solver has it.

    A vector has ``shape``, which includes the absorbing layers, or is flat. A result takes the shape of its argument.
    """

    frequency: float
    shape: Shape
    dtype: np.dtype[Any]
    """Of the arithmetic and of every result, by the job's ``solver.precision``."""

    def __init__(self, remote: Remote) -> None:
        self._remote = remote
        self._grid, self._window = remote.result["grid"], remote.result["window"]
        self.frequency = float(remote.result["frequency"])
        self.shape = shape_of(self._grid)
        self.dtype = np.dtype("complex64" if remote.result["precision"] == "single" else "complex128")

    def apply(self, u: ArrayLike, *, adjoint: bool = False) -> ComplexArray:
        """A u, or the product with the conjugate transpose."""
        given = self._checked(u)
        product = self._remote.call("apply", {"values": complex_values(given), "adjoint": adjoint})
        return complex_array(product, given.shape)

    def solve(self, f: ArrayLike, *, adjoint: bool = False) -> Solution:
        """By the job's solver. A miss of its tolerance raises UnconvergedError, whose ``result`` is the solution."""
        given = self._checked(f)
        found = self._remote.call("solve", {"values": complex_values(given), "adjoint": adjoint})
        values, history = complex_array(found["values"], given.shape), np.array(found["history"], float)
        residual = math.nan if found["residual"] is None else found["residual"]
        solution = Solution(values, found["iterations"], residual, history)
        if not found["converged"]:
            raise UnconvergedError(" ".join(["The solve missed its tolerance.", *found["notes"]]), solution)
        for note in found["notes"]:
            warn(note)
        return solution

    def matrix(self) -> "csr_array[Any]":
        """A as a SciPy sparse array, on flat vectors."""
        sparse = need("scipy.sparse")
        rows = self._remote.call("matrix", {})
        entries = (complex_array(rows["values"], (-1,)), rows["columns"], rows["rowStarts"])
        matrix: csr_array[Any] = sparse.csr_array(entries, shape=(rows["size"],) * 2)
        return matrix

    def operator(self) -> "LinearOperator[Any]":
        """``apply`` as a SciPy LinearOperator."""
        return self._linear_operator(self.apply)

    def inverse(self) -> "LinearOperator[Any]":
        """``solve`` as a SciPy LinearOperator. With a loose tolerance it preconditions a flexible method."""
        return self._linear_operator(lambda f, adjoint: self.solve(f, adjoint=adjoint).values)

    def source(self, shot: int = 0) -> ComplexArray:
        """The right-hand side of one of the job's shots."""
        return complex_array(self._remote.call("source", {"shot": shot}), self.shape)

    def pressure(self, u: ArrayLike) -> Volume:
        """The pressure that a solution stands for, inside the domain."""
        values = self._remote.call("pressure", {"values": complex_values(self._checked(u))})
        return Volume._on(self._window, values, "pressure")

    def volume(self, u: ArrayLike) -> Volume:
        """A vector with the positions of its nodes."""
        return Volume._on(self._grid, self._checked(u), "u")

    def _checked(self, vector: ArrayLike) -> NDArray[Any]:
        return check_shape(array_of(vector, "The vector"), self.shape, "The vector", describe_order(self.shape))

    def _linear_operator(self, action: Callable[..., ComplexArray]) -> "LinearOperator[Any]":
        size = math.prod(self.shape)
        return linear_operator((size, size), partial(action, adjoint=False), partial(action, adjoint=True), self.dtype)


def open_helmholtz(
    job: Job,
    frequency_index: int | None = None,
    *,
    threads: int | None = None,
    backend: Backend | None = None,
    progress: ProgressChoice = None,
) -> Helmholtz:
    """Opens one of a job's frequencies, or its only one, as a linear system. The solver is set up once."""
    params = job_params(job, threads, backend) | {"frequencyIndex": frequency_index}
    return Helmholtz(Remote("openHelmholtz", params, progress))
