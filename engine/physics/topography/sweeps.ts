/** Dykstra's method (Boyle and Dykstra 1986) settles the entries of S that two rows share. */

import type { SurfaceFit } from './surface-fit.ts';

/** For each entry of some rows, counted from their first, the first that must equal it. One that leaves the rows is alone. */
function twinsOf({ starts, columns }: SurfaceFit, from: number, to: number): Int32Array {
  const base = starts[from];
  const twins = new Int32Array(starts[to] - base);
  for (let row = from; row < to; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const column = columns[entry];
      const isShared = column >= from && column < row;
      const wanted = isShared ? row : column;
      let twin = starts[isShared ? column : row];
      if (column === starts.length - 1) twin = entry;
      else while (columns[twin] !== wanted) twin++;
      twins[entry - base] = twin - base;
    }
  }
  return twins;
}

/**
 * Each row in turn takes back its last move, and makes the least one that suits it, by its step of `rowStepKernel`.
 * Gives how far each entry of the rows has then moved.
 */
export function settle(
  fit: SurfaceFit,
  [from, to]: [number, number],
  steps: Float32Array,
  sweeps: number,
): Float32Array {
  const { starts } = fit;
  const [twins, base] = [twinsOf(fit, from, to), starts[from]];
  const [moves, shares, given] = [new Float32Array(twins.length), new Float32Array(twins.length), new Float64Array(27)];
  for (let sweep = 0; sweep < sweeps; sweep++) {
    for (let row = from, at = 0; row < to; row++) {
      const first = starts[row] - base;
      const size = starts[row + 1] - starts[row];
      for (let j = 0; j < size; j++) given[j] = moves[twins[first + j]] - shares[first + j];
      // Four entries at a time share the loads, and no sum waits for another. The last stands in for missing ones.
      for (let i = 0; i < size; i += 4) {
        const a = at + i * (size + 1);
        const b = at + Math.min(i + 1, size - 1) * (size + 1);
        const c = at + Math.min(i + 2, size - 1) * (size + 1);
        const d = at + Math.min(i + 3, size - 1) * (size + 1);
        let sumA = steps[a + size];
        let sumB = steps[b + size];
        let sumC = steps[c + size];
        let sumD = steps[d + size];
        for (let j = 0; j < size; j++) {
          const value = given[j];
          sumA += steps[a + j] * value;
          sumB += steps[b + j] * value;
          sumC += steps[c + j] * value;
          sumD += steps[d + j] * value;
        }
        for (let n = i; n < Math.min(i + 4, size); n++) {
          const sum = n === i ? sumA : n === i + 1 ? sumB : n === i + 2 ? sumC : sumD;
          moves[twins[first + n]] = sum;
          shares[first + n] = sum - given[n];
        }
      }
      at += size * (size + 1);
    }
  }
  // A twin never comes later than its entry.
  for (let entry = 0; entry < moves.length; entry++) moves[entry] = moves[twins[entry]];
  return moves;
}
