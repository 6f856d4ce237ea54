import { InputError } from '../../../engine/errors.ts';
import { formatHertz } from '../../../engine/format.ts';
import { byRows, fromInterleaved } from '../../../engine/linalg/sparse/builder.ts';
import { writeMatrixMarket } from '../../../models/formats/matrix-market/write.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { refuseOverwrite } from '../../../models/io/output-file.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { type HelmholtzOptions, openHelmholtz } from '../helmholtz/open-helmholtz.ts';

export interface ExportMatrixOptions extends HelmholtzOptions {
  /** The Matrix Market file. */
  out: string;
  /** A file for one shot's right-hand side: NPY if its name ends so, and else Matrix Market. */
  rhs?: string;
  /** That shot, counted from 0. */
  source?: number;
  overwrite?: boolean;
}

export interface ExportedMatrix {
  files: string[];
  frequency: number;
  unknowns: number;
  entries: number;
  /** Of the grid with its absorbing layers. The unknowns are numbered with x fastest, then y, then z. */
  shape: { x: number; y: number; z: number };
  warnings: string[];
}

/** Writes the linear system of one of a job's frequencies, exactly as its solver has it. */
export async function exportMatrix(job: Job | string, options: ExportMatrixOptions): Promise<ExportedMatrix> {
  const { out, rhs, source = 0, overwrite } = options;
  if (out === rhs) throw new InputError('The matrix and the right-hand side need a file each. Give two names.');
  const files = rhs === undefined ? [out] : [out, rhs];
  refuseOverwrite(files, overwrite, typeof job === 'string' ? [job] : []);
  const helmholtz = await openHelmholtz(job, options);
  try {
    const { frequency, lattice, warnings } = helmholtz;
    const values = rhs === undefined ? undefined : await helmholtz.source(source);
    const [matrix, { x, y, z }] = [fromInterleaved(await helmholtz.matrix()), lattice.shape];
    const comments = [`Helmwave, ${formatHertz(frequency)}, on ${x} x ${y} x ${z} nodes (x, y, z), x fastest`];
    await writeMatrixMarket(out, matrix, comments);
    if (values && rhs?.toLowerCase().endsWith('.npy'))
      await writeNpy(rhs, { shape: [matrix.rows], complex: true, values });
    else if (values && rhs) {
      await writeMatrixMarket(
        rhs,
        byRows(matrix.rows, 1, 2, (i, row) => row.add(0, values[2 * i], values[2 * i + 1])),
        comments,
      );
    }
    return { files, frequency, unknowns: matrix.rows, entries: matrix.entries, shape: lattice.shape, warnings };
  } finally {
    await helmholtz.close();
  }
}
