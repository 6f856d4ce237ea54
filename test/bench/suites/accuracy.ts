// Seeded layered models against wavenumber integration.

import type { GridSpec } from '../../../app/jobs/schema/grid.ts';
import { solve } from '../../../app/workflows/solve/solve.ts';
import { errorAgainst, layeredJob, type SHAPES } from '../../support/layered-models.ts';
import { exactReceivers } from '../../support/wavenumber-integration.ts';
import type { Measurement } from '../measurement.ts';

const COUNTS: Record<(typeof SHAPES)[number], number> = { '2D': 160, 'narrow 3D': 24, 'wide 3D': 16 };
/** Of the models of each shape, this share is also solved on a coarse grid, and of the flat ones to a closer target. */
const SHARE = 4;

interface Outcome {
  shape: string;
  error: number;
  estimate: number;
  refined: boolean;
}

async function outcomeOf(
  seed: number,
  shape: (typeof SHAPES)[number],
  exact: Float64Array,
  grid: GridSpec,
): Promise<Outcome> {
  const job = layeredJob(seed, shape);
  const run = await solve({ ...job, grid, output: { wavefield: [] } });
  const { accuracy, solves } = run.record;
  const error = errorAgainst((await run.receivers()).data, exact);
  const refined = solves[0].grid.spacing.x * job.frequencies[0] < 1500 / 6.01;
  return { shape, error, estimate: accuracy?.[0].estimate ?? Number.NaN, refined };
}

function quantile(outcomes: Outcome[], share: number) {
  const errors = outcomes.map(({ error }) => 100 * error).sort((a, b) => a - b);
  return errors[Math.ceil(share * errors.length) - 1];
}

function honesty(name: string, outcomes: Outcome[]): Measurement[] {
  const worst = (ratio: (outcome: Outcome) => number) => Math.max(...outcomes.map(ratio));
  return [
    {
      name: `${name}: error over the estimate, or over 0.17%`,
      value: worst(({ error, estimate }) => error / Math.max(estimate, 0.005 / 3)),
      ...{ unit: 'x', atMost: 3, note: `${outcomes.length} models` },
    },
    {
      name: '  estimate over the error, or over 0.2%',
      value: worst(({ error, estimate }) => estimate / Math.max(error, 0.002)),
      unit: 'x',
      atMost: 5,
    },
  ];
}

export default async function (): Promise<Measurement[]> {
  const [usual, coarse, close]: Outcome[][] = [[], [], []];
  for (const [shape, count] of Object.entries(COUNTS) as [(typeof SHAPES)[number], number][]) {
    for (let model = 0; model < count; model++) {
      const seed = 1000 + usual.length;
      const exact = exactReceivers(layeredJob(seed, shape));
      usual.push(await outcomeOf(seed, shape, exact, {}));
      if (model >= count / SHARE) continue;
      coarse.push(await outcomeOf(seed, shape, exact, { pointsPerWavelength: 4.2 }));
      if (shape === '2D' && model < count / SHARE / 2)
        close.push(await outcomeOf(seed, shape, exact, { accuracy: 0.002 }));
    }
  }
  const percent = (holds: (outcome: Outcome) => boolean) => (100 * usual.filter(holds).length) / usual.length;
  return [
    {
      name: `Of ${usual.length} models, within 1%`,
      value: percent(({ error }) => error <= 0.01),
      unit: '%',
      atLeast: 98,
    },
    ...Object.keys(COUNTS).flatMap((shape): Measurement[] => {
      const own = usual.filter((outcome) => outcome.shape === shape);
      return [
        { name: `${shape}: median error`, value: quantile(own, 0.5), unit: '%', note: `${own.length} models` },
        { name: '  nine in ten within', value: quantile(own, 0.9), unit: '%' },
        { name: '  worst', value: quantile(own, 1), unit: '%', atMost: 2 },
      ];
    }),
    { name: 'Refined beyond 6 points per wavelength', value: percent(({ refined }) => refined), unit: '%' },
    ...honesty('Default', usual),
    ...honesty('4.2 points', coarse),
    {
      name: 'Worst error with an accuracy of 0.002',
      value: quantile(close, 1),
      unit: '%',
      atMost: 0.2,
      note: `${close.length} models`,
    },
  ];
}
