/**
 * Triangular solves by level scheduling (van der Ploeg 1994, Algorithms 4.2 and 4.3). A row's level is one more than the
 * highest among the rows that it needs, and each level is one launch across the threads, so the bits do not depend on them.
 * Needs: whole factors, and a machine in double precision. Stores: a copy of them in its memory, level by level.
 */
import { SLOT_BYTES } from '../../compute/language.ts';
import { ALLOCATION_OVERHEAD, type Machine } from '../../compute/machine.ts';
import type { Flat } from '../flat-space.ts';
import { groupsOf } from '../indices.ts';
import type { Mapping } from '../operator.ts';
import type { Ldu } from './incomplete.ts';
import { ROWS_PER_ITEM, substituteComplexKernel, substituteRealKernel } from './kernels.ts';
import type { SparseMatrix } from './matrix.ts';

export function levelsOf({ rows, start, index }: SparseMatrix, step: 1 | -1): Int32Array[] {
  const levels = new Int32Array(rows);
  let count = 0;
  for (let i = step === 1 ? 0 : rows - 1; i >= 0 && i < rows; i += step) {
    for (let k = start[i]; k < start[i + 1]; k++) levels[i] = Math.max(levels[i], levels[index[k]] + 1);
    count = Math.max(count, levels[i] + 1);
  }
  return groupsOf(levels, count);
}

export const scheduleBytes = ({ entries, lower: { rows, width } }: Ldu): number =>
  SLOT_BYTES * ((1 + width) * entries + (4 + 3 * width) * (rows + 1)) + 16 * ALLOCATION_OVERHEAD;

function scheduled(
  machine: Machine,
  triangle: SparseMatrix,
  step: 1 | -1,
  x: number,
  factors?: Ldu['inversePivots'],
): () => void {
  const { width, start, index, re, im } = triangle;
  const [rows, entries] = [
    machine.table((2 + width) * (triangle.rows + 1)),
    machine.table((1 + width) * triangle.entries),
  ];
  let [placed, count] = [0, 0];
  const launches = levelsOf(triangle, step).map((level) => {
    const first = placed;
    for (const i of level) {
      const row = [count, SLOT_BYTES * width * i, factors?.re[i] ?? 1, factors?.im?.[i] ?? 0];
      rows.values.set(row.slice(0, 2 + width), (2 + width) * placed++);
      for (let k = start[i]; k < start[i + 1]; k++) {
        const at = (1 + width) * count++;
        entries.values[at] = SLOT_BYTES * width * index[k];
        entries.values[at + 1] = re[k];
        if (im) entries.values[at + 2] = im[k];
      }
    }
    return { rows: rows.address, entries: entries.address, x, first, end: placed };
  });
  rows.values[(2 + width) * placed] = count;
  const launch = machine.bind(width === 1 ? substituteRealKernel : substituteComplexKernel);
  return () => {
    for (const args of launches) launch(Math.ceil((args.end - args.first) / ROWS_PER_ITEM), args);
  };
}

export function scheduledSolve(machine: Machine, { lower, upper, inversePivots }: Ldu): Mapping<Flat> {
  const x = machine.table(lower.rows * lower.width);
  const sweeps = [scheduled(machine, lower, 1, x.address), scheduled(machine, upper, -1, x.address, inversePivots)];
  return (input, output) => {
    x.values.set(input);
    for (const sweep of sweeps) sweep();
    output.set(x.values);
  };
}
