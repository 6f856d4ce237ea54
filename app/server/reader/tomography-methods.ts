import { existsSync, statSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import type { Interval } from '../../../engine/grid/geometry.ts';
import { rangeOf } from '../../../engine/tomography/picks.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { makeWhole } from '../../../models/io/output-file.ts';
import { absoluteJobPaths } from '../../jobs/problem/load.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { type FitChart, fitCharts } from '../../workflows/tomography/fit-charts.ts';
import { openTomography } from '../../workflows/tomography/folder.ts';
import { fwiJob } from '../../workflows/tomography/fwi-job.ts';
import { FILES, type Tomography, type TomographyRecord } from '../../workflows/tomography/record.ts';
import { coveredRange, veilsOf } from '../../workflows/tomography/sections.ts';
import type { Access } from '../access/access.ts';
import { type Cut, planeOf } from '../sampling/planes.ts';
import type { Samples } from '../sampling/samples.ts';

/** The names in the folder of a task of traveltimes. */
export const TIMES_FILES = { npy: 'times.npy', sgt: 'picks.sgt' };

export interface TomographySection {
  model: Samples;
  coverage: Samples;
  range: Interval;
  mostRays: number;
  /** Absent on a map. */
  veils?: ReturnType<typeof veilsOf>;
}

const PICKS = /\.sgt$|pick.*\.(dat|txt|csv|tsv)$/i;
const CURVES = 6;

let last: { key: string; opening: Promise<Tomography> } | undefined;

/** The latest folder is kept, since a slider asks for plane after plane. */
function open(folder: string, access: Access): Promise<Tomography> {
  for (const name of Object.values(FILES)) access.check(join(folder, name));
  const key = `${folder} ${statSync(join(folder, FILES.record), { throwIfNoEntry: false })?.ctimeMs}`;
  if (last?.key !== key) last = { key, opening: openTomography(access.check(folder)) };
  return last.opening;
}

export const TOMOGRAPHY_METHODS = {
  /** The tomography's folder or the file of picks that a path stands for, if it does. */
  'tomography.find': (given: string, access: Access): { folder?: string; file?: string } => {
    const path = access.check(given);
    if (existsSync(join(path, FILES.record))) return { folder: path };
    const file = /\.geo$/i.test(path) ? join(dirname(path), 'picks.dat') : path;
    return PICKS.test(basename(file)) && existsSync(file) ? { file } : {};
  },

  'tomography.open': async (folder: string, access: Access): Promise<TomographyRecord> =>
    (await open(folder, access)).record,

  'tomography.section': async (
    { folder, cut }: { folder: string; cut: Cut },
    access: Access,
  ): Promise<TomographySection> => {
    const tomography = await open(folder, access);
    const { lattice, dimensions } = tomography.record;
    const [model, coverage] = [tomography.model, tomography.coverage].map((values) =>
      planeOf({ lattice, values }, cut),
    );
    const normal = dimensions === 2 ? 'y' : cut.normal;
    const veils = normal === 'z' ? undefined : veilsOf(tomography, normal === 'y' ? 'x' : 'y', model.lattice.origin);
    return { model, coverage, veils, range: coveredRange(tomography), mostRays: rangeOf(tomography.coverage)[1] };
  },

  'tomography.fit': async (
    { folder, source }: { folder: string; source?: number },
    access: Access,
  ): Promise<FitChart[]> => fitCharts(await open(folder, access), source),

  'tomography.job': async (folder: string, access: Access): Promise<Job> =>
    absoluteJobPaths(fwiJob(await open(folder, access)), folder),

  /** The times of a few sources, evenly chosen, and the file that holds all as picks. */
  'traveltimes.open': async (
    folder: string,
    access: Access,
  ): Promise<{ file: string; curves: { source: number; times: Float64Array }[] }> => {
    const { shape, values } = await readNpy(access.check(join(folder, TIMES_FILES.npy)));
    const count = Math.min(CURVES, shape[0]);
    const curves = Array.from({ length: count }, (_, index) => {
      const source = Math.round((index * (shape[0] - 1)) / (count - 1 || 1));
      return { source, times: Float64Array.from(values.subarray(source * shape[1], (source + 1) * shape[1])) };
    });
    return { file: join(folder, TIMES_FILES.sgt), curves };
  },

  'traveltimes.save': async ({ folder, path }: { folder: string; path: string }, access: Access): Promise<void> => {
    const name = Object.values(TIMES_FILES).find((own) => extname(own) === extname(path).toLowerCase());
    if (!name) throw new InputError('Traveltimes are saved as an array or as picks. End the name in .npy or .sgt.');
    await makeWhole(access.check(path), (temporary) => copyFile(access.check(join(folder, name)), temporary));
  },
};
