import { join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { latticeOf } from '../../jobs/results/run.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import { checkWhole, synthesisOf } from '../../workflows/gathers/synthesis.ts';
import type { Access } from '../access/access.ts';
import type { Box } from '../sampling/samples.ts';
import { nodesOver, readField } from './field-methods.ts';
import { openForGathers } from './run-methods.ts';

/** Complex values in one answer, over all frequencies. */
const MOST_VALUES = 4_000_000;

/** The pressure at time t is the real part of the sum of `spectra` times exp(-i omega t). */
export interface Reel {
  lattice: Lattice;
  thinned: boolean;
  /** For each of the run's frequencies, interleaved complex values. */
  spectra: Float32Array[];
  /** Of the record, in seconds. */
  length: number;
  warnings: string[];
}

export const FILM_METHODS = {
  /** All that the page needs to show one shot in a box at any time, on the nodes of the sweep's finest grid. */
  'film.reel': async (
    asked: { folder: string; source: number; wavelet?: WaveletSpec; box: Box; budget: number },
    access: Access,
  ): Promise<Reel> => {
    const { folder, source, wavelet, box, budget } = asked;
    const { record } = await openForGathers(folder, wavelet, access);
    checkWhole(record, source);
    const { weights, length, warnings } = await synthesisOf(record, wavelet);
    const solves = record.solves.filter((solve) => solve.source === source);
    if (solves.some(({ files }) => !files.npy)) {
      throw new InputError(
        'A film is made from the wavefields, which this run did not keep. Solve with "npy" in output.wavefield.',
      );
    }
    const finest = solves.reduce((a, b) => (b.grid.spacing.x < a.grid.spacing.x ? b : a));
    const { lattice, thinned } = nodesOver(latticeOf(finest.grid), box, Math.min(budget, MOST_VALUES / solves.length));
    const spectra: Float32Array[] = [];
    for (const { frequencyIndex, files, grid } of solves) {
      const values = await readField({ path: join(folder, files.npy), lattice: latticeOf(grid) }, lattice, access);
      const { re, im } = weights[frequencyIndex];
      for (let i = 0; i < values.length; i += 2) {
        const real = values[i];
        values[i] = re * real - im * values[i + 1];
        values[i + 1] = im * real + re * values[i + 1];
      }
      spectra[frequencyIndex] = values;
    }
    return { lattice, thinned, spectra, length, warnings };
  },
};
