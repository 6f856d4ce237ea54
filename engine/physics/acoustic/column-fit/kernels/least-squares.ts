/** Small least-squares problems, one in each lane. */
import { defineKernel, type Int, SLOT_BYTES, type Vec } from '../../../../compute/language.ts';
import { readLayer } from './layers.ts';
import { FIT_ROWS, total, WAVES, WORK_SIGNATURE, Workspace } from './workspace.ts';

/**
 * The rows that hold a point's weights, on `count` nodes from `first`, to p in `carried`, or to p' where `slope` is 1.
 * Each solution is scaled by its size on those nodes; by a reflecting face only the first exists. One that dies away on its
 * way to the point is swamped by its error, which grows as the other does, and would drive the weights wild.
 */
export const pointRowsKernel = defineKernel(
  'pointRows',
  {
    ...WORK_SIGNATURE,
    layers: 'int',
    layer: 'int',
    first: 'int',
    count: 'int',
    mirrored: 'int',
    slope: 'real',
    ofGrowth: 'real',
    ofMiss: 'real',
  },
  (k, { work, layers, layer, first, count, mirrored, slope, ofGrowth, ofMiss }) => {
    const w = new Workspace(k, work);
    const { density } = readLayer(k, layers, layer);
    k.loop(0, WAVES, (wave) => {
      const [p, flux] = w.state('carried', wave);
      const began = w.state('exact', wave);
      const sizeOf = ([value, slope]: Vec[][], i: number): Vec =>
        k.addProduct(k.mul(value[i], value[i]), slope[i], slope[i]);
      for (const solution of [0, 1]) {
        const row = k.at(solution, wave, 2);
        const field = (tap: Int): Vec => w.get('fields', k.at(row, k.plus(first, tap), 2 * WAVES));
        const square = total(k, 0, count, (tap) => [field(tap), field(tap)]);
        const wanted = k.addProduct(p[solution], slope, k.sub(k.mul(density, flux[solution]), p[solution]));
        const read = total(k, 0, count, (tap) => [field(tap), w.get('weights', tap)]);
        const other = 1 - solution;
        const growth = k.div(
          k.mul(sizeOf(began, solution), sizeOf([p, flux], other)),
          k.mul(sizeOf(began, other), sizeOf([p, flux], solution)),
        );
        const scale = k.variable(
          k.div(k.constant(0.7), k.mul(k.sqrt(square), k.addProduct(k.constant(1), ofGrowth, growth))),
        );
        k.when(mirrored, () => k.set(scale, k.div(k.constant(1 - solution), k.sqrt(square))));
        const miss = k.sub(read, wanted);
        k.set(scale, k.mul(scale, k.div(square, k.addProduct(square, ofMiss, k.mul(miss, miss)))));
        k.loop(0, count, (tap) => w.set('matrix', k.at(row, tap, FIT_ROWS), k.mul(field(tap), scale)));
        w.set('residual', row, k.mul(k.sub(read, wanted), scale));
      }
    });
  },
);

/**
 * One Levenberg-Marquardt step on the `values` from `from` to `to`, held toward `prior` by the table `ridges`.
 * `caution` times the misfit damps the step alone, and a step is shortened to 1 / sqrt(`brake`) at most.
 */
export const dampedStepKernel = defineKernel(
  'dampedStep',
  {
    ...WORK_SIGNATURE,
    values: 'int',
    from: 'int',
    to: 'int',
    rows: 'int',
    ridges: 'int',
    caution: 'real',
    brake: 'real',
  },
  (k, { work, values, from, to, rows, ridges, caution, brake }) => {
    const w = new Workspace(k, work);
    const valueAt = (i: Int): Int => k.at(values, i, k.vectorBytes);
    const entry = (i: Int, j: Int): Int => k.at(j, i, to);
    // Four sums at a time, so that none waits for another.
    const dot = (a: Int, b: Int): Vec => {
      const sums = [0, 1, 2, 3].map(() => k.variable(k.constant(0)));
      const addFour = (offset: Int): void => {
        const [left, right] = [k.plus(a, offset), k.plus(b, offset)];
        for (const [i, sum] of sums.entries()) {
          k.set(sum, k.addProduct(sum, k.load(left, i * k.vectorBytes), k.load(right, i * k.vectorBytes)));
        }
      };
      k.loop(0, k.times(rows, k.vectorBytes), addFour, 4 * k.vectorBytes);
      return k.add(k.add(sums[0], sums[1]), k.add(sums[2], sums[3]));
    };
    const column = (i: Int): Int => w.address('matrix', k.times(i, FIT_ROWS));
    const misfit = dot(w.address('residual'), w.address('residual'));
    w.set('misfit', 0, misfit);

    // Cholesky's factor row by row, with its diagonal inverted, and the forward substitution as it goes.
    k.loop(from, to, (i) => {
      const inner = (j: Int): Vec =>
        total(k, from, j, (n) => [w.get('normal', entry(i, n)), w.get('normal', entry(j, n))]);
      k.loop(from, i, (j) => {
        w.set('normal', entry(i, j), k.mul(k.sub(dot(column(i), column(j)), inner(j)), w.get('normal', entry(j, j))));
      });
      const ridge = k.loadReal(k.at(ridges, i, SLOT_BYTES));
      const diagonal = k.add(dot(column(i), column(i)), k.addProduct(ridge, caution, misfit));
      const inverse = k.div(k.constant(1), k.sqrt(k.sub(diagonal, inner(i))));
      w.set('normal', entry(i, i), inverse);
      const away = k.sub(k.load(valueAt(i)), w.get('prior', i));
      const gradient = k.addProduct(dot(column(i), w.address('residual')), ridge, away);
      const known = total(k, from, i, (n) => [w.get('normal', entry(i, n)), w.get('step', n)]);
      w.set('step', i, k.mul(k.sub(gradient, known), inverse));
    });
    k.loop(from, to, (back) => {
      const i = k.minus(k.plus(from, to), k.plus(back, 1));
      const known = total(k, k.plus(i, 1), to, (n) => [w.get('normal', entry(n, i)), w.get('step', n)]);
      w.set('step', i, k.mul(k.sub(w.get('step', i), known), w.get('normal', entry(i, i))));
    });
    const length = total(k, from, to, (i) => [w.get('step', i), w.get('step', i)]);
    const share = k.div(k.constant(1), k.sqrt(k.addProduct(k.constant(1), brake, length)));
    k.loop(from, to, (i) => k.store(valueAt(i), k.subProduct(k.load(valueAt(i)), share, w.get('step', i))));
  },
);
