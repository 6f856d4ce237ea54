import { fold } from '../../grid/axis.ts';
import { cutRowAt, cutRowCount, eachCutRow, type Ground, Neighbours, sharedIntegers } from './ground.ts';

/** The entries of S by compressed rows, with the tap of each, and its twin: the first entry that must equal it. */
export interface Pattern {
  starts: Int32Array;
  columns: Int32Array;
  taps: Uint8Array;
  twins: Int32Array;
}

export function patternOf(ground: Ground): Pattern {
  const [near, rows, { axes }] = [new Neighbours(ground), cutRowCount(ground), ground.mesh];
  const most = rows * near.taps.length;
  // Only the pages that are written to are resident.
  const [starts, columns, taps] = [
    sharedIntegers(rows + 1),
    sharedIntegers(most),
    new Uint8Array(new SharedArrayBuffer(most)),
  ];
  const [xs, ys] = [axes.x, axes.y].map((axis) =>
    Int8Array.from({ length: axis.count + 2 }, (_, i) => fold(axis, i - 1).weight),
  );
  let count = 0;
  eachCutRow(ground, (row, x, y, z) => {
    for (let tap = 0; tap < near.taps.length; tap++) {
      const offset = near.taps[tap];
      const own = near.columnAt(x + offset.x, y + offset.y);
      const isWall = xs[x + 1 + offset.x] * ys[y + 1 + offset.y] === 0;
      const column = isWall && z + offset.z >= ground.first[own] ? rows : cutRowAt(ground, own, z + offset.z);
      if (column < 0 || (tap !== near.centre && (ground.rugged[own] || ground.rugged[near.columnAt(x, y)]))) continue;
      columns[count] = column;
      taps[count++] = tap;
    }
    starts[row + 1] = count;
  });
  const twins = new Int32Array(count);
  for (let row = 0; row < rows; row++) {
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) {
      const column = columns[entry];
      let twin = column === rows ? entry : starts[Math.min(row, column)];
      while (column < rows && columns[twin] !== Math.max(row, column)) twin++;
      twins[entry] = twin;
    }
  }
  return { starts, columns: columns.subarray(0, count), taps, twins };
}
