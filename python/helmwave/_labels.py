from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import ComplexArray
from ._optional import need

if TYPE_CHECKING:
    import xarray

_DIMS = ("frequency", "source", "receiver")


def label_data(data: ComplexArray, labels: dict[str, Any]) -> "xarray.DataArray":
    """``labels`` holds the frequencies, and further coordinates as ``{name: {dims, values, units}}``."""
    coords: dict[str, object] = {
        "frequency": ("frequency", np.array(labels["frequencies"], float), {"units": "Hz"}),
        "source": np.arange(data.shape[1]),
        "receiver": np.arange(data.shape[2]),
    }
    for name, label in labels["coordinates"].items():
        values = np.reshape(label["values"], [data.shape[_DIMS.index(dim)] for dim in label["dims"]])
        coords[name] = (label["dims"], values, {"units": label["units"]} if "units" in label else {})
    return need("xarray").DataArray(data, dims=_DIMS, coords=coords, name="receivers")
