import { InputError } from '../../../engine/errors.ts';
import type { TraceEnd } from '../../../models/records/field-trace.ts';
import type { Records } from '../../../models/records/open.ts';
import type { Component } from '../../../models/stations/station.ts';

/** A distinct end of the traces. A receiver's holds what is known of its sensor. */
export interface Place extends TraceEnd {
  component?: Component;
  likelyComponent?: Component;
}

export interface TraceGeometry {
  name: string;
  sources: Place[];
  receivers: Place[];
  /** For each trace, its indices among the places. */
  sourceOf: number[];
  receiverOf: number[];
  /** The positions repeat the station numbers. */
  isNumbered: boolean;
  longestInterval: number;
}

function collector(places: Place[]): (place: Place) => number {
  const indices = new Map<string, number>();
  return (place) => {
    const key = `${place.x} ${place.y} ${place.z} ${place.name} ${place.component} ${place.likelyComponent}`;
    if (!indices.has(key)) indices.set(key, places.push(place) - 1);
    return indices.get(key) as number;
  };
}

export function readGeometry(records: Records): TraceGeometry {
  const { name } = records;
  const geometry: TraceGeometry = {
    name,
    sources: [],
    receivers: [],
    sourceOf: [],
    receiverOf: [],
    isNumbered: true,
    longestInterval: 0,
  };
  const [sourceAt, receiverAt] = [collector(geometry.sources), collector(geometry.receivers)];
  for (const { source, receiver, component, likelyComponent, isNumbered = false, interval } of records.traces()) {
    if (!(interval > 0)) throw new InputError(`${name} has no sample interval. Set bytes 3217-3218, in microseconds.`);
    geometry.sourceOf.push(sourceAt(source));
    geometry.receiverOf.push(receiverAt({ ...receiver, component, likelyComponent }));
    geometry.isNumbered &&= isNumbered;
    geometry.longestInterval = Math.max(geometry.longestInterval, interval);
  }
  if (geometry.sourceOf.length === 0) {
    throw new InputError(
      `${name} has no live trace (in SEG-Y, bytes 29-30 are not 0, 1 or 11 to 14). Give hydrophone or geophone data.`,
    );
  }
  if (geometry.sourceOf.length > 1 && geometry.sources.length === 1 && geometry.receivers.length === 1) {
    throw new InputError(
      `Every trace of ${name} has the same source and receiver position. Shot gathers need them in the trace headers, in SEG-Y at bytes 73-88.`,
    );
  }
  return geometry;
}

/** For each shot, the distinct receivers of its traces in the order of first use. A trace of shot -1 is passed over. */
export function receiversByShot({ receiverOf }: TraceGeometry, shotOf: number[], shots: number): number[][] {
  const lists = Array.from({ length: shots }, (): number[] => []);
  for (const [trace, shot] of shotOf.entries()) lists[shot]?.push(receiverOf[trace]);
  return lists.map((list) => [...new Set(list)]);
}
