"""Frequency-domain seismic modelling and inversion on NumPy arrays. The numerics run in Helmwave's engine.

A job is a dict, or the path of a job file. In a dict, a property of the model may be
``{"values": array, "spacing": metres}``, indexed [z, y, x] or [z, x]. ``helmwave.torch`` is imported apart.
"""

from ._engine import shutdown
from ._errors import EngineError, HelmwaveError, HelmwaveWarning, InputError, UnconvergedError
from ._helmholtz import Helmholtz, Solution, open_helmholtz
from ._inversion import Inversion, invert, open_inversion
from ._matrices import SparseSolution, linsolve, rank_methods
from ._models import read_model
from ._operators import Gradient, Operators, open_operators
from ._progress import Progress
from ._resolution import Resolution, resolution
from ._resonances import Resonances, resonances
from ._runs import Run, open_run, plan, solve
from ._tomography import Tomography, tomography, traveltimes
from ._volume import Volume

__version__ = "0.1.0"

__all__ = [
    "EngineError",
    "Gradient",
    "Helmholtz",
    "HelmwaveError",
    "HelmwaveWarning",
    "InputError",
    "Inversion",
    "Operators",
    "Progress",
    "Resolution",
    "Resonances",
    "Run",
    "Solution",
    "SparseSolution",
    "Tomography",
    "UnconvergedError",
    "Volume",
    "invert",
    "linsolve",
    "open_helmholtz",
    "open_inversion",
    "open_operators",
    "open_run",
    "plan",
    "rank_methods",
    "read_model",
    "resolution",
    "resonances",
    "shutdown",
    "solve",
    "tomography",
    "traveltimes",
]
