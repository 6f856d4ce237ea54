// Which shot and channel of a survey each recorded trace belongs to.
import { InputError } from '../../../engine/errors.ts';
import { countOf, roundTo } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { fromMap, type MapPlacement, MODEL_FRAME } from '../../../models/common/map-placement.ts';
import type { Component } from '../../../models/stations/station.ts';
import { MATCHING_METRES, type Match, nearestAmong } from '../../jobs/problem/nearest.ts';
import { isVelocity, type Receiver } from '../../jobs/problem/spreads.ts';
import { stationKey } from '../../jobs/problem/stations.ts';
import type { TracesSpec } from '../../jobs/schema/traces.ts';
import type { TraceGrid } from './conditioning.ts';
import { type Place, receiversByShot, type TraceGeometry } from './trace-geometry.ts';

/** It may have a spread of its own, as in a job. */
export type RecordedSource = Point & { name?: string; receivers?: Receiver[] };

export interface Wanted {
  /** The points to match traces to. Unless given, those in the file in the order of first use. */
  sources?: RecordedSource[];
  receivers?: Receiver[];
  /** Where the receivers are the file's, gives each source those of its own traces, with all their components. */
  perShot?: boolean;
  /** Where the receivers are the file's, keeps to this. By default pressure, if the file has any. */
  component?: Component;
  map?: MapPlacement;
  /** The elevation of z = 0, where the headers hold elevations. */
  datum?: number;
}

/** A point of the job that the file contradicts. A source has no channel, and a fixed receiver no shot. */
export interface Difference {
  shot?: number;
  channel?: number;
  isOfDepth: boolean;
  message: string;
}

export interface Matched extends TraceGrid {
  /** The spread of every shot, if they share one. */
  fixed?: Receiver[];
  /** For each trace of the file, shot * channels + channel, or -1. */
  slots: Int32Array;
  differences: Difference[];
}

/** Places that are this much further from a point than the nearest are not that point. */
const SLACK = 0.01;
/** In metres: a trace that names its component goes before one that does not. */
const PENALTIES = { likely: 0.1, unlikely: 0.2 };

type Finder = (place: Place) => Match | undefined;

function byPosition(points: Receiver[]): Finder {
  const nearest = nearestAmong(points);
  return (place) =>
    nearest(place, (index) => {
      const { component = 'p' } = points[index];
      if (place.component || !place.likelyComponent) return component === (place.component ?? component) ? 0 : Infinity;
      return component === place.likelyComponent ? PENALTIES.likely : PENALTIES.unlikely;
    });
}

/** A station is the point of that name or, where no name is a number, the point of that number counted from 1. */
function byStation(points: Receiver[]): Finder {
  const named = new Map(points.map(({ name }, index) => [Number(name), index]));
  named.delete(Number.NaN);
  return ({ name }) => {
    const index = named.size > 0 ? named.get(Number(name)) : Number(name) - 1;
    return index !== undefined && points[index] ? { index, across: 0, distance: 0 } : undefined;
  };
}

/** For each place, the point that it is, or -1. Of the places that fall to one point, only the nearest are that point. */
function assign(places: Place[], find: Finder): number[] {
  const matches = places.map(find);
  const least = new Map<number, number>();
  for (const match of matches)
    if (match) least.set(match.index, Math.min(least.get(match.index) ?? Infinity, match.distance));
  return matches.map((match) => (match && match.distance <= (least.get(match.index) ?? 0) + SLACK ? match.index : -1));
}

/** The headers may hold map or model coordinates: whichever match more of the wanted points. */
function inModelFrame(given: TraceGeometry, wanted: Wanted): TraceGeometry {
  const { map, datum } = wanted;
  // Headers that hold 0 say nothing of the depth.
  const lowered = (place: Place): Place => (datum && place.z !== 0 ? { ...place, z: place.z + datum } : place);
  const geometry = { ...given, sources: given.sources.map(lowered), receivers: given.receivers.map(lowered) };
  if (!map || map.geographic) return geometry;
  const moved = [map, MODEL_FRAME].map((frame) => {
    const move = (place: Place): Place => ({ ...place, ...fromMap(frame, place.x, place.y) });
    return { ...geometry, sources: geometry.sources.map(move), receivers: geometry.receivers.map(move) };
  });
  const role = wanted.sources ? 'sources' : 'receivers';
  const nearest = nearestAmong(wanted[role] ?? []);
  const [onMap, inModel] = moved.map((one) => one[role].filter((place) => nearest(place)).length);
  return moved[inModel > onMap ? 1 : 0];
}

