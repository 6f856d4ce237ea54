import { statfs } from 'node:fs/promises';
import { formatBytes } from '../../../engine/format.ts';

/** Only a warning: a disk may compress, and part of the run may be there already. */
export async function diskSpaceWarnings(dir: string, bytes: number): Promise<string[]> {
  const disk = await statfs(dir).catch(() => undefined);
  const free = disk?.blocks ? disk.bavail * disk.bsize : Infinity;
  if (free >= bytes) return [];
  return [
    `The whole run takes about ${formatBytes(bytes)} on disk and ${formatBytes(free)} is free. If the disk fills, make room and run the same command again.`,
  ];
}
