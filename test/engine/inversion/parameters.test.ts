import { describe, expect, test } from 'vitest';
import { ONE } from '../../../engine/complex.ts';
import { Machine } from '../../../engine/compute/machine.ts';
import { type DirectedPoint, placePoints } from '../../../engine/grid/points.ts';
import { ForcingStore } from '../../../engine/inversion/field-memory.ts';
import type { ByParameter } from '../../../engine/inversion/parameterisation.ts';
import { Parameterisation } from '../../../engine/inversion/parameterisation.ts';
import { solveAdjointState } from '../../../engine/session/adjoint-state.ts';
import { discretise } from '../../../engine/session/discretise.ts';
import { planSolve } from '../../../engine/session/plan.ts';
import { PreparedProblem } from '../../../engine/session/prepared-problem.ts';
import { Recorder } from '../../../engine/session/recorder.ts';
import { allFaces, noise, problemOf, relativeError, type Setting } from '../../support/engine.ts';
import { cellProperty } from '../../support/properties.ts';

const NAMES = ['vp', 'density', 'q'] as const;
const cuts = (count: number, size: number) => Array.from({ length: count - 1 }, (_, i) => size * (i + 0.6));

/** A sea floor that steps down along x, over rock with a second contrast. */
function sea(dimension: 2 | 3, floor: number) {
  const shape = { x: 6, y: dimension === 3 ? 2 : 1, z: 24 };
  const size = shape.x * shape.y * shape.z;
  const fill = (values: number[], seed: number) =>
    noise(size, seed).map((wobble, i) => {
      const [x, z] = [i % shape.x, Math.floor(i / (shape.x * shape.y))];
      return z < floor + (x >> 2) ? values[0] : values[z < floor + 6 ? 1 : 2] * (1 + 0.02 * wobble);
    });
  const samples = { vp: fill([1500, 1900, 3100], 1), density: fill([1020, 1950, 2300], 2), q: fill([400, 40, 90], 3) };
  const edges = { x: cuts(shape.x, 170), y: cuts(shape.y, 200), z: cuts(shape.z, 43) };
  const modelOf = (changes: ByParameter<Float64Array> = {}, step = 0) => {
    const property = (name: (typeof NAMES)[number]) =>
      cellProperty(edges, (x, y, z) => {
        const i = (z * shape.y + y) * shape.x + x;
        return samples[name][i] + step * (changes[name]?.[i] ?? 0);
      });
    return { vp: property('vp'), density: property('density'), q: property('q') };
  };
  const [y, depth] = [dimension === 3 ? 110 : 0, 43 * (floor - 0.4)];
  const sources = [{ x: 210, y, z: depth - 31, direction: floor > 10 ? { x: 0.6, y: 0, z: 0.8 } : undefined }];
  const receivers: DirectedPoint[] = [
    { x: 590, y, z: depth - 0.5 },
    { x: 570, y, z: depth + 12, direction: { x: 0, y: 0, z: 1 } },
    { x: 820, y, z: 17, direction: { x: 1, y: 0, z: 0 } },
    { x: 760, y, z: 960 },
  ];
  const domain = { x: [0, 900], y: dimension === 3 ? [0, 250] : undefined, z: [0, 1000] } as Setting['domain'];
  return { samples, size, modelOf, sources, receivers, domain };
}

describe.each([
  [2, 4, 'free'],
  [2, 17, 'free'],
  [2, 4, 'rigid'],
  [2, 12, 'pml'],
  [3, 4, 'free'],
] as const)('in %iD, with the sea floor at sample %i under a %s top', (dimension, floor, top) => {
  const { samples, size, modelOf, sources, receivers, domain } = sea(dimension, floor);
  const solver = { method: dimension === 2 ? 'direct' : 'deflation', precision: 'double', tolerance: 1e-11 } as const;
  const base = problemOf({
    model: modelOf(),
    domain,
    boundaries: allFaces('pml', { top }),
    frequency: dimension === 2 ? 5 : 2,
    pointsPerWavelength: 6,
    solver,
  });

  /** Data, Born data and gradients on the base model's grid. Velocities are gradients over the density. */
  async function pass(model: ReturnType<typeof modelOf>, changes?: ByParameter<Float64Array>, byData?: Float64Array) {
    const problem = await discretise(model, await base);
    const plan = planSolve(problem.grid, problem.settings, { threads: 1, backend: 'auto', shots: 1 });
    const prepared = new PreparedProblem(new Machine(plan.backend, 'double', plan.arenaBytes), problem, plan.method);
    const recorder = new Recorder(receivers.length);
    for (const [i, { density }] of (await placePoints(model, receivers)).entries()) {
      recorder.connect(i, receivers[i].direction ? { re: 1e5 / density, im: 0 } : ONE);
    }
    const shot = { sources: await placePoints(model, sources), receivers, recorder };
    const images = byData && Object.fromEntries(NAMES.map((name) => [name, new Float64Array(size)]));
    let data = { predicted: new Float64Array(), scattered: new Float64Array() };
    await solveAdjointState({
      ...{ problem, changes, images, forcings: new ForcingStore('double'), shotAt: () => shot, onShot() {} },
      parameterisation: new Parameterisation(model, problem.grid),
      deal: (work) => work([0], async (shots, sampling) => prepared.solve(shots, sampling)),
      respond(answer) {
        data = answer as typeof data;
        return byData;
      },
    });
    expect(problem.fits).toBeDefined();
    return { ...data, images };
  }

  test.each(dimension === 2 ? NAMES : NAMES.slice(1, 2))(
    'Born data by %s are the derivative, and the gradient their transpose',
    async (name) => {
      const change = noise(size, 5).map((value, i) => value * samples[name][i]);
      const [changes, step, byData] = [
        { [name]: change },
        // The data feel Q so little that it takes a larger step to rise above rounding.
        name === 'q' ? 1e-3 : dimension === 2 ? 3e-5 : 1e-5,
        noise(2 * receivers.length, 6),
      ];
      const { scattered, images } = await pass(modelOf(), changes, byData);
      const [above, below] = [await pass(modelOf(changes, step)), await pass(modelOf(changes, -step))];
      const difference = above.predicted.map((value, i) => (value - below.predicted[i]) / (2 * step));
      expect(relativeError(scattered, difference)).toBeLessThan(1e-4);
      const dot = (a: Float64Array, b: Float64Array) => a.reduce((sum, value, i) => sum + value * b[i], 0);
      expect(Math.abs(dot(change, images?.[name] as Float64Array) / dot(scattered, byData) - 1)).toBeLessThan(1e-8);
    },
  );
});
