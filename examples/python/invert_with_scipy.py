"""Recovers a fast blob between two wells, with SciPy's L-BFGS-B."""

import numpy as np
from scipy.optimize import Bounds, minimize

import helmwave

z, x = 20 * np.mgrid[0:41, 0:31]
start = np.full(z.shape, 2000.0)
true = start + 200 * np.exp(-((x - 300) ** 2 + (z - 400) ** 2) / 100**2)
survey = {
    "frequencies": [6, 12],
    "sources": {"grid": {"x": 20, "z": np.linspace(40, 760, 10)}},
    "receivers": {"grid": {"x": 580, "z": np.linspace(20, 780, 20)}},
}
observed = helmwave.solve({**survey, "model": {"vp": {"values": true, "spacing": 20}}}).receivers

job = {**survey, "model": {"vp": {"values": start, "spacing": 20}}}
with helmwave.open_operators(job, observed=observed) as op:
    first = op.misfit(start)

    def objective(km_per_s: np.ndarray) -> tuple[float, np.ndarray]:
        """L-BFGS-B's first step and its stopping rules expect numbers near 1."""
        misfit, gradient = op.gradient(1000 * km_per_s)
        return misfit / first, 1000 * gradient / first

    limits = {"bounds": Bounds(1.7, 2.5), "options": {"maxiter": 10}}
    found = minimize(objective, start.ravel() / 1000, jac=True, method="L-BFGS-B", **limits)

before, after = (np.sqrt(np.mean((vp - true.ravel()) ** 2)) for vp in (start.ravel(), 1000 * found.x))
print(f"RMS error from {before:.1f} to {after:.1f} m/s")
