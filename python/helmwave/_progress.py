import shutil
import sys
import time
from collections.abc import Callable
from typing import NamedTuple, Self

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2
_CELLS = 24


class Progress(NamedTuple):
    """How far a call has come. The numbers are None where the engine cannot tell."""

    label: str
    fraction: float | None
    seconds_left: float | None


ProgressChoice = bool | Callable[[Progress], object] | None
"""None shows a bar in a terminal or a notebook, True anywhere, and False nowhere. A function is called in its place."""


class Display:
    """Shows nothing, and tells a listener if there is one."""

    def __init__(self, listener: Callable[[Progress], object] | None = None) -> None:
        self._listener = listener

    def update(self, progress: Progress) -> None:
        if self._listener:
            self._listener(progress)

    def refresh(self) -> None:
        pass

    def clear(self) -> None:
        pass

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}"


class Bar(Display):
    """One line, redrawn with a carriage return, which terminals and notebooks both obey. Short calls show none."""

    def __init__(self) -> None:
        super().__init__()
        self._progress = Progress("Working", None, None)
        self._began = time.monotonic()
        self._due = self._began + _QUIET_SECONDS
        self._width = 0

    def update(self, progress: Progress) -> None:
        self._progress = progress

    def refresh(self) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        label, fraction, left = self._progress
        filled = round(_CELLS * (fraction or 0))
        share = "" if fraction is None else f"[{'#' * filled:.<{_CELLS}}] {int(100 * fraction):3}% "
        line = f"{share}{_clock(now - self._began)}{f', {_clock(left)} left' if left else ''}  {label}"
        self._draw(line[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._width:
            self._draw("", end="\r")

    def _draw(self, line: str, end: str = "") -> None:
        print(f"\r{line:<{self._width}}", end=end, file=sys.stderr, flush=True)
        self._width = len(line)


def _is_watched() -> bool:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return hasattr(shell, "kernel") or (sys.stderr is not None and sys.stderr.isatty())


def display_for(choice: ProgressChoice) -> Display:
    if callable(choice):
        return Display(choice)
    return Bar() if (_is_watched() if choice is None else choice) else Display()
