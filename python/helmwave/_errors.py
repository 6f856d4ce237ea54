import inspect
import os
import warnings
from typing import Any


class HelmwaveError(Exception):
    """The base of this package's exceptions."""


class InputError(HelmwaveError, ValueError):
    """Bad input, or a job that cannot fit. The message names the cause and the remedy."""


class UnconvergedError(HelmwaveError, RuntimeError):
    """A solve missed its tolerance. ``result`` holds what was reached, where the call has anything to give."""

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result


class EngineError(HelmwaveError, RuntimeError):
    """The engine was not found, has ended, or met a fault of its own."""


class HelmwaveWarning(UserWarning):
    """A warning of the engine's."""


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    package = os.path.dirname(__file__)
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HelmwaveWarning, stacklevel=level)
