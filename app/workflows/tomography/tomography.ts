import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { countOf, roundTo } from '../../../engine/format.ts';
import { invertPicks, type Tomogram, type TomographyIteration } from '../../../engine/tomography/gauss-newton.ts';
import { refuseOverwrite } from '../../../models/io/output-file.ts';
import { readPicks } from '../../../models/picks/read.ts';
import { workersOf } from '../../jobs/plan/resources.ts';
import { writingTo } from '../../jobs/store/files.ts';
import { canDraw, NO_PICTURES } from '../../pictures/available.ts';
import { writeTomography } from './folder.ts';
import { checkSpec, type TomographySpec } from './options.ts';
import { PRODUCTS, type Tomography, type TomographyRecord } from './record.ts';

export interface TomographyOptions extends TomographySpec {
  /** The folder to write. Without it the result is only returned. */
  out?: string;
  overwrite?: boolean;
  /** Every core by default. */
  threads?: number;
  signal?: AbortSignal;
  onProgress?(iteration: TomographyIteration): void;
}

function fitWarnings({ ending, outliers, history }: Tomogram, { smoothing }: TomographySpec): string[] {
  const { chiSquared, rmsSeconds } = history[history.length - 1];
  const stalled =
    smoothing === undefined
      ? `If they are no better than about ${roundTo(1000 * rmsSeconds, 2)} ms, give that as their error, for a smoother model; or else try a finer spacing.`
      : 'Give less smoothing, or leave it to be chosen.';
  const remedy = ending === 'iterations' ? 'Allow more iterations.' : stalled;
  return [
    ...(ending === 'fitted'
      ? []
      : [`The picks are not fitted to their errors: chi-squared is ${roundTo(chiSquared)}. ${remedy}`]),
    ...(outliers
      ? [
          `${countOf(outliers, 'pick lies', 'picks lie')} far from the fit, and had less weight. Look for mispicks among the residuals.`,
        ]
      : []),
  ];
}

/** A velocity model from the first-arrival picks in a file. */
export async function tomography(path: string, options: TomographyOptions = {}): Promise<Tomography> {
  const { out, overwrite, threads: _, signal, onProgress, ...given } = options;
  const { threads } = workersOf(options);
  checkSpec(given);
  const { picks, files, notes } = readPicks(path, given);
  if (out !== undefined) {
    refuseOverwrite(
      PRODUCTS.map((name) => join(out, name)),
      overwrite,
      files,
    );
    await writingTo(out, () => mkdir(out, { recursive: true }));
  }
  const found = await invertPicks(picks, given, { threads, signal, onIteration: onProgress });
  const { history, ground } = found;
  const { rmsSeconds, chiSquared, smoothing } = history[history.length - 1];
  const draws = out !== undefined && (await canDraw());
  const record: TomographyRecord = {
    formatVersion: 1,
    file: resolve(path),
    settings: {
      ...given,
      sources: given.sources && resolve(given.sources),
      receivers: given.receivers && resolve(given.receivers),
    },
    picks: picks.times.length,
    rmsSeconds,
    chiSquared,
    fitted: found.ending === 'fitted',
    outliers: found.outliers,
    smoothing,
    dimensions: picks.dimensions,
    lattice: ground.lattice,
    history,
    warnings: [...notes.warnings, ...fitWarnings(found, given), ...(out === undefined || draws ? [] : [NO_PICTURES])],
    assumptions: [...new Set(notes.assumptions)],
    sources: picks.sources,
    receivers: picks.receivers,
  };
  const result: Tomography = {
    record,
    model: Float32Array.from(found.slowness, (slowness) => 1 / slowness),
    coverage: Float32Array.from(found.coverage),
    surface: ground.depths,
    fit: {
      source: picks.source,
      receiver: picks.receiver,
      observed: picks.times,
      errors: picks.errors,
      predicted: found.predicted,
    },
  };
  if (out === undefined) return result;
  await writingTo(out, async () => {
    await writeTomography(out, result);
    if (draws) await (await import('./pictures.ts')).writePictures(out, result);
  });
  return result;
}
