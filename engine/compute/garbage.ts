// V8 sizes a heap by the machine's memory, and does not count shared arrays at all. So a thread that is handed one medium
// after another feels no need to collect, and the process outgrows its plan several times over.
import { getHeapSpaceStatistics, getHeapStatistics, type HeapSpaceInfo, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { once } from '../once.ts';

/** A thread may let this much lie, or this share of what it held after its last collection, which cost as much. */
const ALLOWANCE = { bytes: 24 * 2 ** 20, share: 0.25 };

/** The flag only adds `gc` to contexts that are made later. It is process-wide, so one thread must not lower it for another. */
const collector = once((): (() => void) => {
  setFlagsFromString('--expose-gc');
  return runInNewContext('globalThis.gc') ?? ((): void => {});
});

/** Node 24 lets the nursery grow to 128 MiB, which gains little. */
const MOST_NURSERY_BYTES = 16 * 2 ** 20;
const stopNursery = once(() => {
  setFlagsFromString('--semi-space-growth-factor=1');
  return true;
});

const nursery = (): HeapSpaceInfo | undefined =>
  getHeapSpaceStatistics().find(({ space_name: name }) => name === 'new_space');

function heldBytes(): number {
  const { used_heap_size: heap, external_memory: arrays } = getHeapStatistics();
  return heap + arrays - (nursery()?.space_used_size ?? 0);
}

let least = Infinity;
let dropped = 0;

/** Collects this thread's garbage if there may be much. `sharedBytes` are those of shared arrays that it has let go of. */
export function limitGarbage(sharedBytes = 0): void {
  if ((nursery()?.space_size ?? 0) >= MOST_NURSERY_BYTES) stopNursery();
  const held = heldBytes();
  least = Math.min(least, held);
  dropped += sharedBytes;
  if (held - least + dropped < Math.max(ALLOWANCE.bytes, ALLOWANCE.share * least)) return;
  collector()();
  [least, dropped] = [heldBytes(), 0];
}
