"""Calls to the one engine that this process keeps alive. ``call`` and ``Remote`` are all that a new feature needs."""

import atexit
import itertools
import os
import threading
import weakref
from collections.abc import Mapping
from queue import Empty, SimpleQueue
from typing import Any, Self

from ._command import find_command
from ._errors import EngineError, InputError, UnconvergedError, warn
from ._plain import plain
from ._process import Process
from ._progress import Progress, ProgressChoice, display_for

_POLL_SECONDS = 0.1
_ERRORS: dict[str, type[Exception]] = {"input": InputError, "unconverged": UnconvergedError}

_ids = itertools.count(1)
_inboxes: dict[int, SimpleQueue[dict[str, Any]]] = {}
_lock = threading.Lock()
_process: Process | None = None


def _deliver(message: dict[str, Any]) -> None:
    # Nobody waits for the last words of a call that was cancelled.
    if inbox := _inboxes.get(message["id"]):
        inbox.put(message)


def _running() -> Process:
    global _process
    with _lock:
        if _process is None or _process.ending:
            _process = Process(find_command(), _deliver)
        return _process


def shutdown() -> None:
    """Ends the engine now, with all that it holds. The next call starts another."""
    if _process:
        _process.stop()


def _forget_after_fork() -> None:
    global _lock, _process
    if _process:
        _process.disown()
    _lock, _process = threading.Lock(), None


atexit.register(shutdown)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_after_fork)


def _ask(process: Process, request: dict[str, Any], params: Mapping[str, object], progress: ProgressChoice) -> Any:
    given = plain(params)
    inbox = _inboxes[request["id"]] = SimpleQueue()
    try:
        with display_for(progress) as display:
            process.send({**request, "params": given})
            while True:
                try:
                    message = inbox.get(timeout=_POLL_SECONDS)
                except Empty:
                    message = {}
                if "result" in message:
                    return message["result"]
                if error := message.get("error"):
                    raise _ERRORS.get(error["kind"], EngineError)(error["message"])
                if text := message.get("warning"):
                    display.clear()
                    warn(text)
                elif state := message.get("progress"):
                    display.update(Progress(state["label"], state.get("fraction"), state.get("secondsLeft")))
                elif process.ending:
                    raise EngineError(process.ending)
                display.refresh()
    except BaseException:
        process.send({"release": request["id"]})
        raise
    finally:
        del _inboxes[request["id"]]


def call(name: str, params: Mapping[str, object], progress: ProgressChoice = None) -> Any:
    """Makes one of the calls of app/server/stdio/calls. Any exception on the way, Ctrl-C included, cancels it."""
    return _ask(_running(), {"id": next(_ids), "call": name}, params, progress)


class Remote:
    """What a call has left open in the engine, until ``close`` or until this is collected."""

    def __init__(self, name: str, params: Mapping[str, object], progress: ProgressChoice = None) -> None:
        self._process, self._id, self._progress = _running(), next(_ids), progress
        self._release = weakref.finalize(self, self._process.send, {"release": self._id})
        self.result = _ask(self._process, {"id": self._id, "call": name}, params, progress)

    def call(self, name: str, params: Mapping[str, object]) -> Any:
        if not self._release.alive:
            raise InputError("This has been closed. Open it again, or keep its calls inside the `with` block.")
        if self._process.ending:
            raise EngineError(f"{self._process.ending} What it held is gone: open or solve the job again.")
        return _ask(self._process, {"id": next(_ids), "of": self._id, "call": name}, params, self._progress)

    def close(self) -> None:
        self._release()

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> tuple[type["_Copied"], tuple[()]]:
        return _Copied, ()


class _Copied:
    """Stands for a ``Remote`` in a pickle, so that results can leave a worker process with their arrays."""

    def call(self, name: str, params: Mapping[str, object]) -> Any:
        raise InputError("A pickled copy has no engine behind it. Open the job or the run folder in this process.")

    def close(self) -> None:
        pass


class Closing:
    """The base of what holds a ``Remote``."""

    _remote: Remote

    def close(self) -> None:
        """Frees the engine's memory for this now, and not when it is collected."""
        self._remote.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
