import { AXES } from '../../../engine/axes.ts';
import { type Boundaries, type Domain, FACES, type Face, type Point } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import { defaultInterval } from '../../../engine/signal/sweep.ts';
import { DEFAULT_PICTURES } from '../../pictures/available.ts';
import { gridRecord, type Xyz } from '../problem/geometry.ts';
import { lowBandWarnings, nearFieldWarnings } from '../problem/near-field.ts';
import { type Accuracy, gridAt, type OpenJob } from '../problem/open.ts';
import { wavefieldFormats } from '../problem/shots.ts';
import { fieldBytes } from './host-memory.ts';
import type { Resources } from './resources.ts';
import { fitsAt, type Schedule, type ScheduledFrequency } from './schedule.ts';
import { explainTooBig, type Fits } from './too-big.ts';

export interface GridPlan {
  frequency: number;
  spacing: Xyz;
  /** Every unknown, the absorbing layers included. */
  shape: Xyz;
  origin: Xyz;
  unknowns: number;
  pointsPerWavelength: number;
  /** How far the grid reaches beyond each face of the domain, in metres. */
  layers: Record<Face, number>;
  method: string;
  /** How many solves run side by side, and the threads that each one has. */
  sessions: number;
  threadsPerSession: number;
  peakMemoryBytes: number;
  /** A rough time for all of this frequency's solves. */
  seconds: number;
}

export interface Plan {
  /** Of the whole process. */
  peakMemoryBytes: number;
  /** `solver.maxMemory`, or what this machine has free. */
  availableMemoryBytes: number;
  /** When false, `solve` refuses the job, and the first warning says why. */
  fits: boolean;
  diskBytes: number;
  seconds: number;
  threads: number;
  domain: Domain;
  boundaries: Boundaries;
  damping: number;
  sources: Point[];
  /** Those of the first shot. */
  receivers: Point[];
  /** The longest spread, which is the length of the results' receiver axis. */
  channels: number;
  /** The sum of the spreads' lengths. */
  traces: number;
  /** The length of the results' source axis: fewer than the sources when some fire together. */
  shots: number;
  reciprocity: boolean;
  /** Linear systems to solve, over all frequencies. */
  solves: number;
  grids: GridPlan[];
  /** For each frequency. Absent where it is switched off, or would take long. */
  accuracy?: Accuracy[];
  warnings: string[];
  /** What was taken for granted in reading the files, such as their units. */
  assumptions: string[];
}

const RECORD_BYTES = 800;
const PICTURE_FILE_BYTES = 300_000;
const START_UP_SECONDS = 0.5;

function layersOf({ lattice, domain }: Grid): Record<Face, number> {
  const entries = AXES.flatMap((axis) => {
    const [from, to] = domain[axis] ?? [0, 0];
    const last = lattice.origin[axis] + (lattice.shape[axis] - 1) * lattice.spacing[axis];
    return [from - lattice.origin[axis], last - to].map((reach, side) => [FACES[axis][side], Math.max(0, reach)]);
  });
  return Object.fromEntries(entries);
}

function describeGrid({ frequency, grid, layout }: ScheduledFrequency): GridPlan {
  return {
    frequency,
    ...gridRecord(grid.lattice, grid.domain),
    unknowns: grid.unknowns,
    pointsPerWavelength: grid.pointsPerWavelength,
    layers: layersOf(grid),
    method: layout.solver.method,
    sessions: layout.sessions,
    threadsPerSession: layout.threadsPerSession,
    peakMemoryBytes: layout.memoryBytes,
    seconds: layout.seconds,
  };
}

function diskBytes(open: OpenJob, { sweep }: Schedule): number {
  const { job, shots, spreads, frequencies } = open;
  const formats = wavefieldFormats(job).length;
  const fields = sweep.map(({ grid }) => formats * fieldBytes(open, grid));
  // Receiver values and records are kept twice: in the journal, and in the files made from it.
  let perShot = fields.reduce((sum, bytes) => sum + bytes + 2 * (16 * spreads.channels + RECORD_BYTES), 0);
  if (job.time) {
    const interval = job.time.sampleInterval ?? defaultInterval(frequencies[frequencies.length - 1]);
    perShot += (spreads.traces / shots.length) * (240 + (4 * job.time.length) / interval);
    perShot += ((job.time.snapshots?.length ?? 0) * (fields.at(-1) ?? 0)) / 2;
  }
  const pictures = formats && Math.min(job.output?.pictures ?? DEFAULT_PICTURES, sweep.length * shots.length);
  return Math.ceil(shots.length * perShot + pictures * PICTURE_FILE_BYTES + 160 * (shots.length + spreads.listedCount));
}

