from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._arrays import AXES, Shape, complex_array
from ._optional import need

if TYPE_CHECKING:
    import xarray

Quantity = Literal["vp", "density", "q", "epsilon", "delta"]
UNITS = {"vp": "m/s", "density": "kg/m3", "q": "1", "epsilon": "1", "delta": "1"}


def shape_of(grid: dict[str, Any]) -> Shape:
    return tuple(grid["shape"][axis] for axis in AXES if axis in grid["shape"])


@dataclass(frozen=True, eq=False)
class Volume:
    """Values on evenly spaced nodes, indexed [z, y, x] or [z, x]. It serves as an array, and as a job's property."""

    values: NDArray[Any]
    spacing: dict[str, float]
    """In metres, by axis. A section has no y."""
    origin: dict[str, float]
    name: str
    units: str | None = None
    assumptions: tuple[str, ...] = ()
    """What was taken for granted in reading a file, such as its units."""

    @classmethod
    def _on(cls, grid: dict[str, Any], flat: NDArray[Any], name: str, units: str | None = None) -> Self:
        """From the engine's ``{shape, spacing, origin}``, and values that are real, or complex and interleaved."""
        shape = shape_of(grid)
        values = flat.reshape(shape) if flat.size == np.prod(shape) else complex_array(flat, shape)
        return cls(values, grid["spacing"], grid["origin"], name, units)

    @property
    def shape(self) -> Shape:
        return self.values.shape

    @property
    def coordinates(self) -> dict[str, NDArray[np.float64]]:
        """The nodes' positions in metres along each axis, in the order of the axes."""
        axes = (axis for axis in AXES if axis in self.spacing)
        return {
            axis: self.origin[axis] + self.spacing[axis] * np.arange(count, dtype=np.float64)
            for axis, count in zip(axes, self.shape, strict=True)
        }

    def to_xarray(self) -> "xarray.DataArray":
        coords = {axis: (axis, positions, {"units": "m"}) for axis, positions in self.coordinates.items()}
        attrs = {"units": self.units} if self.units else {}
        return need("xarray").DataArray(self.values, dims=tuple(coords), coords=coords, name=self.name, attrs=attrs)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]
