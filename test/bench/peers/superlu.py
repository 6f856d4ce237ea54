"""Times SciPy's SuperLU on a stencil's matrix, and compares its solutions with the given ones.

Usage: superlu.py FOLDER NX NZ. The folder holds complex64 arrays: weights [z, x, 3, 3], and rhs and solutions [shot, z, x].
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import scipy
from scipy.sparse import diags
from scipy.sparse.linalg import splu

folder, nx, nz = Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
n = nx * nz
weights = np.fromfile(folder / "weights", np.complex64).reshape(n, 9)
rhs, solutions = (np.fromfile(folder / name, np.complex64).reshape(-1, n).T for name in ("rhs", "solutions"))
offsets = [dz * nx + dx for dz in (-1, 0, 1) for dx in (-1, 0, 1)]
bands = [weights[max(0, -offset) : n - max(0, offset), tap] for tap, offset in enumerate(offsets)]
matrix = diags(bands, offsets, format="csc")
matrix.eliminate_zeros()


def run(**options):
    start = time.perf_counter()
    found = splu(matrix, **options).solve(rhs)
    seconds = time.perf_counter() - start
    return {"seconds": seconds, "difference": float(np.linalg.norm(found - solutions) / np.linalg.norm(found))}


default = run()
tuned = run(permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.001, options={"SymmetricMode": True})
print(json.dumps({"version": scipy.__version__, "default": default, "tuned": tuned}))
