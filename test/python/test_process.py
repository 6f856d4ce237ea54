import contextlib
import io
import os
import pty
import signal
import subprocess
import sys
import threading
import time
import types
from unittest import mock

import numpy as np

import helmwave
from helmwave import _engine, _progress
from support import Case, main, rough_job

FINE = {"spacing": 1, "accuracy": False}
# It must outlast the moment for which a progress bar waits, on any machine.
SLOW = rough_job(
    frequencies=[40],
    sources=[{"x": 40 + x, "z": 21} for x in range(300)],
    survey={"reciprocity": False},
    grid=FINE,
    solver={"method": "cslp"},
    output={"wavefield": []},
)


def engine_pid():
    return _engine._running()._child.pid


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return bool(state) and not state.startswith("Z")


class Process(Case):
    def python(self, code, **options):
        prelude = "import helmwave, os, time; from test_process import SLOW, engine_pid, rough_job\n"
        child = subprocess.Popen([sys.executable, "-c", prelude + code], stdout=subprocess.PIPE, text=True, **options)
        self.enterContext(child)
        self.addCleanup(child.kill)
        return child

    def assert_ends(self, pid):
        for _ in range(600):
            if not is_running(pid):
                return
            time.sleep(0.05)
        os.kill(pid, signal.SIGKILL)
        self.fail("The engine outlived Python.")

    def test_ctrl_c_at_a_terminal_cancels_the_call_and_keeps_the_engine(self):
        terminal, stderr = pty.openpty()
        code = """
op, pid = helmwave.open_operators(rough_job(), threads=1), engine_pid()
try:
    helmwave.solve(SLOW, threads=1)
except KeyboardInterrupt:
    print(op.forward(op.model).shape, pid == engine_pid())"""
        child = self.python(code, stderr=stderr, start_new_session=True)
        os.close(stderr)
        with open(terminal, "rb", buffering=0) as screen:
            shown = b""
            while b"Solving 40 Hz" not in shown:
                shown += screen.read(1000)
            self.assertRegex(shown, rb"\r\[[#.]{24}\] +\d+% ")
            os.killpg(child.pid, signal.SIGINT)
            self.assertEqual(child.stdout.read(), "(2, 2, 3) True\n")

    def test_an_interrupt_at_any_moment_leaves_the_stream_in_step(self):
        job = rough_job(frequencies=[5])
        job["model"]["vp"] = {"values": np.full((600, 800), 2000.0), "spacing": 0.55}
        with helmwave.open_operators(job, threads=1) as op:
            wanted = op.forward(op.model)
            for seconds in (0, 0.002, 0.01, 0.05, 0.15):
                with self.assertRaises(KeyboardInterrupt):
                    threading.Timer(seconds, os.kill, [os.getpid(), signal.SIGINT]).start()
                    while True:
                        op.adjoint(op.model, wanted)
            np.testing.assert_array_equal(op.forward(op.model), wanted)

    def test_a_cancelled_run_frees_its_folder_for_the_next_call(self):
        def give_up(progress):
            if progress.label.startswith("Solving"):
                raise KeyboardInterrupt

        folder = self.folder()
        with self.assertRaises(KeyboardInterrupt):
            helmwave.solve(SLOW, out=folder, threads=1, progress=give_up)
        job = rough_job(output={"wavefield": []})
        self.assertEqual(helmwave.solve(job, out=folder, overwrite=True).record["status"], "complete")

    def test_a_crash_raises_and_the_next_call_starts_another_engine(self):
        op, pid = helmwave.open_operators(rough_job()), engine_pid()
        with self.assertRaisesRegex(helmwave.EngineError, "was killed"):
            helmwave.solve(SLOW, threads=1, progress=lambda _: os.kill(pid, signal.SIGKILL))
        with self.assertRaisesRegex(helmwave.EngineError, "open or solve the job again"):
            op.forward(op.model)
        self.assertTrue(helmwave.plan(rough_job())["fits"])

    def test_the_engine_ends_however_python_does(self):
        killed = """
def die(progress):
    if progress.label.startswith("Solving"):
        if os.fork() == 0:
            os.close(1)
            os.read(0, 1)
            os._exit(0)
        os.kill(os.getpid(), 9)
helmwave.solve(SLOW, threads=1, progress=die)"""
        for ending in (killed, "op = helmwave.open_operators(rough_job())"):
            child = self.python(f"print(engine_pid(), flush=True)\n{ending}", stdin=subprocess.PIPE)
            pid = int(child.stdout.readline())
            self.assertEqual(child.wait(), -9 if ending is killed else 0)
            self.assert_ends(pid)

    def test_a_forked_child_has_an_engine_of_its_own(self):
        code = """
import multiprocessing
op = helmwave.open_operators(rough_job())
with multiprocessing.get_context("fork").Pool(1) as pool:
    run = pool.apply(helmwave.solve, [rough_job()])
print(abs(op.forward(op.model) - run.receivers).max() < 1e-9)"""
        self.assertEqual(self.python(code).stdout.read(), "True\n")

    def test_a_notebook_shows_progress_and_a_log_does_not(self):
        ipython = types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=None))
        for modules, expected in [({"IPython": ipython}, r"(?s)^\r.*\r +\r$"), ({}, "^$")]:
            with (
                mock.patch.dict(sys.modules, modules),
                mock.patch.object(_progress, "_QUIET_SECONDS", 0),
                contextlib.redirect_stderr(io.StringIO()) as shown,
            ):
                helmwave.solve(rough_job())
            self.assertRegex(shown.getvalue(), expected)

    def test_a_wrong_command_is_named(self):
        helmwave.shutdown()
        program = self.folder() / "engine"
        scripts = {
            "no script or program": None,
            "did not start as a Helmwave engine.*unknown command": "echo unknown command >&2; exit 2",
            "another version of the protocol": "echo helmwave stdio 2; cat",
            r"status 7": "echo helmwave stdio 1; exit 7",
        }
        for cause, script in scripts.items():
            if script:
                program.write_text(f"#!/bin/sh\n{script}\n")
                program.chmod(0o755)
            with (
                mock.patch.dict(os.environ, HELMWAVE_COMMAND=str(program)),
                self.assertRaisesRegex(helmwave.EngineError, cause),
            ):
                helmwave.plan(rough_job())


if __name__ == "__main__":
    main(globals())
