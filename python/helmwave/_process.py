"""The engine's process. Threads of its own move the bytes, so that Ctrl-C never lands inside a frame."""

import contextlib
import io
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any, cast

from . import _wire
from ._errors import EngineError

_START_SECONDS = 120
_STOP_SECONDS = 5
_PIPE_BYTES = 2**20
_LAST_WORDS_BYTES = 2000


def _describe_exit(status: int) -> str:
    if status >= 0:
        return f"stopped unexpectedly (status {status})"
    if status == -signal.SIGKILL:
        return "was killed, which usually means that the machine ran out of memory"
    return f"crashed ({signal.strsignal(-status)})"


class Process:
    """Starts the command. ``deliver`` is called with each of its messages, on another thread."""

    def __init__(self, command: list[str], deliver: Callable[[dict[str, Any]], None]) -> None:
        self.ending: str | None = None
        """Why it can no longer be used."""
        self._name = command[-1]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - it lives as long as the process
        try:
            self._child = subprocess.Popen(
                [*command, "stdio"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                bufsize=0,
                # Out of the terminal's process group, so that Ctrl-C reaches Python alone.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as cause:
            self._log.close()
            raise EngineError(f"{command[0]} cannot be run ({cause.strerror}). Check HELMWAVE_COMMAND.") from None
        self._input, self._output = cast(io.FileIO, self._child.stdin), cast(io.FileIO, self._child.stdout)
        self._widen_pipes()
        self._outbox: SimpleQueue[_wire.Frame | None] = SimpleQueue()
        self._greeted = threading.Event()
        self._reader = threading.Thread(target=self._read, args=[deliver], name="helmwave reader", daemon=True)
        self._reader.start()
        threading.Thread(target=self._write, name="helmwave writer", daemon=True).start()

    def send(self, message: object) -> None:
        """Never blocks, and is safe in a finaliser."""
        if self.ending is None:
            self._outbox.put(_wire.encode(message))

    def stop(self) -> None:
        self.ending = self.ending or "The engine has been shut down."
        self._outbox.put(None)
        self._reader.join(_STOP_SECONDS)
        self._child.kill()

    def disown(self) -> None:
        """In a forked child, whose copies of the pipes would keep the engine alive after its parent."""
        self.ending = "The engine belongs to the process that this one was forked from."
        self._child.returncode = 0
        for stream in (self._input, self._output):
            stream.close()

    def _widen_pipes(self) -> None:
        if sys.platform == "linux":
            import fcntl

            with contextlib.suppress(OSError):
                for stream in (self._input, self._output):
                    fcntl.fcntl(stream, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    def _write(self) -> None:
        if not self._greeted.wait(_START_SECONDS):
            self._child.kill()
        # The reader says why a pipe has broken.
        with contextlib.suppress(OSError), self._input:
            while frame := self._outbox.get():
                _wire.write(self._input, frame)
                del frame

    def _read(self, deliver: Callable[[dict[str, Any]], None]) -> None:
        greeting = self._output.readline(80)
        fault = None if greeting == _wire.GREETING else self._describe_stranger(greeting)
        if fault:
            self._outbox.put(None)
        self._greeted.set()
        try:
            while not fault:
                deliver(_wire.read(self._output))
        except EOFError:
            pass
        except Exception as cause:
            fault = f"The engine's answer could not be read ({cause!r})."
        self._bury(fault)

    def _describe_stranger(self, greeting: bytes) -> str:
        if greeting.startswith(b"helmwave stdio "):
            return f"{self._name} speaks another version of the protocol. Install this package from the same checkout."
        return f"{self._name} did not start as a Helmwave engine. Update it, or set HELMWAVE_COMMAND to one."

    def _bury(self, fault: str | None) -> None:
        self._outbox.put(None)
        self._output.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(_STOP_SECONDS)
        self._child.kill()
        fault = fault or f"The engine {_describe_exit(self._child.wait())}."
        with self._log:
            self._log.seek(max(0, self._log.seek(0, io.SEEK_END) - _LAST_WORDS_BYTES))
            last_words = self._log.read().decode(errors="replace").strip()
        self.ending = self.ending or (f"{fault} It said: {last_words}" if last_words else fault)
