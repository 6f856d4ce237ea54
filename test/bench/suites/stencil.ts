import { ONE } from '../../../engine/complex.ts';
import { chooseBackend } from '../../../engine/compute/backends.ts';
import { Machine } from '../../../engine/compute/machine.ts';
import { AcousticLevel } from '../../../engine/physics/acoustic/level.ts';
import { physicsOf } from '../../../engine/session/discretise.ts';
import { problemOf } from '../../support/engine.ts';
import { uniform } from '../../support/properties.ts';
import type { Measurement } from '../measurement.ts';

/** The least that must move for each point: u, a real kappa and the result; the triad's three vectors; the copy's two. */
const BYTES = { stencil: 20, triad: 24, copy: 16 };

/** Points a second on one core, on a grid of the salt job's size with its absorbing layers. */
async function rates(backend: 'native' | 'wasm') {
  const domain = { x: [0, 13500], y: [0, 13500], z: [0, 4200] } as const;
  const problem = await problemOf({ model: { vp: uniform(1500) }, domain, frequency: 5 });
  const level = new AcousticLevel(new Machine(chooseBackend(backend), 'single', 2 ** 29), physicsOf(problem));
  const { space } = level;
  const [a, b, c] = [space.allocate(), space.allocate(), space.allocate()];
  for (const vector of [a, b]) space.view(vector).fill(1);
  const runs = [
    () => level.apply(a, c),
    () =>
      space.combine(c, [
        [a, ONE],
        [b, ONE],
      ]),
    () => space.combine(c, [[a, ONE]]),
  ];
  const best = runs.map(() => Infinity);
  for (let round = 0; round < 30; round++) {
    for (const [i, run] of runs.entries()) {
      const began = performance.now();
      run();
      best[i] = Math.min(best[i], (performance.now() - began) / 1000);
    }
  }
  const [stencil, triad, copy] = best.map((seconds) => problem.grid.unknowns / seconds);
  return { stencil, triad, copy, instructions: space.machine.runtime.instructions };
}

export default async function (): Promise<Measurement[]> {
  const [native, wasm] = [await rates('native'), await rates('wasm')];
  const bandwidth = native.triad * BYTES.triad;
  return [
    ...[native, wasm].map(({ stencil, instructions }) => ({
      name: `stencil on one core, ${instructions}`,
      value: stencil / 1e6,
      unit: 'M points/s',
      atLeast: 130,
    })),
    { name: 'streaming bandwidth of one core (triad)', value: bandwidth / 1e9, unit: 'GB/s' },
    {
      name: 'native stencil, share of that bandwidth',
      value: (100 * native.stencil * BYTES.stencil) / bandwidth,
      unit: '%',
      atLeast: 60,
    },
    {
      name: 'its share of the bandwidth of a plain copy',
      value: (100 * native.stencil * BYTES.stencil) / (native.copy * BYTES.copy),
      unit: '%',
    },
  ];
}
