/** The methods that a comparison runs, as a user names them. */
import { z } from 'zod';
import { InputError } from '../../../engine/errors.ts';
import { type GridSpec, gridSchema } from '../../jobs/schema/grid.ts';
import { parseNamed, splitAt } from '../../jobs/schema/named-settings.ts';
import { explainIssues } from '../../jobs/schema/problems.ts';
import { type SolverSpec, solverSchema } from '../../jobs/schema/solver.ts';

export interface Contender {
  name: string;
  solver: SolverSpec;
  /** Changes to the job's grid. */
  grid: GridSpec;
}

const F_CYCLE: SolverSpec = { method: 'cslp', inverse: 'f-cycle', interpolation: 'erlangga' };

/** Each method of a job by its own name, and each paper's configuration by its author's. */
export const PRESETS: Record<string, SolverSpec> = {
  ...Object.fromEntries(solverSchema.shape.method.unwrap().options.map((method) => [method, { method }])),
  'madp-v3': { method: 'madp', variant: 'madp-v3' },
  'dwarka-vuik': { method: 'madp', variant: 'small-shift' },
  polynomial: { method: 'cslp', inverse: 'polynomial' },
  erlangga: F_CYCLE,
  riyanti: { ...F_CYCLE, smoother: 'line' },
  'chen-cheng': { method: 'cslp', inverse: 'full-multigrid', sweeps: 2, interpolation: 'chen-cheng' },
  elman: { method: 'cslp', smoother: 'gmres' },
};

const changesSchema = z.strictObject({ solver: solverSchema, grid: gridSchema });

function parseContender(name: string): Contender {
  const { name: preset, entries } = parseNamed(name, 'cslp:krylov=idr');
  if (!Object.hasOwn(PRESETS, preset)) {
    throw new InputError(
      `There is no method ${JSON.stringify(preset)}. Choose from: ${Object.keys(PRESETS).join(', ')}.`,
    );
  }
  const ofGrid = ([key]: [string, unknown]): boolean => Object.hasOwn(gridSchema.shape, key);
  const parsed = changesSchema.safeParse(
    {
      solver: { ...PRESETS[preset], ...Object.fromEntries(entries.filter((entry) => !ofGrid(entry))) },
      grid: Object.fromEntries(entries.filter(ofGrid)),
    },
    { reportInput: true },
  );
  if (parsed.success) return { name, ...parsed.data };
  throw new InputError(
    `In the method ${JSON.stringify(name)}: ${explainIssues(changesSchema, parsed.error.issues)[0].message}`,
  );
}

/** Each is NAME or NAME:KEY=VALUE:..., with keys of a job's `solver` or `grid`. Commas separate methods too. */
export const parseContenders = (texts: string[]): Contender[] =>
  texts.flatMap((text) => splitAt(text, ',')).map(parseContender);
