from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._engine import call
from ._jobs import Job, Path, absolute, job_params
from ._progress import ProgressChoice
from ._volume import UNITS, Volume


class Tomography:
    """A velocity model from picks, and its fit to them. The arrays of the fit hold one value for each pick."""

    model: Volume
    """It serves as a job's ``vp`` as it is."""
    coverage: Volume
    """The number of rays in the cell of each node."""
    surface: NDArray[np.float64]
    """The depth z of the ground, indexed [y, x] or [x]."""
    record: dict[str, Any]
    """The content of tomography.json."""
    source: NDArray[np.int32]
    """An index in ``record["sources"]``."""
    receiver: NDArray[np.int32]
    observed: NDArray[np.float64]
    """In seconds, as are ``errors`` and ``predicted``."""
    errors: NDArray[np.float64]
    predicted: NDArray[np.float64]

    def __init__(self, result: dict[str, Any]) -> None:
        self.model = Volume._on(result["grid"], result["model"], "vp", UNITS["vp"])
        self.coverage = Volume._on(result["grid"], result["coverage"], "coverage")
        self.surface = result["surface"].reshape(self.model.shape[1:])
        self.record, self.source, self.receiver = result["record"], result["source"], result["receiver"]
        self.observed, self.errors, self.predicted = result["observed"], result["errors"], result["predicted"]

    def __repr__(self) -> str:
        return f"<helmwave.Tomography of {self.record['picks']} picks, RMS {1000 * self.record['rmsSeconds']:.3g} ms>"


def _optional(path: Path | None) -> str | None:
    return None if path is None else absolute(path)


def traveltimes(
    job: Job,
    *,
    spacing: float | None = None,
    out: Path | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: ProgressChoice = None,
) -> NDArray[np.float64]:
    """First arrivals in seconds, indexed [source, receiver]. ``out`` also writes them, as .npy or as .sgt picks."""
    options = {"spacing": spacing, "out": _optional(out), "overwrite": overwrite}
    result = call("traveltimes", job_params(job, threads) | options, progress)
    times: NDArray[np.float64] = result["data"].reshape(result["shape"])
    return times


def tomography(
    picks: Path,
    *,
    sources: Path | None = None,
    receivers: Path | None = None,
    time_unit: Literal["s", "ms", "us"] | None = None,
    decimal: Literal[".", ","] | None = None,
    dimensions: Literal[2, 3] | None = None,
    error: float | None = None,
    spacing: float | None = None,
    depth: float | None = None,
    smoothing: float | None = None,
    vertical_weight: float | None = None,
    iterations: int | None = None,
    method: Literal["jacobi", "ls-schwarz"] | None = None,
    out: Path | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    progress: ProgressChoice = None,
) -> Tomography:
    """Inverts an .sgt file, or a table of picks with its station files. It warns if they could not be fitted."""
    paths = {"picks": absolute(picks), "sources": _optional(sources), "receivers": _optional(receivers)}
    reading = {"timeUnit": time_unit, "decimal": decimal, "dimensions": dimensions, "error": error}
    model = {"spacing": spacing, "depth": depth, "smoothing": smoothing, "verticalWeight": vertical_weight}
    run = {"iterations": iterations, "method": method, "threads": threads}
    folder = {"out": _optional(out), "overwrite": overwrite}
    return Tomography(call("tomography", {**paths, **reading, **model, **run, **folder}, progress))
