from dataclasses import dataclass
from typing import Any

from ._engine import call
from ._jobs import Backend, Job, job_params
from ._progress import ProgressChoice
from ._volume import Volume


@dataclass(frozen=True, eq=False)
class Resolution:
    """What a survey resolves of its model."""

    map: Volume
    """From 0 to 1, and from below: the share of a change of each sample that an inversion would put back there."""
    resolved: float
    """The map's sum: at least so many independent numbers are resolved."""
    record: dict[str, Any]
    """The content of resolution.json."""


def resolution(
    job: Job,
    *,
    rank: int | None = None,
    damping: float | None = None,
    threads: int | None = None,
    backend: Backend | None = None,
    progress: ProgressChoice = None,
) -> Resolution:
    """From ``rank`` products with the Gauss-Newton Hessian. It needs no observed data."""
    result = call("resolution", job_params(job, threads, backend) | {"rank": rank, "damping": damping}, progress)
    record = result["record"]
    return Resolution(Volume._on(result["grid"], result["map"], "resolution"), record["resolved"], record)
