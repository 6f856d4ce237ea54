import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  invert,
  type Job,
  modelObserved,
  type Observed,
  openOperators,
  resolution,
  resonances,
  solve,
} from '../../../app/index.ts';
import { InputError } from '../../../engine/errors.ts';
import { halfFilter } from '../../../engine/inversion/smoothing.ts';
import { dot, norm } from '../../../engine/linalg/flat-space.ts';
import { ALGEBRAIC_NAMES, algebraicMethod } from '../../../engine/methods/algebraic/methods.ts';
import { sparseSolver } from '../../../engine/methods/algebraic/solver.ts';
import { ASSEMBLED_METHODS, type AssembledName, DIFFUSION_SOLVERS } from '../../../engine/methods/settings.ts';
import { diffusionMatrix, randomVector } from '../../support/sparse.ts';
import type { Measurement } from '../measurement.ts';

const ONE_THREAD = { threads: 1 };
const THIRD =
  'mclr ddlr1 ddlr2 schur-ilu rap-milu gemslr poly-schur nystrom-schur mflr amg-qr ngilu milu amg-greedy amgr arms';

/** Processor time, which other programs disturb less than they do the clock. */
async function timed<T>(work: () => T | Promise<T>) {
  const before = process.cpuUsage();
  const result = await work();
  return { result, seconds: process.cpuUsage(before).user / 1e6 };
}

async function* diffusion() {
  const warm = diffusionMatrix({ shape: [40, 40], contrast: 1e4, kind: 'blocks' });
  for (const shape of [
    [160, 160],
    [18, 18, 18],
  ]) {
    const matrix = diffusionMatrix({ shape, contrast: 1e4, kind: 'blocks' });
    const limits = { tolerance: 1e-8, maxIterations: 5000 };
    let jacobi = 0;
    for (const name of ALGEBRAIC_NAMES.filter((each) => algebraicMethod(each).needs.includes('square'))) {
      try {
        sparseSolver(warm, name).solve(randomVector(warm.rows), limits);
      } catch (cause) {
        if (cause instanceof InputError) continue;
        throw cause;
      }
      const setUp = await timed(() => sparseSolver(matrix, name));
      const { result, seconds } = await timed(() => setUp.result.solve(randomVector(matrix.rows), limits));
      jacobi ||= result.iterations;
      const atMost = THIRD.split(' ').includes(name) ? Math.floor(jacobi / 3) : undefined;
      const note = `${setUp.seconds.toFixed(2)} + ${seconds.toFixed(2)} s`;
      yield {
        name: `diffusion ${shape.join(' x ')}, ${name}`,
        value: result.converged ? result.iterations : Number.NaN,
        unit: 'steps',
        atMost,
        note,
      };
    }
  }
}

const layers = {
  layers: [
    { top: 0, value: 1500 },
    { top: 410, value: 2200 },
    { top: 890, value: 3000 },
  ],
};

async function* helmholtz() {
  const sources = { line: { from: { x: 200, z: 50 }, to: { x: 2800, z: 50 }, count: 16 } };
  const job: Job = {
    model: { vp: layers },
    domain: { x: [0, 3000], z: [0, 1500] },
    frequencies: [10],
    sources,
    grid: { accuracy: false },
    output: { wavefield: [] },
  };
  const solversOf = (methods: readonly AssembledName[]): Job['solver'][] => [
    { method: 'direct' },
    { method: 'deflation' },
    ...methods.flatMap((method): Job['solver'][] => [{ method }, { method: 'deflation', coarsest: method }]),
  ];
  for (const [faces, frequency, solvers] of [
    ['pml', 10, solversOf(ASSEMBLED_METHODS.filter((method) => method !== 'ddlr1'))],
    ['rigid', 4, solversOf(['ddlr1'])],
  ] as const) {
    const own: Job = { ...job, frequencies: [frequency], boundaries: { default: faces, top: 'free' } };
    for (const solver of solvers) {
      const { result, seconds } = await timed(() => solve({ ...own, solver }, ONE_THREAD));
      const { solves } = result.record;
      const missed = solves.every(({ converged }) => converged) ? '' : ', missed';
      yield {
        name: `16 shots, ${faces}, ${Object.values(solver ?? {}).join(' over ')}`,
        value: seconds,
        unit: 's',
        note: `at most ${Math.max(...solves.map(({ iterations }) => iterations))} steps${missed}`,
      };
    }
  }
}

/** Where the direct solver is too dear. */
async function* volume() {
  const job: Job = {
    model: { vp: layers },
    domain: { x: [0, 1500], y: [0, 1200], z: [0, 1000] },
    frequencies: [6],
    sources: { line: { from: { x: 200, y: 500, z: 50 }, to: { x: 1300, y: 500, z: 50 }, count: 8 } },
    grid: { accuracy: false },
    output: { wavefield: [] },
  };
  for (const coarsest of [undefined, 'schur-ilu', 'lowrank-update'] as const) {
    const solver = { method: 'deflation', coarsest } as const;
    const { result, seconds } = await timed(() => solve({ ...job, solver }, ONE_THREAD));
    const note = `${result.record.solves[0].iterations} steps`;
    yield { name: `8 shots in 3D, deflation over ${coarsest ?? 'CSLP'}`, value: seconds, unit: 's', note };
  }
}

const line = (z: number, count: number) => ({ line: { from: { x: 40, z }, to: { x: 960, z }, count } });

