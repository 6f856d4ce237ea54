/**
 * Fits the correction S of the cut rows, so that each annihilates the local waves that vanish on the true surface.
 * Needs: the terrain and two wavenumbers, and nothing of the medium, so no gradient passes through it. Stores: about 13
 * entries for each cut row in 3D. Stops: after a fixed count of sweeps over each strip of the surface.
 */

import type { Backend } from '../../compute/backends.ts';
import type { TaskPool, Work } from '../../compute/task-pool.ts';
import { dimensionOf } from '../../grid/grid.ts';
import { splitLumps } from './air.ts';
import { cutRowCount, type Ground, type PlainRow, rowsOfLines, sharedIntegers, sharedReals } from './ground.ts';
import { patternOf } from './pattern.ts';
import { type Fitting, RowFitter } from './rows.ts';
import type { SurfaceFit, Wave } from './surface-fit.ts';
import { settle } from './sweeps.ts';

const SWEEPS = { 2: 40, 3: 4 };
/** Lines along x. A strip is fitted with one more to either side. */
const STRIP = 20;

/** A task is the first line of a strip. */
export const surfaceFitting: Work<Fitting, number, void> = {
  name: 'surfaceFitting',
  start(fitting): (first: number) => void {
    const { fit } = fitting;
    const { ground, starts } = fit;
    const [fitter, lines] = [new RowFitter(fitting), ground.mesh.axes.y.count];
    return (first) => {
      const own: [number, number] = [first, Math.min(lines, first + STRIP)];
      const wider: [number, number] = [Math.max(0, own[0] - 1), Math.min(lines, own[1] + 1)];
      const rows = rowsOfLines(ground, wider);
      const moves = settle(fit, rows, fitter.stepsOf(wider), SWEEPS[dimensionOf(ground.mesh)]);
      fitter.finish(own, moves.subarray(starts[rowsOfLines(ground, own)[0]] - starts[rows[0]]));
    };
  },
};

/** The entries across a seam take the value that the earlier strip found, which keeps S symmetric. */
function joinStrips({ ground, starts, columns, values }: SurfaceFit, line: number): void {
  const [from, to] = rowsOfLines(ground, [line, line + 1]);
  for (let row = from; row < to; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      if (columns[entry] < from) values[entry] = values[columns.indexOf(row, starts[columns[entry]])];
    }
  }
}

/** Its S is empty. Points still need the rest. */
export function splitSurface(ground: Ground, plain: PlainRow, wave: Wave, backend: Backend): SurfaceFit {
  const rows = cutRowCount(ground);
  const [values, lumps, masses, slopes] = [0, rows, rows, rows].map(sharedReals);
  return {
    ...wave,
    ground,
    backend,
    starts: sharedIntegers(rows + 1),
    columns: sharedIntegers(0),
    values,
    lumps,
    masses,
    slopes: slopes.fill(1),
    split: splitLumps(ground, plain),
  };
}

export async function fitSurface(
  ground: Ground,
  plain: PlainRow,
  [wave, longer]: [fitted: Wave, longer: Wave],
  { backend, pool }: { backend: Backend; pool: TaskPool },
): Promise<SurfaceFit> {
  const [{ starts, columns, taps }, rows] = [patternOf(ground), cutRowCount(ground)];
  const [values, lumps, masses, slopes] = [columns.length, rows, rows, rows].map(sharedReals);
  const fit = { ...wave, ground, backend, starts, columns, values, lumps, masses, slopes };
  const count = Math.ceil(ground.mesh.axes.y.count / STRIP);
  await pool.run(surfaceFitting, { fit, taps, plain, longer }, { count, taskAt: (strip) => strip * STRIP });
  for (let strip = 1; strip < count; strip++) joinStrips(fit, strip * STRIP);
  return fit;
}
