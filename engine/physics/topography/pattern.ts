import { fold } from '../../grid/axis.ts';
import { cutRowCount, eachCutRow, type Ground, sharedIntegers } from './ground.ts';
import { Neighbours } from './neighbours.ts';

/** The entries of S by compressed rows, with the tap of each. */
export interface Pattern {
  starts: Int32Array;
  columns: Int32Array;
  taps: Uint8Array;
}

export function patternOf(ground: Ground): Pattern {
  const { mesh, first, rugged, starts: rowStarts } = ground;
  const [near, rows] = [new Neighbours(ground), cutRowCount(ground)];
  const { offsets, centre, isAir } = near;
  const most = rows * isAir.length;
  // Only the pages that are written to are resident.
  const [starts, columns] = [sharedIntegers(rows + 1), sharedIntegers(most)];
  const taps = new Uint8Array(new SharedArrayBuffer(most));
  const [xs, ys] = [mesh.axes.x, mesh.axes.y].map((axis) =>
    Int8Array.from({ length: axis.count + 2 }, (_, i) => fold(axis, i - 1).weight),
  );
  let count = 0;
  eachCutRow(ground, (row, x, y, z) => {
    const isRugged = rugged[near.columnAt(x, y)];
    let end = count;
    for (let tap = 0; tap < isAir.length; tap++) {
      const column = near.columnAt(x + offsets.x[tap], y + offsets.y[tap]);
      const depth = z + offsets.z[tap] - first[column];
      if (depth < 0 || (tap !== centre && (isRugged || rugged[column]))) continue;
      const isWall = xs[x + 1 + offsets.x[tap]] * ys[y + 1 + offsets.y[tap]] === 0;
      if (!isWall && rowStarts[column] + depth >= rowStarts[column + 1]) continue;
      columns[end] = isWall ? rows : rowStarts[column] + depth;
      taps[end++] = tap;
    }
    starts[row + 1] = count = end;
  });
  return { starts, columns: columns.subarray(0, count), taps };
}
