import os
import shutil
import tempfile
import weakref
from pathlib import Path as FolderPath
from typing import TYPE_CHECKING, Any

from ._arrays import ComplexArray, data_array
from ._engine import call
from ._errors import UnconvergedError, warn
from ._jobs import Backend, Job, Observed, Path, absolute, job_params, observed_param
from ._optional import need
from ._progress import ProgressChoice
from ._volume import UNITS, Quantity, Volume

if TYPE_CHECKING:
    import xarray


class Inversion:
    """An inversion's folder as it was when opened. A step is an index in ``record["steps"]``."""

    record: dict[str, Any]
    """The content of inversion.json."""
    dir: FolderPath

    def __init__(self, result: dict[str, Any]) -> None:
        self.record, self.dir = result["record"], FolderPath(result["dir"])
        self._properties: list[Quantity] = result["properties"]

    def model(self, step: int = -1, parameter: Quantity = "vp") -> Volume:
        return self._volume("model", step, parameter)

    def gradient(self, step: int = -1, parameter: Quantity = "vp") -> Volume:
        """Of what is minimised, and 0 where the model is fixed."""
        return self._volume("gradient", step, parameter)

    def data_fit(self, step: int = -1) -> tuple[ComplexArray, ComplexArray]:
        """The observed and the predicted data at that step's frequencies. NaN marks what was left out."""
        fit = call("inversionDataFit", self._at(step))
        return data_array(fit["observed"]), data_array(fit["predicted"])

    def to_xarray(self, step: int = -1) -> "xarray.Dataset":
        """One step's model, with the misfit of every step."""
        misfits = [one["misfit"] for one in self.record["steps"]]
        models: dict[str, object] = {name: self.model(step, name).to_xarray() for name in self._properties}
        return need("xarray").Dataset({**models, "misfit": ("step", misfits)})

    def _at(self, step: int) -> dict[str, object]:
        return {"dir": self.dir, "step": step + len(self.record["steps"]) if step < 0 else step}

    def _volume(self, what: str, step: int, parameter: Quantity) -> Volume:
        stored = call("inversionVolume", self._at(step) | {"what": what, "parameter": parameter})
        return Volume._on(stored["grid"], stored["values"], parameter, UNITS[parameter] if what == "model" else None)

    def __repr__(self) -> str:
        return f"<helmwave.Inversion, {self.record['status']}, with {len(self.record['steps'])} steps>"


def _remove(folder: str, owner: int) -> None:
    # A forked child runs its parent's finalisers.
    if os.getpid() == owner:
        shutil.rmtree(folder, ignore_errors=True)


def invert(
    job: Job,
    *,
    observed: Observed | None = None,
    out: Path | None = None,
    overwrite: bool = False,
    steps: int | None = None,
    threads: int | None = None,
    backend: Backend | None = None,
    progress: ProgressChoice = None,
) -> Inversion:
    """Runs the job's inversion, on ``observed`` in place of its ``inversion.observed``.

    With ``out`` every iteration is kept there, and the same call resumes; ``steps`` pauses after so many more.
    Without it the folder is a temporary one, which goes with the result. If a solve misses its tolerance this raises
    UnconvergedError, whose ``result`` is the inversion up to then.
    """
    params = job_params(job, threads, backend) | {"observed": observed_param(observed), "steps": steps}
    folder = tempfile.mkdtemp(prefix="helmwave-") if out is None else absolute(out)
    try:
        inversion = Inversion(call("invert", params | {"out": folder, "overwrite": overwrite}, progress))
    except BaseException:
        if out is None:
            # A cancelled inversion may go on writing for a moment, so this is done again at the end.
            weakref.finalize(invert, _remove, folder, os.getpid())
            _remove(folder, os.getpid())
        raise
    if out is None:
        weakref.finalize(inversion, _remove, folder, os.getpid())
    if inversion.record["status"] == "unconverged":
        raise UnconvergedError(inversion.record["error"], inversion)
    return inversion


def open_inversion(folder: Path) -> Inversion:
    """Reads an inversion's folder, whether it is running, paused or finished."""
    inversion = Inversion(call("openInversion", {"dir": absolute(folder)}))
    if inversion.record["status"] == "unconverged":
        warn(inversion.record["error"])
    return inversion
