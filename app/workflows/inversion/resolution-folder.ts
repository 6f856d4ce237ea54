import { join } from 'node:path';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { writeText } from '../../../models/io/output-file.ts';
import type { Resolution } from './resolution.ts';

export const RESOLUTION_FILES = { record: 'resolution.json', values: 'resolution.npy' };

export type ResolutionRecord = Omit<Resolution, 'map'>;

export async function writeResolution(folder: string, { map, ...record }: Resolution): Promise<void> {
  await writeNpy(join(folder, RESOLUTION_FILES.values), map);
  await writeText(join(folder, RESOLUTION_FILES.record), `${JSON.stringify(record, null, 2)}\n`);
}
