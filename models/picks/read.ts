import { basename } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import { countOf, formatCount, roundTo } from '../../engine/format.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import { medianOf, type Picks, rangeOf } from '../../engine/tomography/picks.ts';
import { distanceBetween } from '../../engine/traveltime/ground.ts';
import { LIMITS } from '../common/limits.ts';
import { emptyNotes, type Notes } from '../common/notes.ts';
import { readTextFile } from '../formats/text/decode.ts';
import type { ListedPick, Listing, PickOptions, Reading } from './listing.ts';
import { looksLikeSgt, readSgt } from './sgt.ts';
import { readPickTable } from './table.ts';

export interface ReadPicks {
  picks: Picks;
  /** Every file that was read. */
  files: string[];
  notes: Notes;
}

const DEFAULT_ERROR = 1e-3;
const LEAST_PICKS = 3;
/** Stations that stray from a straight line by less than this share of its length make a section. */
const CROOKED = 0.03;
/** In m/s. A typical pick outside this range has its time or its positions in another unit. */
const PLAUSIBLE = [30, 30_000];
/** No first arrival takes this many times as long as the typical speed needs for the longest offset. */
const LATE = 20;

const offsetOf = ({ source, receiver }: ListedPick): number => distanceBetween(source, receiver);

/** Some pickers mark a dead trace with a time such as 9999, far later than a wave can take across the whole survey. */
function withoutPlaceholders(picks: ListedPick[], speed: number, { file, notes }: Reading): ListedPick[] {
  const latest = (LATE * rangeOf(picks.map(offsetOf))[1]) / speed;
  const kept = picks.filter(({ time }) => time <= latest);
  if (kept.length < picks.length) {
    const late = countOf(picks.length - kept.length, 'pick has', 'picks have');
    notes.warnings.push(
      `In ${file}, ${late} a time of over ${roundTo(latest, 2)} s, which is too late for a first arrival. Such picks are left out.`,
    );
  }
  return kept;
}

/** Pickers mark a dead trace with a time of zero or less. Next to the source, such a time is only imprecise. */
function livePicks(all: ListedPick[], reading: Reading): ListedPick[] {
  const { file, notes } = reading;
  const near = 0.01 * rangeOf(all.map(offsetOf))[1];
  const live = all.filter((pick) => pick.time > 0 || offsetOf(pick) <= near);
  if (live.length < all.length) {
    const dead = countOf(all.length - live.length, 'pick has', 'picks have');
    notes.warnings.push(`In ${file}, ${dead} a time of zero or less away from the source. Such picks are left out.`);
  }
  const speeds = live.map((pick) => offsetOf(pick) / pick.time).filter((speed) => speed > 0 && speed < Infinity);
  if (speeds.length < LEAST_PICKS) {
    throw new InputError(
      `${file} has ${countOf(speeds.length, 'pick')} with a positive time and offset, and tomography needs ${LEAST_PICKS} or more. Check the times and the stations' positions.`,
    );
  }
  const speed = medianOf(speeds);
  if (speed >= PLAUSIBLE[0] && speed <= PLAUSIBLE[1]) return withoutPlaceholders(live, speed, reading);
  const remedy =
    speed < PLAUSIBLE[0]
      ? 'If the times are in milliseconds, set the time unit to ms (--time-unit ms). Positions'
      : 'Check the unit of the times. Positions';
  throw new InputError(
    `The picks of ${file} travel at about ${roundTo(speed, 2)} m/s, which no ground does. ${remedy} must be in metres.`,
  );
}

