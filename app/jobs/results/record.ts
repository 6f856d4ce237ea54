import { countOf, formatHertz, formatSeconds } from '../../../engine/format.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { MapPlacement } from '../../../models/common/map-placement.ts';
import type { Plan } from '../plan/describe.ts';
import type { Schedule } from '../plan/schedule.ts';
import type { GridRecord } from '../problem/geometry.ts';
import type { Accuracy, OpenJob } from '../problem/open.ts';
import { type ResolvedJob, resolvedJob } from '../problem/resolved.ts';

export interface SolveRecord {
  frequency: number;
  frequencyIndex: number;
  /** The index on the source axis of the receiver values. */
  source: number;
  converged: boolean;
  iterations: number;
  /** The true relative residual; null when the solve broke down. */
  residual: number | null;
  seconds: number;
  /** The solver's grid cut to the domain, on which the wavefield lies. */
  grid: GridRecord;
  /** From a format to a path in the run folder. `png` is the picture of slices. */
  files: Record<string, string>;
  method: string;
  /** 2 with the column fit. Solves of version 1, which a resumed run may hold, are often several percent off. */
  schemeVersion?: number;
  /** Absent when the solver never started. */
  backend?: string;
  /** Of the whole grid, the absorbing layers included. */
  unknowns: number;
  levels: number;
  sweeps: number;
  history: number[];
  notes: string[];
  /** Why the solve gave no values. Its receivers are NaN. */
  error?: string;
}

export interface RunRecord {
  formatVersion: 1;
  /** `unconverged`: every solve was tried and some missed the tolerance. `incomplete`: some are still to do. */
  status: 'complete' | 'unconverged' | 'incomplete';
  job: ResolvedJob;
  backend: string;
  threads: number;
  frequencies: number[];
  damping: number;
  /** For each index on the source axis, the indices in `job.sources` that fire. */
  shots: number[][];
  /** Where the model lies on the map, if its file says. */
  map?: MapPlacement;
  /** The nodes of vp, if it has any, so that exports need none of the model's files. */
  modelLattice?: Lattice;
  /** For each frequency. Absent where `grid.accuracy` is false, and from runs of the first release. */
  accuracy?: Accuracy[];
  /** By frequency, then source. Solves still to do are left out. */
  solves: SolveRecord[];
  /** Under reciprocity, the solves that were made, with `source` a receiver's index. `solves` gives the worst of them. */
  reciprocalSolves?: SolveRecord[];
  /** Products of the whole run, as paths in the folder: `receivers`, and with `time`, `gathers`. */
  files: Record<string, string>;
  snapshots?: { source: number; time: number; grid: GridRecord; files: Record<string, string> }[];
  warnings: string[];
  assumptions: string[];
}

/** What is known of a run before any solve. With the ledger, it is all that its files are made from. */
export interface RunHeader extends Omit<RunRecord, 'formatVersion' | 'status' | 'solves' | 'files'> {
  reciprocity: boolean;
  solvesPerFrequency: number;
}

/** What every kind of run says of its job and of the machine. */
export function runFacts(
  open: OpenJob,
  backend: string,
  threads: number,
): Pick<RunRecord, 'job' | 'backend' | 'threads' | 'frequencies' | 'damping' | 'shots' | 'map' | 'accuracy'> {
  const { frequencies, damping, shots, opened } = open;
  return {
    job: resolvedJob(open),
    backend,
    threads,
    frequencies,
    damping,
    shots,
    map: opened.map,
    accuracy: open.accuracy,
  };
}

export function headerOf(open: OpenJob, schedule: Schedule, plan: Plan): RunHeader {
  return {
    ...runFacts(open, schedule.sweep[0]?.layout.solver.backend ?? 'none', plan.threads),
    modelLattice: open.opened.lattice,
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

export const SCHEME_VERSION = 2;

/** The estimate is of today's scheme, so it says nothing of a frequency that holds solves of the earlier one. */
function withEarlierScheme(
  { accuracy, warnings }: RunHeader,
  made: SolveRecord[],
): Pick<RunRecord, 'accuracy' | 'warnings'> {
  const earlier = made.filter(({ schemeVersion }) => schemeVersion !== SCHEME_VERSION);
  if (earlier.length === 0) return { accuracy, warnings };
  const frequencies = new Set(earlier.map(({ frequency }) => frequency));
  const method = 'none: it holds solves of the earlier scheme';
  return {
    accuracy: accuracy?.map((entry) =>
      frequencies.has(entry.frequency) ? { frequency: entry.frequency, estimate: null, method } : entry,
    ),
    warnings: [
      ...warnings,
      `${countOf(earlier.length, 'solve')} of this run came from the earlier scheme (schemeVersion 1), which can be several percent off. Add --overwrite to solve them again.`,
    ],
  };
}

export function recordOf(header: RunHeader, stored: ReadonlyMap<number, SolveRecord>): RunRecord {
  const { reciprocity, solvesPerFrequency, ...known } = header;
  const made = [...stored.values()]
    .map((solve) => ({ ...solve, schemeVersion: solve.schemeVersion ?? 1 }))
    .sort((a, b) => a.frequencyIndex - b.frequencyIndex || a.source - b.source);
  const backends = new Set(made.flatMap(({ backend }) => backend ?? []));
  const isWhole = made.length === solvesPerFrequency * header.frequencies.length;
  return {
    formatVersion: 1,
    status: !isWhole ? 'incomplete' : made.every(({ converged }) => converged) ? 'complete' : 'unconverged',
    ...known,
    ...withEarlierScheme(header, made),
    backend: [...backends].sort().join('+') || header.backend,
    files: {},
    solves: reciprocity ? shotsFromReciprocal(header, made) : made,
    ...(reciprocity && { reciprocalSolves: made }),
  };
}

export const nameSolve = (
  { frequency, source }: Pick<SolveRecord, 'frequency' | 'source'>,
  reciprocal: boolean,
): string => `${formatHertz(frequency)}, ${reciprocal ? 'receiver' : 'source'} ${source}`;

export function describeOutcome({ converged, iterations, residual, seconds, error }: SolveRecord): string {
  if (error) return `FAILED: ${error}`;
  const figures = `${countOf(iterations, 'iteration')}, residual ${residual?.toExponential(1) ?? 'not finite'}`;
  return `${converged ? '' : 'NOT CONVERGED after '}${figures}, ${formatSeconds(seconds)}`;
}

export const describeMiss = (solve: SolveRecord, record: RunRecord): string =>
  [`${nameSolve(solve, Boolean(record.reciprocalSolves))}: ${describeOutcome(solve)}.`, ...solve.notes].join(' ');
