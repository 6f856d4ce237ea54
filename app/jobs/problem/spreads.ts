import type { Point } from '../../../engine/grid/geometry.ts';
import type { DirectedPoint } from '../../../engine/grid/points.ts';
import type { Component } from '../../../models/stations/station.ts';
import type { Xyz } from './geometry.ts';

interface Labels {
  name?: string;
  /** Pressure unless given. */
  component?: Component;
}

export type Receiver = Point & Labels;
export type ListedReceiver = Xyz & Labels & { relativeTo?: 'source' };

/** The points of a job, one by one, as a run records them. */
export interface ListedSurvey {
  sources: (Xyz & { receivers?: ListedReceiver[] })[];
  receivers: ListedReceiver[];
}

const DIRECTIONS = { vx: { x: 1, y: 0, z: 0 }, vy: { x: 0, y: 1, z: 0 }, vz: { x: 0, y: 0, z: 1 } };

export const isVelocity = ({ component = 'p' }: Labels): boolean => component !== 'p';

/** What the engine reads for a receiver. */
export const sensorOf = ({ x, y, z, component = 'p' }: Receiver): DirectedPoint =>
  component === 'p' ? { x, y, z } : { x, y, z, direction: DIRECTIONS[component] };

/** Rounded to a nanometre, so that shots which pass over one place agree on it. */
const shifted = (offset: number, from: number): number => Math.round((offset + from) * 1e9) / 1e9;

/** A receiver where it lies for a source. One that needs no change is not copied, since there may be millions. */
export function towedBy<R extends ListedReceiver>(listed: R, source: Xyz): Omit<R, 'relativeTo'> & Point {
  const { x, y = 0, z } = listed;
  if (!listed.relativeTo) return listed.y === undefined ? { ...listed, x, y, z } : (listed as R & Point);
  const { relativeTo: _, ...receiver } = listed;
  return { ...receiver, x: shifted(x, source.x), y: shifted(y, source.y ?? 0), z };
}

/**
 * The receivers that record each shot. Data are indexed [frequency, shot, channel], where a channel is a place in the
 * shot's own spread. Rows are padded with NaN to the longest spread. A spread that moves is listed only when asked for.
 */
export class Spreads {
  readonly listed: ListedSurvey;
  /** The length of the longest spread. */
  readonly channels: number;
  /** The sum of the spreads' lengths. */
  readonly traces: number;
  /** The spread of every shot, if they share one that stays put. */
  readonly fixed?: Receiver[];
  readonly #shots: number[][];

  constructor(listed: ListedSurvey, shots: number[][]) {
    this.listed = listed;
    this.#shots = shots;
    const counts = shots.map((_, shot) => this.countOf(shot));
    this.channels = counts.reduce((most, count) => Math.max(most, count), 0);
    this.traces = counts.reduce((sum, count) => sum + count, 0);
    const moves = listed.receivers.some(({ relativeTo }) => relativeTo);
    if (!moves && shots.every((_, shot) => !this.#sourceOf(shot).receivers)) this.fixed = this.of(0);
  }

  get shots(): number {
    return this.#shots.length;
  }

  /** How many receivers are held one by one. */
  get listedCount(): number {
    return this.listed.sources.reduce(
      (sum, { receivers = [] }) => sum + receivers.length,
      this.listed.receivers.length,
    );
  }

  get hasVelocities(): boolean {
    const { sources, receivers } = this.listed;
    return receivers.some(isVelocity) || sources.some((source) => source.receivers?.some(isVelocity));
  }

  countOf(shot: number): number {
    return (this.#sourceOf(shot).receivers ?? this.listed.receivers).length;
  }

  of(shot: number): Receiver[] {
    const source = this.#sourceOf(shot);
    return this.fixed ?? (source.receivers ?? this.listed.receivers).map((receiver) => towedBy(receiver, source));
  }

  /** The receivers of every shot in turn; those of a fixed spread once. */
  *receivers(): Generator<Receiver> {
    for (let shot = 0; shot < (this.fixed ? 1 : this.shots); shot++) yield* this.of(shot);
  }

  /** A shot of several sources stands at the first of them. */
  #sourceOf(shot: number): ListedSurvey['sources'][number] {
    return this.listed.sources[this.#shots[shot][0]];
  }
}

const known = new WeakMap<ListedSurvey, Spreads>();

/** The spreads of a run's or an inversion's record. */
export function spreadsOf({ job, shots }: { job: ListedSurvey; shots: number[][] }): Spreads {
  const spreads = known.get(job) ?? new Spreads(job, shots);
  known.set(job, spreads);
  return spreads;
}

/** The receivers of one shot of a run, in the order of its values. */
export const spreadOf = (record: Parameters<typeof spreadsOf>[0], shot: number): Receiver[] =>
  spreadsOf(record).of(shot);