function usesStations(
  geometry: TraceGeometry,
  wanted: Wanted,
  match: TracesSpec['match'],
  warnings: string[],
): boolean {
  if (match === 'station' && geometry.receivers.some(({ name }) => name === undefined))
    throw new InputError(
      `traces.match is "station", but ${geometry.name} has traces without a station number. Match by "position".`,
    );
  if (match === 'station' || match === 'position' || !geometry.isNumbered) return match === 'station';
  const agree = (places: Place[], points?: Point[]): boolean => {
    const nearest = points && nearestAmong(points);
    return !nearest || places.every((place) => (nearest(place)?.across ?? Infinity) <= SLACK);
  };
  const doubt = `The positions in ${geometry.name} repeat its station numbers`;
  const isExact =
    agree(geometry.sources, wanted.sources) &&
    agree(
      geometry.receivers,
      wanted.sources?.[0]?.receivers ? wanted.sources.flatMap(({ receivers = [] }) => receivers) : wanted.receivers,
    );
  warnings.push(
    isExact
      ? `${doubt}, so they may not be metres. If not, list the surveyed points in a job.`
      : `${doubt} and are not the job's, so traces are matched by station number. traces.match says otherwise.`,
  );
  return !isExact;
}

const pointOf = ({ x, y, z }: Point): Point => ({ x, y, z });
const describe = ({ x, y, z }: Point): string => `x = ${roundTo(x, 9)}, y = ${roundTo(y, 9)}, z = ${roundTo(z, 9)} m`;

/** The file's own receivers among some of its places. */
function ownReceivers(places: Place[], component: Component | undefined): Receiver[] {
  const receivers = places.flatMap((place): Receiver[] => {
    const own = place.component ?? component ?? place.likelyComponent;
    return component && own !== component ? [] : [{ ...pointOf(place), ...(own !== 'p' && { component: own }) }];
  });
  return [...new Map(receivers.map((receiver) => [stationKey(receiver), receiver])).values()];
}

/** Keeps what the file says of the points of one list, over all the shots that use it. */
class Tally {
  /** For each point that was found, the place nearest to it in depth. */
  readonly found = new Map<number, Place>();
  readonly #points: Receiver[];
  #spare?: Place;

  constructor(points: Receiver[]) {
    this.#points = points;
  }

  gap(index: number, place: Place | undefined = this.found.get(index)): number {
    return place ? Math.abs(place.z - this.#points[index].z) : Infinity;
  }

  add(places: Place[], indices: number[]): void {
    for (const [i, index] of indices.entries()) {
      if (index < 0) this.#spare ??= places[i];
      else if (this.gap(index, places[i]) < this.gap(index)) this.found.set(index, places[i]);
    }
  }

  /** A point may simply lack a trace. It is contradicted if the file has others instead, or gives it another depth. */
  differences(label: (index: number) => string, name: string): ({ index: number } & Difference)[] {
    return this.#points.flatMap((point, index): ({ index: number } & Difference)[] => {
      const [place, spare] = [this.found.get(index), this.#spare];
      const ours = `The job's ${label(index)}${isVelocity(point) ? `, of ${point.component},` : ''} lies at ${describe(point)}`;
      if (!place)
        return spare
          ? [
              {
                index,
                isOfDepth: false,
                message: `${ours}. ${name} has none there, and others that the job lacks, such as at ${describe(spare)}.`,
              },
            ]
          : [];
      const isElsewhere = place.z !== 0 && this.gap(index) > MATCHING_METRES;
      return isElsewhere
        ? [{ index, isOfDepth: true, message: `${ours}, but ${name} has it at z = ${roundTo(place.z, 9)} m.` }]
        : [];
    });
  }
}

function refuseStrangers(role: string, name: string, [first]: Place[], isByStation: boolean): never {
  const place = `its first is at x = ${first.x}, y = ${first.y} m`;
  throw new InputError(
    isByStation
      ? `No ${role} of the job has a station number of ${name}, whose first is ${first.name}. Name the job's ${role}s by their stations.`
      : `No ${role} of ${name} lies within ${MATCHING_METRES} m of one of the job's and has its component; ${place}. Take the job's ${role}s from this file, or check the coordinate scalar.`,
  );
}

