from pathlib import Path as FolderPath
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import ComplexArray, data_array
from ._engine import Closing, Remote, call
from ._errors import UnconvergedError, warn
from ._jobs import Backend, Job, Path, absolute, job_params
from ._labels import label_data
from ._progress import ProgressChoice
from ._volume import Volume

if TYPE_CHECKING:
    import xarray


class Run(Closing):
    """A job's results. Its wavefields stay in the engine, or in the run folder, until they are asked for."""

    receivers: ComplexArray
    """Indexed [frequency, source, receiver]. NaN where there is no result."""
    frequencies: NDArray[np.float64]
    record: dict[str, Any]
    """The content of run.json."""
    dir: FolderPath | None

    def __init__(self, remote: Remote) -> None:
        self._remote = remote
        self.receivers = data_array(remote.result["receivers"])
        self.record = remote.result["record"]
        self.frequencies = np.array(self.record["frequencies"], float)
        self.dir = FolderPath(remote.result["dir"]) if "dir" in remote.result else None
        self._labels = remote.result["labels"]

    def wavefield(self, frequency_index: int = 0, source: int = 0) -> Volume:
        """The pressure on the solver's grid, cut to the domain."""
        field = self._remote.call("wavefield", {"frequencyIndex": frequency_index, "source": source})
        return Volume._on(field["grid"], field["values"], "pressure")

    def to_xarray(self) -> "xarray.DataArray":
        """The receiver values, with their frequencies and positions."""
        return label_data(self.receivers, self._labels)

    def __repr__(self) -> str:
        return f"<helmwave.Run, {self.record['status']}, with receivers of shape {self.receivers.shape}>"


def solve(
    job: Job,
    *,
    out: Path | None = None,
    overwrite: bool = False,
    threads: int | None = None,
    backend: Backend | None = None,
    progress: ProgressChoice = None,
) -> Run:
    """Solves a job. With ``out`` it writes a run folder, from which the same call resumes.

    If a solve misses its tolerance this raises UnconvergedError, whose ``result`` is the run.
    """
    folder = {"out": None if out is None else absolute(out), "overwrite": overwrite}
    remote = Remote("solve", job_params(job, threads, backend) | folder, progress)
    run = Run(remote)
    if shortfall := remote.result.get("shortfall"):
        raise UnconvergedError(shortfall, run)
    return run


def open_run(folder: Path) -> Run:
    """Reads a run folder. It warns if the run is unfinished, or if a solve missed its tolerance."""
    remote = Remote("openRun", {"dir": absolute(folder)})
    if shortfall := remote.result.get("shortfall"):
        warn(shortfall)
    return Run(remote)


def plan(job: Job, *, threads: int | None = None, backend: Backend | None = None) -> dict[str, Any]:
    """Checks a job, and says what solving it would take, as ``helmwave plan --json`` does."""
    result: dict[str, Any] = call("plan", job_params(job, threads, backend))
    return result
