import type { Schedule } from '../plan/schedule.ts';
import type { OpenJob } from '../problem/open.ts';
import { resolvedJob } from '../problem/resolved.ts';
import type { Plan, RunRecord, SolveRecord } from '../types.ts';

/** What is known of a run before any solve. With the ledger, it is all that its files are made from. */
export interface RunHeader extends Omit<RunRecord, 'formatVersion' | 'status' | 'solves' | 'files'> {
  reciprocity: boolean;
  solvesPerFrequency: number;
}

export function headerOf(open: OpenJob, schedule: Schedule, plan: Plan): RunHeader {
  return {
    job: resolvedJob(open),
    backend: schedule.steps[0]?.layout.solver.backend ?? 'none',
    threads: plan.threads,
    frequencies: open.frequencies,
    damping: open.damping,
    shots: open.shots,
    map: open.opened.map,
    warnings: plan.warnings,
    assumptions: plan.assumptions,
    reciprocity: schedule.reciprocity,
    solvesPerFrequency: schedule.solvesPerFrequency,
  };
}

/** Each shot's values come from all the solves of its frequency, so it is as good as the worst of them. */
function shotsFromReciprocal({ shots, solvesPerFrequency }: RunHeader, made: SolveRecord[]): SolveRecord[] {
  const byFrequency = new Map<number, SolveRecord[]>();
  for (const solve of made) {
    if (!byFrequency.has(solve.frequencyIndex)) byFrequency.set(solve.frequencyIndex, []);
    byFrequency.get(solve.frequencyIndex)?.push(solve);
  }
  const badness = ({ converged, residual }: SolveRecord): number =>
    converged ? (residual ?? 0) : 1 + (residual ?? Infinity);
  return [...byFrequency.values()]
    .filter((group) => group.length === solvesPerFrequency)
    .flatMap((group) => {
      const worst = group.reduce((a, b) => (badness(b) > badness(a) ? b : a));
      const share = (key: 'seconds' | 'sweeps'): number =>
        Number((group.reduce((sum, solve) => sum + solve[key], 0) / shots.length).toPrecision(4));
      const common = { ...worst, seconds: share('seconds'), sweeps: share('sweeps'), history: [] };
      return shots.map((_, source) => ({ ...common, source }));
    });
}

export function recordOf(header: RunHeader, stored: ReadonlyMap<number, SolveRecord>): RunRecord {
  const { reciprocity, solvesPerFrequency, ...known } = header;
  const made = [...stored.values()].sort((a, b) => a.frequencyIndex - b.frequencyIndex || a.source - b.source);
  const backends = new Set(made.flatMap(({ backend }) => backend ?? []));
  const isWhole = made.length === solvesPerFrequency * header.frequencies.length;
  return {
    formatVersion: 1,
    status: !isWhole ? 'incomplete' : made.every(({ converged }) => converged) ? 'complete' : 'unconverged',
    ...known,
    backend: [...backends].sort().join('+') || header.backend,
    files: {},
    solves: reciprocity ? shotsFromReciprocal(header, made) : made,
    ...(reciprocity && { reciprocalSolves: made }),
  };
}
