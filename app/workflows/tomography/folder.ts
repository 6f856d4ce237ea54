import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { exportNpy, writeNpy } from '../../../models/formats/npy/write.ts';
import { readTextFile } from '../../../models/formats/text/decode.ts';
import { parseTable } from '../../../models/formats/text/table.ts';
import { writeText } from '../../../models/io/output-file.ts';
import { readJson, writeJson } from '../../jobs/store/files.ts';
import { fwiJob } from './fwi-job.ts';
import { FILES, type PickFit, type Tomography, type TomographyRecord } from './record.ts';

const FIT_COLUMNS =
  'source,receiver,time (s),error (s),predicted (s),source x,source y,source elevation,receiver x,receiver y,receiver elevation';

/** It is itself a table of picks, so it can be edited and inverted again. */
function fitText({ record, fit }: Tomography): string {
  const rows = Array.from(fit.observed, (time, pick) => {
    const stations = [record.sources[fit.source[pick]], record.receivers[fit.receiver[pick]]];
    const times = [time, fit.errors[pick], fit.predicted[pick]].map((value) => Number(value.toPrecision(9)));
    return [fit.source[pick], fit.receiver[pick], ...times, ...stations.flatMap(({ x, y, z }) => [x, y, 0 - z])].join();
  });
  return `${FIT_COLUMNS}\n${rows.join('\n')}\n`;
}

function readFit(path: string): PickFit {
  const table = parseTable(path, readTextFile(path));
  const column = (index: number): Float64Array => Float64Array.from(table.rows, (row) => table.number(row, index));
  const [source, receiver] = [0, 1].map((index) => Int32Array.from(column(index)));
  return { source, receiver, observed: column(2), errors: column(3), predicted: column(4) };
}

/** The record comes last, so a folder that has one is whole. */
export async function writeTomography(dir: string, tomography: Tomography): Promise<void> {
  const { record, model, coverage, surface } = tomography;
  const { lattice, dimensions } = record;
  const writeVolume = (name: string, values: Float32Array, quantity: string, units: string): Promise<void> =>
    exportNpy([join(dir, name), join(dir, `${name}.json`)], {
      lattice,
      dimensions,
      complex: false,
      values,
      metadata: { quantity, units },
    });
  await rm(join(dir, FILES.record), { force: true });
  await writeVolume(FILES.model, model, 'vp', 'm/s');
  await writeVolume(FILES.coverage, coverage, 'coverage', 'rays');
  const { x, y } = lattice.shape;
  await writeNpy(join(dir, FILES.surface), { shape: dimensions === 3 ? [y, x] : [x], values: surface });
  await writeText(join(dir, FILES.fit), fitText(tomography));
  await writeJson(join(dir, FILES.job), fwiJob(tomography));
  await writeJson(join(dir, FILES.record), record);
}

/** Reads a folder that `tomography` wrote. */
export async function openTomography(dir: string): Promise<Tomography> {
  const record = await readJson<TomographyRecord>(join(dir, FILES.record));
  if (!record) throw new InputError(`${dir} holds no ${FILES.record}. Choose a folder that tomography has written.`);
  if (record.formatVersion !== 1)
    throw new InputError(
      `${dir} has format ${record.formatVersion}, which a later Helmwave wrote. Upgrade to open it.`,
    );
  const read = async (name: string): Promise<ArrayLike<number>> => (await readNpy(join(dir, name))).values;
  return {
    record,
    model: Float32Array.from(await read(FILES.model)),
    coverage: Float32Array.from(await read(FILES.coverage)),
    surface: Float64Array.from(await read(FILES.surface)),
    fit: readFit(join(dir, FILES.fit)),
  };
}
