// Facts and arrays that are stored together. The JSON file is written last, so a bundle is whole once that exists.
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { readJson, writeJson } from '../../jobs/store/files.ts';

const VERSION = 1;

export interface Bundle<F> {
  facts: F;
  arrays: Record<string, Float64Array>;
}

export async function writeBundle(stem: string, facts: unknown, arrays: Record<string, Float64Array>): Promise<void> {
  await mkdir(dirname(stem), { recursive: true });
  for (const [name, values] of Object.entries(arrays)) {
    await writeNpy(`${stem}.${name}.npy`, { shape: [values.length], values });
  }
  await writeJson(`${stem}.json`, { formatVersion: VERSION, arrays: Object.keys(arrays), facts });
}

/** JSON holds infinity as null. */
export const revivedSummary = (stored: ModelSummary): ModelSummary =>
  JSON.parse(JSON.stringify(stored), (_, value) => value ?? Infinity);

export const hasBundle = (stem: string): boolean => existsSync(`${stem}.json`);

export async function readBundle<F>(stem: string): Promise<Bundle<F>> {
  const index = await readJson<{ formatVersion: number; arrays: string[]; facts: F }>(`${stem}.json`);
  if (index?.formatVersion !== VERSION) {
    throw new InputError(
      `${stem}.json is missing, or was made by another version of Helmwave. Restore it, or start again with --overwrite.`,
    );
  }
  const arrays: Bundle<F>['arrays'] = {};
  for (const name of index.arrays) arrays[name] = (await readNpy(`${stem}.${name}.npy`)).values as Float64Array;
  return { facts: index.facts, arrays };
}

const filesIn = (folder: string): Promise<string[]> => readdir(folder).catch(() => []);

export async function listBundles(folder: string): Promise<string[]> {
  return (await filesIn(folder)).filter((name) => /^[^.]+\.json$/.test(name)).map((name) => name.split('.')[0]);
}

export async function removeBundles(folder: string, isUnwanted: (name: string) => boolean): Promise<void> {
  const unwanted = (await filesIn(folder)).filter((name) => isUnwanted(name.split('.')[0]));
  const indexFirst = unwanted.sort((a, b) => Number(b.endsWith('.json')) - Number(a.endsWith('.json')));
  for (const name of indexFirst) await rm(join(folder, name), { force: true });
}
