/** Runs the papers' experiments, and sets our figures beside theirs. */
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../../engine/errors.ts';
import { type PlanOptions, resourcesOf } from '../../jobs/plan/resources.ts';
import { CHEN } from './chen.ts';
import { COLLECTED } from './collected.ts';
import { type Bench, type Experiment, type Figure, SIZES, type Size } from './experiment.ts';
import { KRYLOV } from './krylov.ts';
import { LOW_RANK } from './low-rank.ts';
import { MULTIGRID } from './multigrid.ts';
import { MULTILEVEL } from './multilevel.ts';
import { XU } from './xu.ts';

export const PAPERS: Record<string, string> = {
  chen: 'Chen (2025)',
  dwarka: 'Dwarka and Vuik (2022)',
  erlangga: 'Erlangga (2005)',
  riyanti: 'Riyanti et al. (2007)',
  'chen-cheng': 'Chen, Cheng et al. (2011)',
  elman: "Elman, Ernst and O'Leary (2001)",
  ye: 'Ye, Xi and Saad (2021)',
  'saad-wu': 'Saad and Wu (1996)',
  'frank-vuik': 'Frank and Vuik (2001)',
  zheng: 'Zheng, Xi and Saad',
  'li-saad': 'Li and Saad (2017)',
  xu: 'Xu (2023)',
  beddig: 'Beddig (2024)',
  'aldaas-jolivet': 'Al Daas, Jolivet and Scott (2022)',
  'aldaas-rees': 'Al Daas, Rees and Scott (2021)',
  franceschini: 'Franceschini et al. (2018)',
  bollhoefer: 'Bollhoefer and Mehrmann',
  ploeg: 'van der Ploeg (1994)',
  maclachlan: 'MacLachlan and Saad (2006)',
};

const EXPERIMENTS = Object.keys(PAPERS).flatMap((paper) =>
  [...CHEN, ...KRYLOV, ...MULTIGRID, ...LOW_RANK, ...XU, ...COLLECTED, ...MULTILEVEL].filter(
    (each) => each.paper === paper,
  ),
);

export interface Row extends Figure, Pick<Experiment, 'paper' | 'table' | 'setting' | 'size'> {
  /** Null where it was not run, or did not converge. */
  ours: number | null;
  /** `explained` lies outside its range for a known reason, which is then in `explanation`. */
  verdict: 'matches' | 'explained' | 'differs' | 'not run';
}

/** Each choice is a paper, or one of its tables as in chen:5.13. None chooses all. */
export function chooseExperiments(choices: string[], upTo: Size = 'large'): Experiment[] {
  const isChosen = (choice: string, { paper, table }: Experiment): boolean =>
    choice === paper || choice === `${paper}:${table}`;
  const unknown = choices.find((choice) => !EXPERIMENTS.some((experiment) => isChosen(choice, experiment)));
  if (unknown !== undefined) {
    const tables = new Set(EXPERIMENTS.map(({ paper, table }) => (table ? `${paper}:${table}` : paper)));
    throw new InputError(
      `There is no table ${JSON.stringify(unknown)}. Choose a paper, or one of: ${[...tables].join(', ')}.`,
    );
  }
  const chosen = EXPERIMENTS.filter(
    (experiment) =>
      SIZES.indexOf(experiment.size) <= SIZES.indexOf(upTo) &&
      (choices.length === 0 || choices.some((choice) => isChosen(choice, experiment))),
  );
  if (chosen.length === 0)
    throw new InputError(`Every row of ${choices.join(', ')} is larger than "${upTo}". Allow a larger size.`);
  return chosen;
}

async function rowsOf({ paper, table, setting, size, figures, run }: Experiment, bench: Bench): Promise<Row[]> {
  const place = { paper, table, setting, size };
  try {
    const values = await run(bench);
    return figures.map(({ explanation, ...figure }, i): Row => {
      const ours = Number.isFinite(values[i]) ? values[i] : null;
      const row = { ...place, ...figure, ours };
      if (ours !== null && ours >= figure.range[0] && ours <= figure.range[1]) return { ...row, verdict: 'matches' };
      return ours !== null && explanation
        ? { ...row, verdict: 'explained', explanation }
        : { ...row, verdict: 'differs' };
    });
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    return figures.map((figure) => ({
      ...place,
      ...figure,
      ours: null,
      verdict: 'not run',
      explanation: cause.message,
    }));
  }
}

export async function* reproduce(
  experiments: Experiment[],
  options: PlanOptions & Pick<Bench, 'signal' | 'matrices'> = {},
): AsyncGenerator<Row> {
  const bench = { ...resourcesOf(options, {}), signal: options.signal, matrices: options.matrices };
  for (const experiment of experiments) {
    // Rows on sparse matrices compute on this thread, so a Ctrl-C is heard only between them.
    await setImmediate();
    options.signal?.throwIfAborted();
    yield* await rowsOf(experiment, bench);
  }
}
