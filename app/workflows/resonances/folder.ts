import { join } from 'node:path';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { writeText } from '../../../models/io/output-file.ts';
import type { Resonances } from './resonances.ts';

export const RESONANCE_FILES = { record: 'resonances.json', values: 'modes.npy' };

export type ResonanceRecord = Omit<Resonances, 'modes'>;

export async function writeResonances(folder: string, { modes, ...record }: Resonances): Promise<void> {
  await writeNpy(join(folder, RESONANCE_FILES.values), modes);
  await writeText(join(folder, RESONANCE_FILES.record), `${JSON.stringify(record, null, 2)}\n`);
}
