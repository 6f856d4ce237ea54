import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gridAt, type OpenJob, openJob, setUp, shotAt } from '../../../app/jobs/problem/open.ts';
import { Machine } from '../../../engine/compute/machine.ts';
import { assemble } from '../../../engine/linalg/assembly.ts';
import { Forcing } from '../../../engine/linalg/forcing.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { planSolve } from '../../../engine/session/plan.ts';
import { PreparedProblem } from '../../../engine/session/prepared-problem.ts';
import { scratchFolder, sharedPath, timeCommand, Unavailable } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const line = (count: number, z: number) =>
  Array.from({ length: count }, (_, i) => ({ x: (9980 * (i + 0.5)) / count, z }));

const survey = () => ({
  model: {
    vp: {
      file: sharedPath('data/models/marmousi_II_marine_500x174.vp'),
      ...{ shape: { x: 500, z: 174 }, spacing: 20, order: 'zx' },
    },
  },
  frequencies: [3, 5, 8, 12],
  sources: line(100, 40),
  receivers: line(400, 440),
  output: { wavefield: [] },
});

function pythonWithScipy() {
  const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import scipy']).status === 0);
  if (!python) throw new Unavailable('needs Python with SciPy');
  return python;
}

/** Solves one frequency on this thread, and leaves its matrix, right-hand sides and solutions in a folder. */
async function solveAndExport(open: OpenJob, frequency: number, folder: string) {
  const shots = open.shots.map((_, shot) => shotAt(open, frequency, shot));
  const problem = await setUp(open, gridAt(open, frequency), frequency, shots.length);
  const plan = planSolve(problem.grid, problem.settings, { threads: 1, backend: 'auto', shots: shots.length });
  const began = performance.now();
  const machine = new Machine(plan.backend, 'single', 2 * plan.arenaBytes);
  const prepared = new PreparedProblem(machine, problem, 'direct');
  prepared.solve(shots, { receivers: open.receivers });
  const seconds = (performance.now() - began) / 1000;

  const { fine, solver } = prepared;
  const { space } = fine;
  const { x: nx, z: nz } = space.shape;
  const [rhs, solutions] = [0, 1].map(() => new Float32Array(2 * nx * nz * shots.length));
  const copy = (vector: number, target: Float32Array, shot: number) => {
    const values = space.view(vector);
    for (let node = 0; node < nx * nz; node++) {
      const index = space.index(node % nx, 0, Math.floor(node / nx));
      target[2 * (shot * nx * nz + node)] = values[index];
      target[2 * (shot * nx * nz + node) + 1] = values[index + machine.lanes];
    }
  };
  solver.solve(
    shots.map(({ sources }, shot) => {
      const forcing = new Forcing(space, sources.flatMap(fine.sourceWeights));
      const deliver = (solution: number, spare: number) => {
        copy(solution, solutions, shot);
        space.clear(spare);
        forcing.addTo(spare);
        copy(spare, rhs, shot);
      };
      return { forcing, deliver, report() {} };
    }),
  );
  const weights = new Float32Array(18 * nx * nz);
  assemble(fine, 1, (tap, x, _y, z, re, im) => weights.set([re, im], 2 * (9 * (z * nx + x) + tap)));
  for (const [name, values] of Object.entries({ weights, rhs, solutions })) writeFileSync(join(folder, name), values);
  return { seconds, shape: [String(nx), String(nz)] };
}

export default async function (): Promise<Measurement[]> {
  const python = pythonWithScipy();
  const folder = scratchFolder();
  const path = join(folder, 'job.json');
  writeFileSync(path, JSON.stringify(survey()));
  const command = timeCommand('solve', path, '--out', join(folder, 'run'), '--threads', '2');
  const portable = timeCommand('solve', path, '--out', join(folder, 'wasm'), '--threads', '2', '--backend', 'wasm');

  const open = await openJob({ ...survey(), solver: { method: 'direct' } });
  const total = { ours: 0, default: 0, tuned: 0, difference: 0, version: '' };
  for (const frequency of open.frequencies) {
    const { seconds, shape } = await solveAndExport(open, frequency, folder);
    const script = packagePath('test/bench/peers/superlu.py');
    // A threaded BLAS spins while it waits, which slows SuperLU many times over on a busy machine.
    const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
    const run = spawnSync(python, [script, folder, ...shape], { encoding: 'utf8', env });
    if (run.status !== 0) throw new Error(run.stderr);
    const peer = JSON.parse(run.stdout);
    total.ours += seconds;
    total.default += peer.default.seconds;
    total.tuned += peer.tuned.seconds;
    total.difference = Math.max(total.difference, peer.default.difference);
    total.version = `SciPy ${peer.version}`;
  }
  open.close();

  const best = Math.min(total.default, total.tuned);
  return [
    {
      name: 'Marmousi, 100 sources x 4 frequencies, command, 2 threads',
      value: command.seconds,
      unit: 's',
      atMost: 15,
    },
    { name: '  its peak memory', value: command.peakBytes / 2 ** 20, unit: 'MiB' },
    { name: '  the same on WebAssembly', value: portable.seconds, unit: 's', atMost: 15 },
    { name: 'Set-up and solves alone, 1 thread', value: total.ours, unit: 's' },
    { name: "SuperLU's factorisations and solves, default", value: total.default, unit: 's', note: total.version },
    { name: '  with minimum degree on A + A^T, diagonal pivots', value: total.tuned, unit: 's' },
    { name: "SuperLU's better time over ours on 1 thread", value: best / total.ours, unit: 'x', atLeast: 1 },
    { name: "SuperLU's better time over the whole command", value: best / command.seconds, unit: 'x', atLeast: 1 },
    { name: "Difference from SuperLU's solutions", value: total.difference, unit: '', atMost: 1e-3 },
  ];
}
