import { InputError } from '../../../engine/errors.ts';

export interface Shard {
  /** From 1 to count. */
  index: number;
  count: number;
}

export function checkShard({ index, count }: Shard): Shard {
  if (Number.isSafeInteger(index) && Number.isSafeInteger(count) && index >= 1 && index <= count) {
    return { index, count };
  }
  throw new InputError(`There is no shard ${index}/${count}. Shards count from 1: give I/N with I from 1 to N.`);
}

/**
 * The tasks of a shard, from the first up to but not including the second. Neighbouring tasks share a set-up, so a
 * shard is one stretch; when the count is a multiple of the number of frequencies, it lies within one frequency.
 */
export function shardRange(total: number, shard: Shard = { index: 1, count: 1 }): [from: number, to: number] {
  const { index, count } = checkShard(shard);
  return [Math.floor(((index - 1) * total) / count), Math.floor((index * total) / count)];
}

export const indicesBetween = (from: number, to: number): number[] =>
  Array.from({ length: to - from }, (_, offset) => from + offset);

export const shardOf = (total: number, shard?: Shard): number[] => indicesBetween(...shardRange(total, shard));

/** The name of a shard's lock. */
export const shardName = ({ index, count }: Shard): string => `shard-${index}-of-${count}`;

export function refuseOverwritingShard({ shard, overwrite }: { shard?: Shard; overwrite?: boolean }): void {
  if (!shard || !overwrite) return;
  throw new InputError('A shard that overwrites would remove what the others have done. Use a new folder.');
}
