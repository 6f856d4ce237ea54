import { defineKernel, type Int, SLOT_BYTES, type Vec } from '../compute/language.ts';

/** Vectors that are summed side by side, so that no sum waits for another. A run is overwritten by less than this. */
export const RUN_VECTORS = 4;

/**
 * In each of `planes`, every output run is a weighted sum of input runs. `starts` gives each output's first tap in
 * `taps`, which holds an input's index and a weight for each. `run` is in bytes.
 */
export const mapRunsKernel = defineKernel(
  'mapRuns',
  { input: 'int', output: 'int', starts: 'int', taps: 'int', inputs: 'int', outputs: 'int', run: 'int', planes: 'int' },
  (k, { input, output, starts, taps, inputs, outputs, run, planes }) => {
    const sumRun = (plane: Int, index: Int): void => {
      const from = k.at(input, k.times(plane, inputs), run);
      const to = k.at(output, k.at(index, plane, outputs), run);
      const bounds = k.at(starts, index, SLOT_BYTES);
      const [first, end] = [k.loadInt(bounds), k.loadInt(bounds, 1)];
      const sumPart = (offset: Int): void => {
        const sums = Array.from({ length: RUN_VECTORS }, () => k.variable(k.constant(0)));
        k.loop(first, end, (tap) => {
          const entry = k.at(taps, tap, 2 * SLOT_BYTES);
          const [source, weight] = [k.at(k.plus(from, offset), k.loadInt(entry), run), k.loadReal(entry, 1)];
          for (const [i, sum] of sums.entries())
            k.set(sum, k.addProduct(sum, weight, k.load(source, i * k.vectorBytes)));
        });
        for (const [i, sum] of sums.entries()) k.store(k.plus(to, offset), sum, i * k.vectorBytes);
      };
      k.loop(0, run, sumPart, RUN_VECTORS * k.vectorBytes);
    };
    k.loop(0, planes, (plane) => k.loop(0, outputs, (index) => sumRun(plane, index)));
  },
);

/** Transposes a matrix in square tiles. Both are read or overwritten by less than a tile beyond their ends. */
export const transposeKernel = defineKernel(
  'transpose',
  { input: 'int', output: 'int', rows: 'int', columns: 'int' },
  (k, { input, output, rows, columns }) => {
    const { lanes, realBytes } = k;
    const half = lanes / 2;
    const interleave = (tile: Vec[]): Vec[] =>
      tile.map((_, i) =>
        k.shuffle(tile[i >> 1], tile[(i >> 1) + half], (lane) => (lane & 1) * lanes + (i & 1) * half + (lane >> 1)),
      );
    const last = k.times(k.quotient(k.minus(rows, 1), lanes), lanes);
    const moveTile = (row: Int, column: Int): void => {
      let tile = Array.from({ length: lanes }, (_, i) =>
        k.load(k.at(input, k.at(column, k.plus(row, i), columns), realBytes)),
      );
      for (let size = 1; size < lanes; size *= 2) tile = interleave(tile);
      for (const [i, line] of tile.entries())
        k.store(k.at(output, k.at(row, k.plus(column, i), rows), realBytes), line);
    };
    // From the last rows back, so that what spills over the end of an output row is written over.
    k.loop(0, columns, (column) => k.loop(0, rows, (back) => moveTile(k.minus(last, back), column), lanes), lanes);
  },
);
