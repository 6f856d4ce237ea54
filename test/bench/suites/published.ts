import { resourcesOf } from '../../../app/jobs/plan/resources.ts';
import { type Bench, solveProblem, type Trial } from '../../../app/workflows/papers/experiment.ts';
import { eachPosition } from '../../../app/workflows/papers/model-problem.ts';
import { constantWavenumber, wedge } from '../../../models/problems/catalogue.ts';
import type { ModelProblem } from '../../../models/problems/problem.ts';
import type { Measurement } from '../measurement.ts';

const bench: Bench = resourcesOf({ threads: 1 }, {});

/** From the model to the answer, with the thread's start and the set-up. */
async function timed(problem: ModelProblem, trial: Trial, on = bench) {
  const start = performance.now();
  const solved = await solveProblem(on, problem, trial);
  if (!solved.converged) throw new Error(solved.notes.join(' '));
  return { ...solved, wall: (performance.now() - start) / 1000 };
}

async function madpOnWedge(backend: Bench['backend'], atMost?: number): Promise<Measurement> {
  const { wall, iterations } = await timed(wedge(80, 576), { solver: { method: 'madp' } }, { ...bench, backend });
  const name = `MADP, 577 x 961 wedge, 80 Hz, one thread, ${backend}`;
  return { name, value: wall, unit: 's', atMost, note: `${iterations} iterations to 1e-6, double precision` };
}

const K = 80;

/** The error is taken beyond one wavelength from the source, at the same points for every grid. */
async function cube(name: string, cells: number, trial: Trial, boundary: ModelProblem['boundary'] = 'sommerfeld') {
  const problem = { ...constantWavenumber(3, K, cells), boundary };
  const receivers: Trial['receivers'] = [];
  const [count, step] = [16, 1 / 16];
  const cubed = (value: number) => ({ x: value, y: value, z: value });
  eachPosition({ shape: cubed(count), spacing: cubed(step), origin: cubed(step / 2) }, (at) => {
    if (Math.hypot(at.x - 0.5, at.y - 0.5, at.z - 0.5) > (2 * Math.PI) / K) receivers.push(at);
  });
  const solver = { precision: 'single', tolerance: 1e-4, ...trial.solver } as const;
  const solved = await timed(problem, { ...trial, solver, receivers });
  const exact = receivers.flatMap((at) => Object.values(problem.exact?.(at) ?? {}));
  const error = Math.hypot(...exact.map((value, i) => solved.receivers[i] - value)) / Math.hypot(...exact);
  const note = `error ${(100 * error).toPrecision(2)}%, ${solved.grid.lattice.shape.x}^3 nodes, ${solved.iterations} iterations`;
  return { error, row: { name: `k = ${K} cube, ${name}`, value: solved.wall, unit: 's', note } };
}

export default async function published(): Promise<Measurement[]> {
  const wedges = [await madpOnWedge('auto', 8), await madpOnWedge('wasm')];
  const coarse = await cube('MADP, 10 points per wavelength', 128, { solver: { method: 'madp' } });
  const fine = await cube('MADP, 20 points per wavelength', 256, { solver: { method: 'madp' } });
  const usual: Trial = { solver: {}, grid: { scheme: 'compact', spacing: undefined } };
  const ours = await cube('default method, the same Sommerfeld faces', 128, usual);
  const layered = await cube('default method, PML', 128, usual, 'pml');
  return [
    ...wedges,
    ...[coarse, fine, ours, layered].map(({ row }) => row),
    { name: "default method's error over MADP's best", value: ours.error / fine.error, unit: 'x', atMost: 1 },
    {
      name: "MADP's time to its best error over the default's",
      value: fine.row.value / ours.row.value,
      unit: 'x',
      atLeast: 1,
    },
  ];
}
