"""Times one gradient through the Python package for each line of its input: JOB OBSERVED THREADS."""

import sys
import time

import helmwave

job, observed, threads = sys.argv[1:]
with helmwave.open_operators(job, observed=observed, threads=int(threads)) as op:
    for _ in sys.stdin:
        began = time.perf_counter()
        misfit, _ = op.gradient(op.model)
        print(time.perf_counter() - began, misfit, flush=True)
