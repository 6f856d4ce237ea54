import type { Grid } from '../../../engine/grid/grid.ts';
import { gridAt, type OpenJob } from '../problem/open.ts';
import { stationsToSolve } from '../problem/shots.ts';
import type { Stations } from '../problem/stations.ts';
import { fieldBytes, hostBytes } from './host-memory.ts';
import { chooseLayout, type Demand, type Layout, layoutWith } from './layout.ts';
import { type Resources, type Shard, shardRange } from './resources.ts';

/** All that is decided about one frequency before it is run. The runner decides nothing again. */
export interface FrequencyPlan {
  frequencyIndex: number;
  frequency: number;
  grid: Grid;
  /** How many solves share the set-up. */
  shots: number;
  layout: Layout;
  /** Runs on one thread, beside other frequencies. */
  narrow: boolean;
}

/** Its solves are those from `first` up to, but not including, `end`. */
export interface ScheduledFrequency extends FrequencyPlan {
  first: number;
  end: number;
}

export interface Schedule {
  /** Nothing is written, so every result stays in memory. */
  inMemory: boolean;
  reciprocity: boolean;
  /** Present under reciprocity. */
  stations?: Stations;
  /** The shots, or under reciprocity the stations. Task t is solve t % n of frequency floor(t / n). */
  solvesPerFrequency: number;
  sweep: ScheduledFrequency[];
  peakMemoryBytes: number;
  seconds: number;
}

interface ScheduleOptions {
  shard?: Shard;
  /** Nothing is written, so every result stays in memory. */
  inMemory?: boolean;
}

/** Frequencies run side by side only while the last of them cannot leave the other threads idle for long. */
const FREQUENCIES_PER_LANE = 2;
const MOST_NARROW_UNKNOWNS = 1e6;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

export function scheduleOf(open: OpenJob, resources: Resources, options: ScheduleOptions = {}): Schedule {
  const stations = stationsToSolve(open);
  const reciprocity = stations !== undefined;
  const perFrequency = stations?.receivers.length ?? open.shots.length;
  const [from, to] = shardRange(perFrequency * open.frequencies.length, options.shard);
  const shares = open.frequencies
    .map((frequency, frequencyIndex) => {
      const [first, end] = [from, to].map((task) => task - frequencyIndex * perFrequency);
      return { frequency, frequencyIndex, first: Math.max(0, first), end: Math.min(perFrequency, end) };
    })
    .filter(({ first, end }) => first < end)
    .map((share) => ({ ...share, shots: share.end - share.first, grid: gridAt(open, share.frequency) }));
  const grids = shares.map(({ grid }) => grid);
  const host = hostBytes(open, grids, { reciprocity, inMemory: options.inMemory, threads: resources.threads });
  const demandOf = ({ shots, grid }: (typeof shares)[number]): Demand => ({
    ...resources,
    shots,
    fieldBytes: fieldBytes(open, grid),
    hostBytes: host,
  });

  const lanes = resources.threads;
  const laneBudget = host + (resources.budgetBytes - host) / lanes;
  const wide = shares.map((share): ScheduledFrequency => {
    return { ...share, layout: chooseLayout(share.grid, open.settings, demandOf(share)), narrow: false };
  });
  const mixed = wide.map((planned): ScheduledFrequency => {
    if (lanes === 1 || planned.grid.unknowns > MOST_NARROW_UNKNOWNS) return planned;
    const layout = layoutWith(
      planned.grid,
      open.settings,
      { ...demandOf(planned), threads: 1, budgetBytes: laneBudget },
      1,
    );
    return layout.fits ? { ...planned, layout, narrow: true } : planned;
  });
  const hasEnough = mixed.filter(({ narrow }) => narrow).length >= FREQUENCIES_PER_LANE * lanes;
  const sweep = hasEnough && secondsOf(mixed, lanes) < secondsOf(wide, lanes) ? mixed : wide;

  const narrowBytes = sweep.filter(({ narrow }) => narrow).map(({ layout }) => layout.memoryBytes - host);
  const lanesPeak = host + sum(narrowBytes.sort((a, b) => b - a).slice(0, lanes));
  return {
    inMemory: options.inMemory ?? false,
    reciprocity,
    stations,
    solvesPerFrequency: perFrequency,
    sweep,
    peakMemoryBytes: sweep.reduce((peak, { layout }) => Math.max(peak, layout.memoryBytes), lanesPeak),
    seconds: secondsOf(sweep, lanes),
  };
}

/** Whether a run would fit at one frequency, while it holds what it keeps of all of them. */
export function fitsAt(open: OpenJob, resources: Resources, frequency: number, inMemory: boolean): boolean {
  const [grid, stations] = [gridAt(open, frequency), stationsToSolve(open)];
  const grids = open.frequencies.map(() => grid);
  const host = hostBytes(open, grids, { reciprocity: stations !== undefined, inMemory, threads: resources.threads });
  const shots = stations?.receivers.length ?? open.shots.length;
  return layoutWith(
    grid,
    open.settings,
    { ...resources, shots, fieldBytes: fieldBytes(open, grid), hostBytes: host },
    1,
  ).fits;
}

function secondsOf(sweep: ScheduledFrequency[], lanes: number): number {
  const times = (narrow: boolean): number[] =>
    sweep.filter((planned) => planned.narrow === narrow).map(({ layout }) => layout.seconds);
  return sum(times(false)) + times(true).reduce((most, seconds) => Math.max(most, seconds), sum(times(true)) / lanes);
}
