import { InputError } from '../../../engine/errors.ts';
import { countOf } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { fromMap, type MapPlacement, MODEL_FRAME } from '../../../models/common/map-placement.ts';
import { scaled } from '../../../models/formats/segy/trace-header.ts';
import type { Traces } from '../../../models/formats/segy/traces.ts';

/** The distinct places of one end of the traces, and the index among them of each trace. */
interface Places {
  points: Point[];
  ofTrace: Int32Array;
}

interface TraceGeometry {
  sources: Places;
  receivers: Places;
  /** Whether a trace records pressure, and the time of its first sample in seconds. */
  isLive: Uint8Array;
  starts: Float64Array;
}

/** Headers often hold whole metres. */
const MATCHING_METRES = 1;
/** The standard's codes for unknown, seismic and pressure traces. The rest are dead, auxiliary or of motion. */
const PRESSURE_KINDS = [0, 1, 11];

function placeCollector(count: number): Places & { add(trace: number, point: Point): void } {
  const indices = new Map<string, number>();
  const [points, ofTrace] = [[] as Point[], new Int32Array(count).fill(-1)];
  const add = (trace: number, point: Point): void => {
    const key = `${point.x} ${point.y} ${point.z}`;
    if (!indices.has(key)) indices.set(key, points.push(point) - 1);
    ofTrace[trace] = indices.get(key) ?? -1;
  };
  return { points, ofTrace, add };
}

export function readGeometry(traces: Traces, name: string): TraceGeometry {
  const [sources, receivers] = [placeCollector(traces.count), placeCollector(traces.count)];
  const [isLive, starts] = [new Uint8Array(traces.count), new Float64Array(traces.count)];
  const metres = traces.inFeet ? 0.3048 : 1;
  for (let trace = 0; trace < traces.count; trace++) {
    const header = traces.header(trace);
    if (!PRESSURE_KINDS.includes(header.traceKind)) continue;
    if (header.coordinateUnits >= 2 && header.coordinateUnits <= 4) {
      throw new InputError(`${name} gives positions as longitude and latitude. Project them to metres first.`);
    }
    const across = (value: number): number => metres * scaled(value, header.coordinateScalar);
    const down = (value: number): number => metres * scaled(value, header.elevationScalar) + 0;
    const depth = down(header.sourceDepth - header.sourceElevation);
    sources.add(trace, { x: across(header.sourceX), y: across(header.sourceY), z: depth });
    receivers.add(trace, {
      x: across(header.receiverX),
      y: across(header.receiverY),
      z: down(-header.receiverElevation),
    });
    isLive[trace] = 1;
    starts[trace] = (traces.kind === 'segy' ? scaled(header.delay, header.timeScalar) : header.delay) / 1000;
  }
  const live = isLive.reduce((sum, one) => sum + one, 0);
  if (live === 0) {
    throw new InputError(`${name} has no live pressure trace (bytes 29-30 are not 0, 1 or 11). Give hydrophone data.`);
  }
  if (live > 1 && sources.points.length === 1 && receivers.points.length === 1) {
    throw new InputError(
      `Every trace of ${name} has the same source and receiver position. Shot gathers need them in bytes 73-88 of the trace headers.`,
    );
  }
  return { sources, receivers, isLive, starts };
}

/** For each place, the wanted point at it or -1. Depth only decides between points that share a position. */
function nearestOf(places: Point[], wanted: Point[]): number[] {
  const isSection = wanted.every(({ y }) => y === 0);
  const byX = wanted.map((_, index) => index).sort((a, b) => wanted[a].x - wanted[b].x);
  return places.map((place) => {
    let [low, high] = [0, byX.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (wanted[byX[middle]].x < place.x - MATCHING_METRES) low = middle + 1;
      else high = middle;
    }
    let [best, least] = [-1, Infinity];
    for (let i = low; i < byX.length && wanted[byX[i]].x <= place.x + MATCHING_METRES; i++) {
      const { x, y, z } = wanted[byX[i]];
      const across = Math.hypot(x - place.x, isSection ? 0 : y - place.y);
      const distance = Math.hypot(across, z - place.z);
      if (across <= MATCHING_METRES && distance < least) [best, least] = [byX[i], distance];
    }
    return best;
  });
}

/** The headers may hold map or model coordinates: whichever match more of the wanted points. */
export function matchPlaces(
  found: Places,
  wanted: Point[] | undefined,
  { role, name, map, warnings }: { role: string; name: string; map?: MapPlacement; warnings: string[] },
): Places {
  const inFrame = (frame: MapPlacement): Point[] => found.points.map(({ x, y, z }) => ({ ...fromMap(frame, x, y), z }));
  const frames = map && !map.geographic ? [map, MODEL_FRAME] : [MODEL_FRAME];
  if (!wanted) return { points: inFrame(frames[0]), ofTrace: found.ofTrace };
  const matched = (indices: number[]): number => indices.filter((index) => index >= 0).length;
  const indices = frames
    .map((frame) => nearestOf(inFrame(frame), wanted))
    .reduce((a, b) => (matched(b) > matched(a) ? b : a));
  if (matched(indices) === 0) {
    const { x, y } = found.points[0];
    throw new InputError(
      `No ${role} of ${name} lies within ${MATCHING_METRES} m of one of the job's; its first is at x = ${x}, y = ${y} m. Take the job's ${role}s from this file, or check the coordinate scalar.`,
    );
  }
  const depthGap = (place: number): number => Math.abs(wanted[indices[place]].z - found.points[place].z);
  // Of the places above one another that fall to the same point, only the nearest in depth is that point.
  const leastGaps = new Map<number, number>();
  for (const [place, index] of indices.entries()) {
    if (index >= 0) leastGaps.set(index, Math.min(leastGaps.get(index) ?? Infinity, depthGap(place)));
  }
  const kept = indices.map((index, place) =>
    index >= 0 && depthGap(place) <= (leastGaps.get(index) ?? 0) + MATCHING_METRES ? index : -1,
  );
  const elsewhere = [...leastGaps.values()].filter((gap) => gap > MATCHING_METRES).length;
  if (elsewhere) warnings.push(`${name} gives another depth than the job for ${countOf(elsewhere, role)}.`);
  return { points: wanted, ofTrace: found.ofTrace.map((place) => kept[place] ?? -1) };
}