/** Where the stations lie along one line, the function that puts them on a section. */
function sectionOf(stations: Point[], { options, notes }: Reading): ((point: Point) => Point) | undefined {
  if (options.dimensions === 3) return undefined;
  const spanOf = (along: (point: Point) => number): number => {
    const [from, to] = rangeOf(stations.map(along));
    return to - from;
  };
  const width = spanOf(({ y }) => y);
  if (width <= CROOKED * spanOf(({ x }) => x)) {
    if (width > 0) notes.assumptions.push(`The stations' y varies by only ${roundTo(width)} m, and is ignored.`);
    return ({ x, z }) => ({ x, y: 0, z });
  }
  const mean = (term: (point: Point) => number): number =>
    stations.reduce((sum, point) => sum + term(point), 0) / stations.length;
  const [cx, cy] = [mean(({ x }) => x), mean(({ y }) => y)];
  const angle =
    Math.atan2(
      2 * mean(({ x, y }) => (x - cx) * (y - cy)),
      mean(({ x, y }) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  const along = ({ x, y }: Point): number => (x - cx) * Math.cos(angle) + (y - cy) * Math.sin(angle);
  const across = ({ x, y }: Point): number => (y - cy) * Math.cos(angle) - (x - cx) * Math.sin(angle);
  if (options.dimensions !== 2 && spanOf(across) > CROOKED * spanOf(along)) return undefined;
  const first = stations.reduce((a, b) => (along(b) < along(a) ? b : a));
  notes.assumptions.push(
    `The stations lie along a line, so x is the distance along it from x = ${roundTo(first.x, 10)}, y = ${roundTo(first.y, 10)} m.`,
  );
  return (point) => ({ x: along(point) - along(first), y: 0, z: point.z });
}

function errorsOf(picks: ListedPick[], { file, options, notes }: Reading): Float64Array {
  const given = picks.flatMap(({ error }) => error ?? []);
  const usual = given.length ? medianOf(given) : DEFAULT_ERROR;
  if (options.error === undefined && given.length < picks.length) {
    const which = given.length ? `for ${countOf(picks.length - given.length, 'pick')}` : 'for its picks';
    notes.assumptions.push(`${file} gives no error ${which}, so ${roundTo(1000 * usual)} ms is taken.`);
  }
  const errors = Float64Array.from(picks, ({ error }) => options.error ?? error ?? usual);
  const [error, time] = [medianOf([...errors]), medianOf(picks.map((pick) => pick.time))];
  if (error > time / 2) {
    notes.warnings.push(
      `The picks' errors, about ${roundTo(1000 * error, 2)} ms, are so large beside their times, about ${roundTo(1000 * time, 2)} ms, that almost any model fits. Check their unit, or set the error in seconds (--error).`,
    );
  }
  return errors;
}

function gather(listing: Listing, reading: Reading): Picks {
  if (listing.picks.length > LIMITS.points)
    throw new InputError(
      `${reading.file} has over ${formatCount(LIMITS.points)} picks. Thin them out, or split the survey.`,
    );
  const picks = livePicks(listing.picks, reading);
  const numbered = (role: 'source' | 'receiver'): [Point[], Int32Array] => {
    const used = new Set(picks.map((pick) => pick[role]));
    const points = [...new Set([...listing.stations.filter((station) => used.has(station)), ...used])];
    const indices = new Map(points.map((point, index) => [point, index]));
    return [points, Int32Array.from(picks, (pick) => indices.get(pick[role]) ?? 0)];
  };
  const [[sources, source], [receivers, receiver]] = [numbered('source'), numbered('receiver')];
  const used = new Set([...sources, ...receivers]);
  const idle = listing.stations.filter((station) => !used.has(station));
  const project = sectionOf([...used], reading);
  const placed = (points: Point[]): Point[] => (project ? points.map(project) : points);
  return {
    dimensions: project ? 2 : 3,
    sources: placed(sources),
    receivers: placed(receivers),
    idle: placed(idle),
    source,
    receiver,
    times: Float64Array.from(picks, ({ time }) => time),
    errors: errorsOf(picks, reading),
  };
}

/** First-arrival picks from an .sgt file, or from a table and its station files. */
export function readPicks(path: string, options: PickOptions = {}): ReadPicks {
  const reading = { file: basename(path), options, notes: emptyNotes() };
  const text = readTextFile(path);
  const isSgt = /\.sgt$/i.test(path) || looksLikeSgt(text);
  if (isSgt && (options.sources || options.receivers))
    throw new InputError(`${reading.file} lists its own stations. Leave out the station files.`);
  const listing = isSgt ? { ...readSgt(text, reading), files: [] } : readPickTable(path, text, reading);
  return { picks: gather(listing, reading), files: [path, ...listing.files], notes: reading.notes };
}
