import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { measureTruncation, type OffsetTrace, type Truncation } from '../../../engine/signal/truncation.ts';
import { openTraces } from '../../../models/formats/segy/traces.ts';
import { readGeometry } from '../gathers/trace-geometry.ts';
import { isGathers } from './observed.ts';

const MOST_TRACES = 400;
const MOST_FREQUENCIES = 8;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** From a sample of the traces. Undefined for data that are not gathers. */
export async function truncationOf(path: string | undefined, frequencies: number[]): Promise<Truncation | undefined> {
  if (!path || !isGathers(path) || !existsSync(path)) return undefined;
  const traces = await openTraces(path);
  try {
    const { sources, receivers, isLive, starts } = readGeometry(traces, basename(path));
    const live = [...isLive.keys()].filter((trace) => isLive[trace]);
    // Even steps through the file would meet the same few channels in every shot.
    const drawn = live.filter((_, i) => (i * GOLDEN) % 1 < MOST_TRACES / live.length);
    const sample = drawn.map((trace): OffsetTrace => {
      const [from, to] = [sources, receivers].map(({ points, ofTrace }) => points[ofTrace[trace]]);
      const offset = Math.hypot(to.x - from.x, to.y - from.y, to.z - from.z);
      return { values: traces.read(trace), start: starts[trace], interval: traces.interval / 1e6, offset };
    });
    const sound = sample.filter(
      ({ values }) => Array.from(values).every(Number.isFinite) && Array.from(values).some(Boolean),
    );
    const stride = Math.ceil(frequencies.length / MOST_FREQUENCIES);
    const some = frequencies.toSorted((a, b) => a - b).filter((_, i) => i % stride === 0);
    return sound.length > 0 && traces.interval > 0 ? measureTruncation(sound, some) : undefined;
  } finally {
    traces.close();
  }
}
