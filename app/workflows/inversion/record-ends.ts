import { roundTo } from '../../../engine/format.ts';
import { measureTruncation, type OffsetTrace, type Truncation } from '../../../engine/signal/truncation.ts';
import { emptyNotes } from '../../../models/common/notes.ts';
import type { RecordOptions } from '../../../models/records/field-trace.ts';
import { withRecords } from '../../../models/records/open.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { isGathers } from './observed.ts';
import { propertiesAt, type Start } from './start.ts';

const MOST_TRACES = 400;
const MOST_FREQUENCIES = 8;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** From a sample of the traces. Undefined for data that are not gathers. */
export async function truncationOf(
  path: string | undefined,
  frequencies: number[],
  { start, dtype }: RecordOptions = {},
): Promise<Truncation | undefined> {
  if (!path || !isGathers(path)) return undefined;
  return withRecords(path, { start, dtype }, emptyNotes(), (records) => {
    let [count, index] = [0, 0];
    for (const _ of records.traces()) count++;
    const sample: OffsetTrace[] = [];
    for (const { source, receiver, start, interval, read } of records.traces()) {
      // Even steps through the file would meet the same few channels in every shot.
      if ((index++ * GOLDEN) % 1 >= MOST_TRACES / count) continue;
      const [values, offset] = [
        read(),
        Math.hypot(receiver.x - source.x, receiver.y - source.y, receiver.z - source.z),
      ];
      if (interval > 0 && values.every(Number.isFinite) && values.some(Boolean))
        sample.push({ values, start, interval, offset });
    }
    const stride = Math.ceil(frequencies.length / MOST_FREQUENCIES);
    const some = frequencies.toSorted((a, b) => a - b).filter((_, i) => i % stride === 0);
    return sample.length > 0 ? measureTruncation(sample, some) : undefined;
  });
}

/** Of the free samples: fewer than this below the reach of the records do no harm. */
const TOLERATED_UNREACHED = 0.1;

/**
 * The depth from which a vertical echo returns as the records end, if much of the model lies deeper. Records may be quiet
 * at their end and still lack such an echo, which no look at them can show.
 */
export function reachOf({ sources, shots, spreads }: OpenJob, start: Start, end: number): number | undefined {
  const { shape, spacing, origin } = start.lattice;
  const vp = propertiesAt(start, start.model).vp as Float64Array;
  const plane = shape.x * shape.y;
  const deepest = (points: { z: number }[]): number => points.reduce((most, { z }) => Math.max(most, z), -Infinity);
  const legs = [
    deepest(sources.map(({ position }) => position)),
    deepest(shots.map((_, shot) => ({ z: deepest(spreads.of(shot)) }))),
  ];
  const freeFrom = (row: number): number => start.mask.subarray(row * plane).reduce((sum, isFree) => sum + isFree, 0);
  for (let row = 0, time = 0; row < shape.z; row++) {
    const depth = origin.z + row * spacing.z;
    const slowness = vp.subarray(row * plane, (row + 1) * plane).reduce((sum, value) => sum + 1 / value, 0) / plane;
    time += legs.filter((top) => top < depth).length * spacing.z * slowness;
    if (time > end) return freeFrom(row) > TOLERATED_UNREACHED * freeFrom(0) ? roundTo(depth, 2) : undefined;
  }
  return undefined;
}
