"""Recovers a fast blob from cross-well data, with SciPy's L-BFGS-B driving `helmwave gradient` through NPY files.

    python3 invert_with_scipy.py FOLDER [ITERATIONS]

Set HELMWAVE to the command, if it is not `npx helmwave`.
"""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

folder = Path(sys.argv[1])
iterations = int(sys.argv[2]) if len(sys.argv) > 2 else 10
command = shlex.split(os.environ.get("HELMWAVE", "npx helmwave"))

SPACING = 20
JOB = {
    "model": {"vp": {"file": "vp.npy", "spacing": SPACING, "units": "m/s"}},
    "frequencies": [6, 12],
    "sources": {"grid": {"x": 20, "z": {"from": 40, "to": 760, "count": 10}}},
    "receivers": {"grid": {"x": 580, "z": {"from": 20, "to": 780, "count": 20}}},
    # A grid that does not follow the model keeps the misfit smooth from one call to the next.
    "grid": {"spacing": 20, "layerThickness": 300},
    "solver": {"tolerance": 1e-5},
    "output": {"wavefield": []},
}


def helmwave(action, vp, out, *options):
    np.save(folder / "vp.npy", vp)
    job = folder / "job.json"
    job.write_text(json.dumps(JOB))
    subprocess.run([*command, action, job, "--out", folder / out, "--overwrite", "--quiet", *options], check=True)


def misfit_and_gradient(vp):
    helmwave("gradient", vp, "gradient", "--observed", folder / "observed" / "receivers.npy")
    record = json.loads((folder / "gradient" / "run.json").read_text())
    return record["misfit"], np.load(folder / "gradient" / "gradient.npy")


folder.mkdir(parents=True, exist_ok=True)
z, x = SPACING * np.mgrid[0:41, 0:31]
start = np.full(z.shape, 2000.0)
true = start + 200 * np.exp(-((x - 300) ** 2 + (z - 400) ** 2) / 100**2)
helmwave("solve", true, "observed")
first_misfit, _ = misfit_and_gradient(start)


def objective(km_per_s):
    """L-BFGS-B's first step and its stopping rules expect numbers near 1."""
    misfit, gradient = misfit_and_gradient(1000 * km_per_s.reshape(start.shape))
    print(f"relative misfit {misfit / first_misfit:.4f}", flush=True)
    return misfit / first_misfit, 1000 * gradient.ravel() / first_misfit


bounds = [(1.7, 2.5)] * start.size
found = minimize(objective, start.ravel() / 1000, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxiter": iterations})
result = 1000 * found.x.reshape(start.shape)
np.save(folder / "result.npy", result)
print(f"RMS error from {np.sqrt(np.mean((start - true) ** 2)):.1f} to {np.sqrt(np.mean((result - true) ** 2)):.1f} m/s")
