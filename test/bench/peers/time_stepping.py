"""Time stepping with a running DFT in Devito, on a job whose model is a text section extruded along y.

Usage: time_stepping.py JOB SPACING SPONGE_METRES RECORD_SECONDS FREQUENCY...
Prints the stepping's seconds, without imports and compilation, and the last frequency's receiver values.

The peer gets every help that costs it nothing: the same Lanczos filter of 1/vp^2, sinc interpolation of points, the
longest stable step, and frequencies warped so that the time step adds no dispersion.
"""

import json
import os
import sys
import time

import devito as dv
import numpy as np

ORDER = 8
SPONGE_DAMPING = 20
PEAK_HERTZ = 4.0


def lanczos_weights(nodes, spacing, cell, count):
    """From a model's samples, the outermost of which continue outward, to the nodes."""
    offsets = np.linspace(-3, 3, 601)
    kernel = np.sinc(offsets) * np.sinc(offsets / 3)
    weights = np.zeros((len(nodes), count))
    for row, node in zip(weights, nodes):
        samples = np.clip(np.rint((node + offsets * spacing) / cell), 0, count - 1).astype(int)
        np.add.at(row, samples, kernel / kernel.sum())
    return weights


def points(name, grid, places, steps):
    # Exactly on a node, rounding can give Devito's weights and its indices different cells.
    coordinates = np.array([[place[axis] + 0.2 for axis in "xyz"] for place in places])
    return dv.SparseTimeFunction(
        name=name, grid=grid, npoint=len(places), nt=steps, coordinates=coordinates, interpolation="sinc", r=4
    )


def main(job_path, spacing, sponge_metres, record_seconds, *frequencies):
    job = json.load(open(job_path))
    spec = job["model"]["vp"]
    section = np.loadtxt(os.path.join(os.path.dirname(job_path), spec["file"]))
    pad = round(sponge_metres / spacing)
    ends = [job["domain"][axis][1] for axis in "xyz"]
    nodes = [spacing * np.arange(-pad, np.ceil(end / spacing) + pad + 1) for end in ends]
    across = lanczos_weights(nodes[0], spacing, spec["spacing"]["x"], section.shape[1])
    down = lanczos_weights(nodes[2], spacing, spec["spacing"]["z"], section.shape[0])
    squares = np.clip(across @ (section.T**-2.0) @ down.T, (1.02 * section.max()) ** -2, None) ** -1

    grid = dv.Grid(
        shape=[len(axis) for axis in nodes],
        extent=[axis[-1] - axis[0] for axis in nodes],
        origin=[axis[0] for axis in nodes],
    )
    dt = 0.45 * spacing / np.sqrt(squares.max())
    steps = int(record_seconds / dt)
    times = dt * np.arange(steps)
    omegas = 2 / dt * np.arcsin(np.pi * np.array(frequencies) * dt)

    speed, damping = (dv.Function(name=name, grid=grid, space_order=ORDER) for name in ("speed", "damping"))
    speed.data[:] = squares[:, None, :]
    depths = [np.maximum(0, np.maximum(-axis, axis - end)) / (pad * spacing) for axis, end in zip(nodes, ends)]
    damping.data[:] = SPONGE_DAMPING * dt / 2 * sum(depth**2 for depth in np.ix_(*depths))
    u = dv.TimeFunction(name="u", grid=grid, time_order=2, space_order=ORDER)
    source, receivers = points("source", grid, job["sources"], steps), points("receivers", grid, job["receivers"], steps)
    phase = (np.pi * PEAK_HERTZ * (times - 1.2 / PEAK_HERTZ)) ** 2
    source.data[:, 0] = (1 - 2 * phase) * np.exp(-phase)

    update = (2 * u - (1 - damping) * u.backward + dt**2 * speed * u.laplace) / (1 + damping)
    equations = [dv.Eq(u.forward, update)]
    equations += source.inject(u.forward, expr=source * speed * dt**2 / spacing**3)
    equations += receivers.interpolate(u)
    # The wavelet has nothing above three times its peak, so this often is enough to keep aliases out of the band.
    every = int(1 / (dt * (3 * PEAK_HERTZ + max(frequencies))))
    now_and_then = dv.ConditionalDimension("now_and_then", parent=grid.time_dim, factor=every)
    for i, omega in enumerate(omegas):
        for name, wave in (("re", dv.cos), ("im", dv.sin)):
            field = dv.Function(name=f"{name}{i}", grid=grid)
            turned = field + wave(float(omega * dt) * grid.time_dim) * u
            equations.append(dv.Eq(field, turned, implicit_dims=[now_and_then]))
    operator = dv.Operator(equations, subs=grid.spacing_map, language="openmp")

    operator.apply(time_m=0, time_M=0)
    began = time.perf_counter()
    operator.apply(time_m=1, time_M=steps - 1)
    seconds = time.perf_counter() - began

    turn = np.exp(1j * omegas[-1] * times)
    values = (turn @ receivers.data) / (turn @ source.data[:, 0])
    print(json.dumps({"seconds": seconds, "values": [part for v in values for part in (v.real, v.imag)]}))


if __name__ == "__main__":
    dv.configuration["log-level"] = "ERROR"
    main(sys.argv[1], *map(float, sys.argv[2:]))
