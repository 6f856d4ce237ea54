from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

Product = Callable[[NDArray[Any]], NDArray[Any]]


def need(module: str) -> Any:
    """Imports what only some calls use."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ModuleNotFoundError as cause:
        if cause.name not in (module, package):
            raise
        raise ModuleNotFoundError(f"This call needs {package}: pip install {package}", name=package) from None


def linear_operator(
    shape: tuple[int, int], product: Product, adjoint: Product, dtype: DTypeLike
) -> "LinearOperator[Any]":
    """The products are given flat vectors, where SciPy would sometimes give a column."""
    operator: LinearOperator[Any] = need("scipy.sparse.linalg").LinearOperator(
        shape, lambda vector: product(np.ravel(vector)), lambda vector: adjoint(np.ravel(vector)), dtype=dtype
    )
    return operator
