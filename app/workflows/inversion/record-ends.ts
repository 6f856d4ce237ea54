import { measureTruncation, type OffsetTrace, type Truncation } from '../../../engine/signal/truncation.ts';
import { emptyNotes } from '../../../models/common/notes.ts';
import type { RecordOptions } from '../../../models/records/field-trace.ts';
import { withRecords } from '../../../models/records/open.ts';
import { isGathers } from './observed.ts';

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
