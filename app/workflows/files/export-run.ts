import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import Papa from 'papaparse';
import { AXES, nodeCount, perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { fillAir, type Terrain } from '../../../engine/grid/terrain.ts';
import { SIGN_CONVENTION } from '../../../models/export/description.ts';
import { type ExportFormat, exportPaths } from '../../../models/export/formats.ts';
import { resampled, type Volume } from '../../../models/export/volume.ts';
import { openNpyField } from '../../../models/formats/npy/read.ts';
import { roundingWarning } from '../../../models/formats/segy/export.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import { nodesWithin } from '../../../models/gridded.ts';
import { refuseOverwrite, writeWhole } from '../../../models/io/output-file.ts';
import { openModel } from '../../jobs/problem/open-model.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import { withMovedFiles } from '../../jobs/results/moved-files.ts';
import { openRun } from '../../jobs/results/open-run.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import { checkIndex, latticeOf, type Run } from '../../jobs/results/run.ts';
import { terrainOfRun } from '../../jobs/results/surface-file.ts';

const COLUMNS =
  'frequency_hz,source,receiver,source_name,receiver_name,source_x_m,source_y_m,source_z_m,x_m,y_m,z_m,' +
  'real,imag,amplitude,phase_rad,converged,damping_per_s,units,time_convention';

const pressureUnits = ({ record }: Run): string => (record.job.domain.y ? '1/m' : '1');

/** A name that a spreadsheet would run as a formula is written as text. */
const nameCell = (name = ''): string => (name ? Papa.unparse([[name]], { escapeFormulae: /^\s*[=+\-@\t\r]/ }) : '');

/** One row for each frequency, source and receiver; of every solve unless some are given. */
export function writeReceiversCsv(run: Run, path: string, solves: SolveRecord[] = run.record.solves): Promise<void> {
  const { job, shots, damping } = run.record;
  return writeWhole(path, async (file) => {
    let written = 0;
    const append = async (text: string): Promise<void> => {
      const bytes = Buffer.from(text);
      await file.write(bytes, written);
      written += bytes.length;
    };
    const { hasVelocities } = spreadsOf(run.record);
    await append(`${COLUMNS}${hasVelocities ? ',component' : ''}\n`);
    for (const { frequency, frequencyIndex, source, converged } of solves) {
      const { data } = await run.receivers({ frequencyIndex, source });
      const fired = shots[source].length === 1 ? job.sources[shots[source][0]] : undefined;
      const [sourceName, place] = [nameCell(fired?.name), [fired?.x, fired?.y, fired?.z]];
      const rows = spreadsOf(run.record)
        .of(source)
        .map(({ x, y, z, name, component = 'p' }, index) => {
          const units = component === 'p' ? pressureUnits(run) : `${job.domain.y ? 'm' : 'm2'} s/kg`;
          const common = [converged, damping, units, SIGN_CONVENTION, ...(hasVelocities ? [component] : [])];
          const [re, im] = [data[2 * index], data[2 * index + 1]];
          const value = [re, im, Math.hypot(re, im), Math.atan2(im, re)];
          return `${[frequency, source, index, sourceName, nameCell(name), ...place, x, job.domain.y && y, z, ...value, ...common].join()}\n`;
        });
      await append(rows.join(''));
    }
  });
}

/** `csv` is the receivers; the others are the wavefields. */
export type RunFormat = ExportFormat | 'csv';

export interface ExportOptions {
  /** The folder to write to. */
  out: string;
  formats: RunFormat[];
  /** Indices. Every solve is exported unless they are given. */
  frequencyIndex?: number;
  source?: number;
  /** Resamples wavefields onto the nodes of the velocity model. */
  modelGrid?: boolean;
  overwrite?: boolean;
}

export interface Exported {
  files: string[];
  warnings: string[];
}

function chosenSolves({ record }: Run, { frequencyIndex, source }: ExportOptions): SolveRecord[] {
  if (frequencyIndex !== undefined) checkIndex(frequencyIndex, record.frequencies.length, 'frequency');
  if (source !== undefined) checkIndex(source, record.shots.length, 'source');
  const solves = record.solves.filter(
    (solve) =>
      solve.frequencyIndex === (frequencyIndex ?? solve.frequencyIndex) && solve.source === (source ?? solve.source),
  );
  if (solves.length === 0)
    throw new InputError('That part of the run has not been solved. Run the job again to finish it.');
  return solves;
}

async function modelLattice({ record, dir = '.' }: Run): Promise<Lattice> {
  const { job } = record;
  if (record.modelLattice) return nodesWithin(record.modelLattice, job.domain).lattice;
  // The first release did not record the lattice.
  const vp = withMovedFiles(job.model.vp, dir);
  if (typeof vp === 'object' && 'shape' in vp && !('file' in vp))
    throw new InputError("This run's model was given in memory, so its grid is not kept. Export on the solver's grid.");
  const opened = await openModel({ vp }, '.', { domain: job.domain });
  opened.close();
  if (opened.lattice) return nodesWithin(opened.lattice, job.domain).lattice;
  throw new InputError(
    "This run's velocity is a number or flat layers, so it has no grid. Export on the solver's grid.",
  );
}

/** Along an axis on which the model does not vary, the solver's nodes are kept. */
function mixed(model: Lattice, solver: Lattice): Lattice {
  const pick = (key: keyof Lattice): Lattice['shape'] =>
    perAxis((axis) => (model.shape[axis] > 1 ? model : solver)[key][axis]);
  return { shape: pick('shape'), spacing: pick('spacing'), origin: pick('origin') };
}

type ReadField = ReturnType<typeof resampled>;

/** Interpolation rings into the air. */
function masked(read: ReadField, { spacing, origin }: Lattice, terrain?: Terrain): ReadField {
  if (!terrain) return read;
  return async ({ start, shape }) => {
    const values = await read({ start, shape });
    fillAir(
      terrain,
      { shape, spacing, origin: perAxis((axis) => origin[axis] + start[axis] * spacing[axis]) },
      values,
      0,
      2,
    );
    return values;
  };
}

async function writeField(
  run: Run,
  solve: SolveRecord,
  targets: [ExportFormat, string][],
  model?: Lattice,
  terrain?: Terrain,
): Promise<void> {
  const { job, shots, damping, map } = run.record;
  const path = join(run.dir ?? '', solve.files.npy);
  const [field, own] = [await openNpyField(path), latticeOf(solve.grid)];
  try {
    if (!field.complex || nodeCount(field.shape) !== nodeCount(own.shape))
      throw new InputError(`${path} is not the wavefield that run.json describes. Solve the job again.`);
    const lattice = model ? mixed(model, own) : own;
    const fired = shots[solve.source].length === 1 ? job.sources[shots[solve.source][0]] : undefined;
    const volume: Volume = {
      lattice,
      dimensions: job.domain.y ? 3 : 2,
      complex: true,
      double: field.double,
      values: model ? masked(resampled(field.read, own, lattice), lattice, terrain) : field.read,
      metadata: {
        quantity: 'pressure',
        units: pressureUnits(run),
        frequency: solve.frequency,
        damping: damping || undefined,
        converged: solve.converged,
        source: fired && perAxis((axis) => fired[axis] ?? 0),
        map,
      },
    };
    for (const [format, stem] of targets) await writeVolume(format, stem, volume);
  } finally {
    field.close();
  }
}

export function exportWarnings(run: Run, solves: SolveRecord[], model?: Lattice): string[] {
  const missed = solves.filter(({ converged }) => !converged).length;
  const isCoarser = ({ grid }: SolveRecord): boolean =>
    AXES.some((axis) => model && model.shape[axis] > 1 && model.spacing[axis] > 2 * (grid.spacing[axis] ?? Infinity));
  return [
    missed > 0 && `${missed} of the exported solves missed their tolerance, and are marked so.`,
    run.record.status === 'incomplete' && 'The run is not finished, so only the solves that are done were exported.',
    model &&
      run.record.job.model.surface &&
      "Within a cell of the solver's grid under the surface, interpolated values may be several percent of the wave off.",
    solves.some(isCoarser) &&
      "The model's grid is over twice as coarse as the solver's, so it may not resolve the waves.",
  ].filter((warning) => typeof warning === 'string');
}

/** Writes the wavefields or the receivers of a run folder in other formats. */
export async function exportRun(dir: string, options: ExportOptions): Promise<Exported> {
  const run = await openRun(dir);
  const solves = chosenSolves(run, options);
  const asked = [...new Set(options.formats)];
  const formats = asked.filter((format) => format !== 'csv');
  const stored = formats.length ? solves.filter(({ files }) => files.npy && existsSync(join(dir, files.npy))) : [];
  if (formats.length && stored.length === 0)
    throw new InputError(
      'This run kept no wavefield. Solve it with "npy" in output.wavefield, or export "csv" for the receivers.',
    );
  const tables = asked.includes('csv') ? [resolve(options.out, 'receivers.csv')] : [];
  if (tables.length && spreadsOf(run.record).traces === 0)
    throw new InputError('This run has no receivers to export. Add "receivers" to the job and solve it again.');
  const model = options.modelGrid && formats.length ? await modelLattice(run) : undefined;
  const targets = ({ files }: SolveRecord): [ExportFormat, string][] =>
    formats.map((format) => [format, resolve(options.out, basename(files.npy, '.npy') + (model ? '-model-grid' : ''))]);
  const files = [
    ...stored.flatMap(targets).flatMap(([format, stem]) => exportPaths(format, stem, { complex: true })),
    ...tables,
  ];
  refuseOverwrite(
    files,
    options.overwrite,
    stored.map(({ files: own }) => join(dir, own.npy)),
  );

  const terrain = model && (await terrainOfRun(run));
  for (const solve of stored) await writeField(run, solve, targets(solve), model, terrain);
  for (const path of tables) await writeReceiversCsv(run, path, solves);
  const lacking = formats.length && solves.length - stored.length;
  const warnings = exportWarnings(run, solves, model);
  if (formats.some((format) => format.startsWith('segy')))
    warnings.push(...roundingWarning(stored.map(({ grid }) => (model && model.shape.z > 1 ? model : grid).spacing.z)));
  return {
    files,
    warnings: lacking ? [...warnings, `${lacking} solves have no wavefield in the run folder.`] : warnings,
  };
}