type GridOf = (frequency: number) => Grid;

/** A sweep repeats a warning at each frequency with other numbers in it. One of each kind is enough. */
function gridWarnings(open: OpenJob, gridOf: GridOf): string[] {
  const kinds = new Map<string, Set<string>>();
  for (const warning of open.frequencies.flatMap((frequency) => gridOf(frequency).warnings)) {
    const kind = warning.replace(/[\d.]+/g, '#');
    kinds.set(kind, (kinds.get(kind) ?? new Set()).add(warning));
  }
  return [...kinds.values()].map((alike) => {
    const last = [...alike][alike.size - 1];
    return alike.size === 1 ? last : `${last} The same holds at ${alike.size - 1} more of the frequencies.`;
  });
}

/** Taken on the coarsest grid that matters. The lowest quarter of a wavelet's band carries little of a trace. */
function offsetWarnings(open: OpenJob, gridOf: GridOf): string[] {
  const rising = open.frequencies.toSorted((a, b) => a - b);
  const frequency = rising[open.job.time ? Math.floor(rising.length / 4) : 0];
  const warnings = nearFieldWarnings(open.nearestOffset, gridOf(frequency), frequency);
  return warnings.length > 0 || !open.job.time ? warnings : lowBandWarnings(open.nearestOffset, rising, gridOf);
}

function explainRefusal(open: OpenJob, resources: Resources, tooBig: ScheduledFrequency, inMemory: boolean): string {
  const fits: Fits = (job, available, frequency) => fitsAt(job, available, frequency, inMemory);
  const others =
    inMemory && fitsAt(open, resources, tooBig.frequency, false) ? ['write to a run folder with `out`'] : [];
  return explainTooBig(open, resources, tooBig, { subject: 'this job', fits, others });
}

/** The solves of the error estimate come first, in every process of a run, and may be its largest. */
export const peakWithTrials = ({ trials }: OpenJob, bytes: number): number => Math.max(bytes, trials?.memoryBytes ?? 0);

export function describePlan(open: OpenJob, resources: Resources, schedule: Schedule): Plan {
  const { sweep } = schedule;
  const [tooBig] = sweep.filter(({ layout }) => !layout.fits).sort((a, b) => b.frequency - a.frequency);
  // A shard warns of the whole job, of which it has planned only a part.
  const planned = new Map(sweep.map(({ frequency, grid }) => [frequency, grid]));
  const gridOf: GridOf = (frequency) => planned.get(frequency) ?? gridAt(open, frequency);
  const keepsNothing = open.spreads.traces === 0 && wavefieldFormats(open.job).length === 0;
  return {
    peakMemoryBytes: peakWithTrials(open, schedule.peakMemoryBytes),
    availableMemoryBytes: resources.budgetBytes,
    fits: !tooBig,
    diskBytes: diskBytes(open, schedule),
    seconds: START_UP_SECONDS + (open.trials?.seconds ?? 0) + schedule.seconds,
    threads: resources.threads,
    domain: open.domain,
    boundaries: open.boundaries,
    damping: open.damping,
    sources: open.sources.map(({ position: { x, y, z } }) => ({ x, y, z })),
    receivers: open.spreads.of(0).map(({ x, y, z }) => ({ x, y, z })),
    channels: open.spreads.channels,
    traces: open.spreads.traces,
    shots: open.shots.length,
    reciprocity: schedule.reciprocity,
    solves: sweep.reduce((sum, { shots }) => sum + shots, 0),
    grids: sweep.map(describeGrid),
    accuracy: open.accuracy,
    warnings: [
      ...(tooBig ? [explainRefusal(open, resources, tooBig, schedule.inMemory)] : []),
      ...open.warnings,
      ...gridWarnings(open, gridOf),
      ...offsetWarnings(open, gridOf),
      ...(keepsNothing ? ['The job has no receivers and keeps no wavefield, so it gives no values.'] : []),
    ],
    assumptions: open.assumptions,
  };
}