const transmission = (vp: Job['model']['vp'], receivers: number): Job => ({
  model: { vp },
  frequencies: [9],
  sources: line(30, 4),
  receivers: line(570, receivers),
  grid: { spacing: 25, accuracy: false },
  output: { wavefield: [], pictures: 0 },
});

async function stepsOf(job: Job, observed: Observed) {
  const out = mkdtempSync(join(tmpdir(), 'helmwave-bench-'));
  const { steps } = (await invert(job, { observed, out, ...ONE_THREAD })).record;
  rmSync(out, { recursive: true });
  return steps;
}

async function* regularisers() {
  const samples = (block: number) => ({
    values: new Float64Array(81 * 49).map((_, i) => {
      const [x, z] = [12.5 * (i % 81), 12.5 * Math.floor(i / 81)];
      const inside = Math.abs(x - 520) < 140 && Math.abs(z - 320) < 80;
      return z < 100 + 40 * Math.sin(x / 150) ? 1500 : 1900 + 0.5 * z + (inside ? block : 0);
    }),
    shape: { x: 81, z: 49 },
    spacing: 12.5,
    units: 'm/s',
  });
  const jobOf = (block: number): Job => ({ ...transmission(samples(block), 16), frequencies: [7] });
  const observed = await (await modelObserved(jobOf(250), ONE_THREAD)).receivers();
  for (const regularisation of [{ tikhonov: 0.01 }, { tikhonov: 1 }, { totalVariation: 0.5 }]) {
    for (const smoother of ['gaussian', 'ngilu'] as const) {
      const inversion = { mask: { water: true }, iterations: 8, holdOut: 0, regularisation, smoother };
      const { result, seconds } = await timed(() => stepsOf({ ...jobOf(0), inversion }, observed));
      const values = result.map(({ relativeMisfit, penalty }) => relativeMisfit + penalty);
      yield {
        name: `8 iterations, ${JSON.stringify(regularisation)}, ${smoother}`,
        value: values[values.length - 1],
        unit: 'objective',
        note: `${values[4].toPrecision(3)} after 4; ${seconds.toFixed(1)} s`,
      };
    }
  }
}

async function* smoothing() {
  const [x, z] = [200, 60];
  const lattice = { shape: { x, y: 1, z }, spacing: { x: 10, y: 10, z: 10 }, origin: { x: 0, y: 0, z: 0 } };
  const free = new Uint8Array(x * z).map((_, i) => Number(i / x > 20 + 15 * Math.sin((i % x) / 20)));
  for (const smoother of ['gaussian', ...DIFFUSION_SOLVERS] as const) {
    const { seconds } = await timed(() => {
      const filter = halfFilter(lattice, 200, free, smoother);
      for (let seed = 1; seed <= 10; seed++) filter(randomVector(x * z, seed));
    });
    yield { name: `10 smoothings under a sea floor, ${smoother}`, value: seconds, unit: 's' };
  }
}

async function* modes() {
  const tank: Job = {
    model: { vp: layers },
    domain: { x: [0, 3000], z: [0, 1500] },
    boundaries: { default: 'rigid', top: 'free' },
    frequencies: [3],
    sources: [{ x: 9, z: 9 }],
  };
  for (const method of ['shift-invert', 'schur-cheb'] as const) {
    const { result, seconds } = await timed(() => resonances(tank, { method }));
    yield { name: `${result.frequencies.length} resonances, ${method}`, value: seconds, unit: 's' };
  }
}

async function* hessian() {
  const samples = (bump: number) => ({
    values: new Float64Array(41 * 25).map(
      (_, i) => 2000 + bump * Math.exp(-(((i % 41) - 20) ** 2 + (Math.floor(i / 41) - 12) ** 2) / 16),
    ),
    shape: { x: 41, z: 25 },
    spacing: 25,
    units: 'm/s',
  });
  const job = transmission(samples(0), 12);
  const operators = await openOperators(job, ONE_THREAD);
  const observed = await operators.forward(samples(200).values);
  const lit = await operators.illumination(operators.model).finally(operators.close);
  for (const [innerIterations, nystromRank] of [[10], [5, 5], [5]]) {
    const inversion = { method: 'gauss-newton', iterations: 2, holdOut: 0, innerIterations, nystromRank } as const;
    const steps = await stepsOf({ ...job, inversion }, observed);
    const note = `${steps.reduce((sum, step) => sum + step.evaluations, 0)} passes`;
    yield {
      name: `2 Gauss-Newton steps, ${innerIterations} inner, sketch of ${nystromRank ?? 0}`,
      value: steps[steps.length - 1].relativeMisfit,
      unit: 'misfit',
      note,
    };
  }
  const mapOf = async (rank: number) => (await resolution(job, { rank, ...ONE_THREAD })).map.values;
  const exact = await mapOf(100);
  for (const [name, map] of [
    ['the illumination', lit],
    ['rank 50', await mapOf(50)],
  ] as const) {
    const cosine = dot(map, exact) / (norm(map) * norm(exact));
    yield { name: `resolution map from ${name}, best scaled`, value: Math.sqrt(1 - cosine ** 2), unit: 'error' };
  }
}

export const PARTS = [diffusion, helmholtz, volume, smoothing, regularisers, modes, hessian];

export default async function run(): Promise<Measurement[]> {
  const rows: Measurement[] = [];
  for (const part of PARTS) for await (const row of part()) rows.push(row);
  return rows;
}
