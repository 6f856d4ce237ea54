import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import (
    ComplexArray,
    RealArray,
    Shape,
    array_of,
    check_shape,
    complex_array,
    complex_values,
    data_array,
    describe_order,
    real_values,
)
from ._engine import Closing, Remote
from ._errors import InputError
from ._jobs import Backend, Job, Observed, job_params, observed_param
from ._labels import label_data
from ._optional import linear_operator, need
from ._progress import ProgressChoice
from ._volume import Quantity, Volume

if TYPE_CHECKING:
    import xarray
    from scipy.sparse.linalg import LinearOperator

_DATA_ORDER = "indexed [frequency, source, receiver]"


class Selection(TypedDict, total=False):
    """Indices into the job's frequencies and shots; all unless given. Data then hold these alone, in this order."""

    frequency_indices: Sequence[int] | None
    shots: Sequence[int] | None


class Gradient(NamedTuple):
    misfit: float
    gradient: RealArray


class Operators(Closing):
    """A job's data as a function of its model, in SI units. The grids are those of the job's own model throughout.

    A model has the shape of ``model``, or is flat, and its derivatives come back in the shape that it was given in.
    """

    model: RealArray
    """A copy of the job's samples."""
    parameters: dict[str, Shape]
    """The shape of each property that a model holds, in their order."""
    frequencies: NDArray[np.float64]
    data_shape: Shape

    def __init__(self, remote: Remote) -> None:
        self._remote = remote
        self._grids = {one["name"]: one.get("grid") for one in remote.result["parameters"]}
        self._labels = remote.result["labels"]
        self.parameters = {one["name"]: tuple(one["shape"]) for one in remote.result["parameters"]}
        first, *others = self.parameters.values()
        self._shape: Shape = remote.result["model"].shape if others else first
        self.model = remote.result["model"].reshape(self._shape)
        self.frequencies = np.array(self._labels["frequencies"], float)
        self.data_shape = tuple(remote.result["dataShape"])

    def forward(self, model: ArrayLike, **only: Unpack[Selection]) -> ComplexArray:
        """The data, indexed [frequency, source, receiver]."""
        return data_array(self._call("forward", self._checked(model), only))

    def born(self, model: ArrayLike, change: ArrayLike, **only: Unpack[Selection]) -> ComplexArray:
        """The change of the data for a change of the model, to first order."""
        return data_array(self._call("born", self._checked(model), only, change=change))

    def adjoint(self, model: ArrayLike, data: ArrayLike, **only: Unpack[Selection]) -> RealArray:
        """The transpose of ``born``, with real and imaginary parts taken as separate numbers. NaN counts as 0."""
        shape = self._shape_of_data(only)
        values = complex_values(check_shape(array_of(data, "The data"), shape, "The data", _DATA_ORDER))
        return self._image("adjoint", model, only, data={"shape": shape, "data": values})

    def illumination(self, model: ArrayLike, **only: Unpack[Selection]) -> RealArray:
        """An estimate of the Hessian's diagonal, from the sources' side."""
        return self._image("illumination", model, only)

    def misfit(self, model: ArrayLike, **only: Unpack[Selection]) -> float:
        """The job's misfit. This, ``gradient`` and ``hessian`` need observed data."""
        return float(self._call("misfit", self._checked(model), only)[0])

    def gradient(self, model: ArrayLike, **only: Unpack[Selection]) -> Gradient:
        """The misfit and its derivative, as ``scipy.optimize.minimize`` takes them with ``jac=True``."""
        given = self._checked(model)
        result = self._call("gradient", given, only)
        return Gradient(float(result["misfit"][0]), result["gradient"].reshape(given.shape))

    @overload
    def hessian(self, model: ArrayLike, **only: Unpack[Selection]) -> "LinearOperator[np.float64]": ...
    @overload
    def hessian(self, model: ArrayLike, change: ArrayLike, **only: Unpack[Selection]) -> RealArray: ...
    def hessian(self, model: ArrayLike, change: ArrayLike | None = None, **only: Unpack[Selection]) -> Any:
        """The misfit's Gauss-Newton Hessian, as a SciPy LinearOperator on flat models, or its product with a change."""
        if change is not None:
            return self._image("hessian", model, only, change=change)
        fixed = self._checked(model).flatten()

        def product(vector: RealArray) -> RealArray:
            return self.hessian(fixed, vector, **only)

        return linear_operator((fixed.size, fixed.size), product, product, np.float64)

    def jacobian(self, model: ArrayLike, **only: Unpack[Selection]) -> "LinearOperator[np.float64]":
        """A real SciPy LinearOperator from a flat change of the model to ``data.ravel().view(float)``.

        That interleaves real and imaginary parts. The rows that pad a short spread are 0.
        """
        fixed, shape = self._checked(model).flatten(), self._shape_of_data(only)

        def product(change: RealArray) -> RealArray:
            parts = self.born(fixed, change, **only).ravel().view(np.float64)
            return np.where(np.isnan(parts), 0.0, parts)

        def transposed(parts: RealArray) -> RealArray:
            return self.adjoint(fixed, complex_array(real_values(parts, "The vector").array, shape), **only)

        return linear_operator((2 * math.prod(shape), fixed.size), product, transposed, np.float64)

    def split(self, model: ArrayLike) -> dict[str, RealArray]:
        """Each parameter of a model, or of a derivative, in its own shape."""
        ends = np.cumsum([math.prod(shape) for shape in self.parameters.values()])
        parts = np.split(self._checked(model).reshape(-1), ends[:-1])
        return {name: part.reshape(shape) for (name, shape), part in zip(self.parameters.items(), parts, strict=True)}

    def join(self, **parts: ArrayLike) -> RealArray:
        """A model from some of its parameters, such as ``join(q=80)``. The others are those of ``model``."""
        joined = self.model.copy()
        views = self.split(joined)
        for name, given in parts.items():
            shape, array = self._shape_of(name), array_of(given, name)
            if array.ndim:
                check_shape(array, shape, name, describe_order(shape))
            views[name].reshape(-1)[:] = real_values(array, name).array
        return joined

    def to_xarray(self, values: ArrayLike) -> "xarray.DataArray | xarray.Dataset":
        """Labels data, which are complex, or a model or its derivative. Several parameters make a Dataset."""
        array = array_of(values, "The array")
        if array.dtype.kind == "c":
            data = check_shape(array, self.data_shape, "The data", _DATA_ORDER)
            return label_data(data.reshape(self.data_shape), self._labels)
        labelled = {}
        for name, part in self.split(array).items():
            if not self._grids[name]:
                raise InputError(f"model.{name} is a number or flat layers, so its samples have no positions.")
            labelled[name] = Volume._on(self._grids[name], part, name).to_xarray()
        return need("xarray").Dataset(labelled) if len(labelled) > 1 else labelled.popitem()[1]

    def _shape_of(self, name: str) -> Shape:
        if name in self.parameters:
            return self.parameters[name]
        raise InputError(
            f"These operators are by {', '.join(self.parameters)}, and not by {name}. Give the job a model.{name}, "
            f"and open it with parameters={[*self.parameters, name]}."
        )

    def _checked(self, model: ArrayLike, name: str = "The model") -> NDArray[Any]:
        order = describe_order(self._shape) if len(self.parameters) == 1 else "as `join` makes it"
        return check_shape(array_of(model, name), self._shape, name, order)

    def _shape_of_data(self, only: Selection) -> Shape:
        chosen = (only.get("frequency_indices"), only.get("shots"), None)
        return tuple(
            all_ if some is None else np.size(some) for some, all_ in zip(chosen, self.data_shape, strict=True)
        )

    def _call(
        self, name: str, model: NDArray[Any], only: Selection, change: ArrayLike | None = None, data: object = None
    ) -> Any:
        if unknown := only.keys() - Selection.__optional_keys__:
            raise TypeError(f"{name}() got an unexpected keyword argument {min(unknown)!r}")
        indices: Mapping[str, Any] = {"frequencyIndices": only.get("frequency_indices"), "shots": only.get("shots")}
        params = {
            "model": real_values(model, "The model"),
            "change": None if change is None else real_values(self._checked(change, "The change"), "The change"),
            "data": data,
            "only": {key: np.ravel(some) for key, some in indices.items() if some is not None},
        }
        return self._remote.call(name, params)

    def _image(self, name: str, model: ArrayLike, only: Selection, **others: Any) -> RealArray:
        given = self._checked(model)
        image: RealArray = self._call(name, given, only, **others).reshape(given.shape)
        return image


def open_operators(
    job: Job,
    *,
    observed: Observed | None = None,
    parameters: Sequence[Quantity] | None = None,
    threads: int | None = None,
    backend: Backend | None = None,
    progress: ProgressChoice = None,
) -> Operators:
    """Opens a job for repeated modelling. ``observed`` and ``parameters`` replace those of its ``inversion``."""
    params = job_params(job, threads, backend) | {"observed": observed_param(observed), "parameters": parameters}
    return Operators(Remote("openOperators", params, progress))