export function matchTraces(
  found: TraceGeometry,
  wanted: Wanted,
  match: TracesSpec['match'],
  warnings: string[],
): Matched {
  const geometry = inModelFrame(found, wanted);
  const { name } = geometry;
  const isByStation = usesStations(geometry, wanted, match, warnings);
  const finderOf = (points: Receiver[], isGiven: unknown): Finder =>
    (isByStation && isGiven ? byStation : byPosition)(points);

  const sources: RecordedSource[] = wanted.sources ?? ownReceivers(geometry.sources, 'p');
  const shotOfPlace = assign(geometry.sources, finderOf(sources, wanted.sources));
  const ofSources = new Tally(sources);
  ofSources.add(geometry.sources, shotOfPlace);
  if (ofSources.found.size === 0) refuseStrangers('source', name, geometry.sources, isByStation);
  const shotOf = geometry.sourceOf.map((place) => shotOfPlace[place]);
  const recorded = receiversByShot(geometry, shotOf, sources.length);
  const placesOf = (shot: number): Place[] => recorded[shot].map((index) => geometry.receivers[index]);

  const hasPressure = geometry.receivers.some(({ likelyComponent }) => likelyComponent === 'p');
  const moves = sources.some(({ receivers }) => receivers);
  const isGiven = moves || wanted.receivers;
  const fixed = moves
    ? undefined
    : (wanted.receivers ??
      (wanted.perShot
        ? undefined
        : ownReceivers(geometry.receivers, wanted.component ?? (hasPressure ? 'p' : undefined))));
  const spreads = sources.map(
    ({ receivers = wanted.receivers }, shot) => fixed ?? receivers ?? ownReceivers(placesOf(shot), wanted.component),
  );
  const channels = spreads.reduce((most, { length }) => Math.max(most, length), 0);
  const common = fixed && { find: finderOf(fixed, isGiven), tally: new Tally(fixed) };
  const shots = spreads.map((spread, shot) => {
    const { find, tally } = common ?? { find: finderOf(spread, isGiven), tally: new Tally(spread) };
    const indices = assign(placesOf(shot), find);
    tally.add(placesOf(shot), indices);
    return { indices, tally };
  });
  if (shots.every(({ tally }) => tally.found.size === 0))
    refuseStrangers('receiver', name, geometry.receivers, isByStation);

  const slots = new Int32Array(shotOf.length).fill(-1);
  let [held, channelOf, guesses] = [-1, new Map<number, number>(), 0];
  for (const [trace, shot] of shotOf.entries()) {
    if (shot < 0) continue;
    const { indices, tally } = shots[shot];
    if (shot !== held) [held, channelOf] = [shot, new Map(recorded[shot].map((place, i) => [place, indices[i]]))];
    const [place, channel = -1] = [
      geometry.receivers[geometry.receiverOf[trace]],
      channelOf.get(geometry.receiverOf[trace]),
    ];
    // In a well, a shot that lacks a level must not borrow the next.
    if (channel < 0 || tally.gap(channel, place) > tally.gap(channel) + MATCHING_METRES) continue;
    slots[trace] = shot * channels + channel;
    if (!place.component && place.likelyComponent !== (spreads[shot][channel].component ?? 'p')) guesses++;
  }
  if (guesses)
    warnings.push(
      `${name} does not name the sensor of ${countOf(guesses, 'trace')}. The component is taken from the job.`,
    );

  const tallies = common ? [common.tally] : shots.map(({ tally }) => tally);
  for (const [role, list] of [
    ['source', [ofSources]],
    ['receiver', tallies],
  ] as const) {
    const elsewhere = list.flatMap((tally) =>
      [...tally.found.keys()].filter((index) => tally.gap(index) > MATCHING_METRES),
    );
    if (elsewhere.length && !isByStation)
      warnings.push(`${name} gives another depth than the job for ${countOf(elsewhere.length, role)}.`);
  }
  const differences = [
    ...ofSources
      .differences((index) => `source ${index}`, name)
      .map(({ index, ...rest }) => ({ ...rest, shot: index })),
    ...tallies.flatMap((tally, shot) =>
      tally
        .differences((index) => `receiver ${index}${common ? '' : ` of source ${shot}`}`, name)
        .map(({ index, ...rest }) => ({ ...rest, shot: common ? undefined : shot, channel: index })),
    ),
  ].filter(({ isOfDepth }) => !(isOfDepth && isByStation));
  return { sources: sources.map(pointOf), fixed, channels, spreadOf: (shot) => spreads[shot], slots, differences };
}
