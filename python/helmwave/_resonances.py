from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._engine import call
from ._errors import UnconvergedError
from ._jobs import Job, job_params
from ._volume import Volume, shape_of


class Resonances:
    """The resonances of a closed model, from the lowest."""

    frequencies: NDArray[np.float64]
    """In Hz."""
    modes: list[Volume]
    """The pressure of each, with a largest value of 1."""
    record: dict[str, Any]
    """The content of resonances.json."""

    def __init__(self, result: dict[str, Any]) -> None:
        grid, self.record = result["grid"], result["record"]
        self.frequencies = np.array(self.record["frequencies"], float)
        self.modes = [Volume._on(grid, mode, "pressure") for mode in result["modes"].reshape(-1, *shape_of(grid))]

    def __repr__(self) -> str:
        return f"<helmwave.Resonances: {len(self.modes)} below {self.record['below']:g} Hz>"


def resonances(
    job: Job,
    *,
    below: float | None = None,
    points_per_wavelength: float | None = None,
    method: Literal["shift-invert", "schur-cheb"] | None = None,
) -> Resonances:
    """Those up to ``below`` Hz, or to the job's highest frequency. Every face must be free or rigid."""
    options = {"below": below, "pointsPerWavelength": points_per_wavelength, "method": method}
    found = Resonances(call("resonances", job_params(job) | options, False))
    if not found.record["converged"]:
        raise UnconvergedError("Some modes missed their tolerance. Try the other method.", found)
    return found
