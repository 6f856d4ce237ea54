/**
 * K u and M u along one row, with K = e1 - a e2 + b e3 and M = 1 - m1 e1 + m2 e2 - m3 e3, where e1, e2 and e3 are the
 * elementary symmetric polynomials of the 1D second differences Dx, Dy and Dz.
 *
 * Neighbouring rows give q1 = (Dy + Dz) u and q2 = Dy Dz u. Then K and M are each `own + Dx across`, and Dx takes its
 * neighbours from the adjacent blocks by shuffles, so a block is finished one turn of the loop after it is begun.
 */

import { blockBytes, ComplexOps, type ComplexVec } from '../../../compute/complex-arithmetic.ts';
import type { Arguments, Builder, Int } from '../../../compute/language.ts';

/** Each axis has a table of (previous, own, next) complex weights, and a range in which they are (-1, 2, -1). */
export const STENCIL_SIGNATURE = {
  blocks: 'int',
  ny: 'int',
  nz: 'int',
  /** By block, as three blocks. Those of y and z are by node. */
  xWeights: 'int',
  yWeights: 'int',
  zWeights: 'int',
  xPlainFrom: 'int',
  xPlainTo: 'int',
  yPlainFrom: 'int',
  yPlainTo: 'int',
  zPlainFrom: 'int',
  zPlainTo: 'int',
  a: 'real',
  b: 'real',
  m1: 'real',
  m2: 'real',
  m3: 'real',
} as const;

export type StencilArguments = Arguments<typeof STENCIL_SIGNATURE>;

export interface StencilShape {
  dimension: 2 | 3;
  /** Otherwise K = e1 and M = 1: the 5- and 7-point schemes. */
  compact: boolean;
}

export interface StencilRow {
  /** The address of the row of u, and its place in the grid. */
  input: Int;
  y: Int;
  z: Int;
  /** Is given K u and M u for each block, with its distance in bytes from the row's start and its number. */
  finish(stiffness: ComplexVec, mass: ComplexVec, offset: Int, block: Int): void;
}

export type Triple = [ComplexVec, ComplexVec, ComplexVec];
type Difference = (values: Triple) => ComplexVec;
/** One of K and M on a block: own + Dx across. */
interface Split {
  own: ComplexVec;
  across: ComplexVec;
}

/** The second difference across rows, at one index of an axis's table. */
export function differenceAt(k: Builder, plain: boolean, table: Int, index: Int): Difference {
  const c = new ComplexOps(k);
  if (plain) return ([before, own, after]) => c.sub(c.add(own, own), c.add(before, after));
  const weights = k.at(table, index, 6 * k.realBytes);
  const [w0, w1, w2] = [0, 1, 2].map((tap) => c.loadSplat(weights, tap));
  return ([before, own, after]) => c.addProduct(c.addProduct(c.mul(w1, own), w0, before), w2, after);
}

interface RowPass {
  /** For the block at an offset. A second term is own - Dx across. */
  splitAt(offset: Int): Split[];
  finish(terms: ComplexVec[], offset: Int, block: Int): void;
  /** A row that is read from main memory. */
  ahead?: Int;
}

/** Writes the loops that give own + Dx across, block by block. */
export function alongRow(k: Builder, args: StencilArguments, { splitAt, finish, ahead }: RowPass): void {
  const [c, two] = [new ComplexOps(k), k.constant(2)];
  const size = blockBytes(k);
  const shifted = (first: ComplexVec, second: ComplexVec, by: number): ComplexVec =>
    c.each((part) => k.shuffle(first[part], second[part], (lane) => lane + by));
  const weighted = (term: number, sum: ComplexVec, weights: Int, tap: number, value: ComplexVec): ComplexVec =>
    term === 0 ? c.addProduct(sum, c.load(weights, tap), value) : c.subProduct(sum, c.load(weights, tap), value);
  const begin = (term: number, { own, across }: Split, previous: ComplexVec, weights?: Int): ComplexVec => {
    const left = shifted(previous, across, k.lanes - 1);
    if (weights) return weighted(term, weighted(term, own, weights, 1, across), weights, 0, left);
    return term === 0 ? c.sub(c.addScaled(own, across, two), left) : c.add(c.subScaled(own, across, two), left);
  };
  const end = (term: number, { own, across }: Split, next: ComplexVec, weights?: Int): ComplexVec => {
    const right = shifted(across, next, 1);
    if (weights) return weighted(term, own, weights, 2, right);
    return term === 0 ? c.sub(own, right) : c.add(own, right);
  };
  const weightsOf = (block: Int): Int => k.at(args.xWeights, block, 3 * size);

  const offset = k.variable(0);
  const pending = splitAt(0).map((split, term) => ({
    own: c.variable(begin(term, split, c.zero(), weightsOf(0))),
    across: c.variable(split.across),
  }));

  const last = k.minus(args.blocks, 1);
  const advance = (block: Int, plain: boolean): void => {
    const following = k.plus(offset, size);
    if (ahead !== undefined) c.prefetch(k.plus(ahead, offset));
    const [weights, nextWeights] = plain ? [] : [weightsOf(block), weightsOf(k.plus(block, 1))];
    const done = splitAt(following).map((split, term) => {
      const finished = end(term, pending[term], split.across, weights);
      c.set(pending[term].own, begin(term, split, pending[term].across, nextWeights));
      c.set(pending[term].across, split.across);
      return finished;
    });
    finish(done, offset, block);
    k.set(offset, following);
  };
  // Stretched blocks, then plain ones, then stretched ones again: two turns keep a branch out of the inner loops.
  const plainFrom = k.min(args.xPlainFrom, last);
  const plainTo = k.max(plainFrom, k.min(k.minus(args.xPlainTo, 1), last));
  k.loop(0, 2, (turn) => {
    const [from, to] = [k.times(turn, plainTo), k.at(plainFrom, turn, k.minus(last, plainFrom))];
    k.loop(from, to, (block) => advance(block, false));
    k.loop(to, plainTo, (block) => advance(block, true));
  });
  finish(
    pending.map((split, term) => end(term, split, c.zero(), weightsOf(last))),
    offset,
    last,
  );
}

class RowWriter {
  readonly #k: Builder;
  readonly #c: ComplexOps;
  readonly #args: StencilArguments;
  readonly #shape: StencilShape;
  readonly #row: StencilRow;
  /** Addresses of the neighbouring rows, by z and then y. At an end the row itself stands in, with weight 0. */
  readonly #rows: Int[][];

  constructor(k: Builder, args: StencilArguments, shape: StencilShape, row: StencilRow) {
    this.#k = k;
    this.#c = new ComplexOps(k);
    this.#args = args;
    this.#shape = shape;
    this.#row = row;
    const rowBytes = k.times(args.blocks, blockBytes(k));
    const neighbours = (address: Int, index: Int, count: Int, stride: Int): Int[] => [
      k.minus(address, k.times(k.less(0, index), stride)),
      address,
      k.at(address, k.less(k.plus(index, 1), count), stride),
    ];
    this.#rows = neighbours(row.input, row.z, args.nz, k.times(rowBytes, args.ny)).map((plane) =>
      shape.dimension === 3 ? neighbours(plane, row.y, args.ny, rowBytes) : [plane, plane, plane],
    );
  }

  /** u, q1 and, for a compact scheme in 3D, q2 on the block at an offset. */
  #transverse(yPlain: boolean, zPlain: boolean): (offset: Int) => ComplexVec[] {
    const [k, c] = [this.#k, this.#c];
    const { dimension, compact } = this.#shape;
    const dz = differenceAt(k, zPlain, this.#args.zWeights, this.#row.z);
    const dy = dimension === 3 ? differenceAt(k, yPlain, this.#args.yWeights, this.#row.y) : undefined;
    const triple = (value: (tap: number) => ComplexVec): Triple => [value(0), value(1), value(2)];
    // The stretched difference costs more, so it goes outside, where it is applied twice and not three times.
    const swap = zPlain && !yPlain;
    return (offset) => {
      const load = (outer: number, inner: number): ComplexVec =>
        c.load(k.plus(swap ? this.#rows[inner][outer] : this.#rows[outer][inner], offset));
      const line = triple((tap) => load(tap, 1));
      const u = line[1];
      if (!dy) return [u, dz(line)];
      const [inner, outer] = swap ? [dz, dy] : [dy, dz];
      if (!compact) return [u, c.add(inner([load(1, 0), u, load(1, 2)]), outer(line))];
      if (yPlain && zPlain) {
        const faces = c.add(c.add(line[0], line[2]), c.add(load(1, 0), load(1, 2)));
        const corners = c.add(c.add(load(0, 0), load(0, 2)), c.add(load(2, 0), load(2, 2)));
        const q1 = c.sub(c.scale(u, k.constant(4)), faces);
        return [u, q1, c.add(q1, c.sub(corners, faces))];
      }
      const differences = triple((tap) => inner([load(tap, 0), line[tap], load(tap, 2)]));
      return [u, c.add(differences[1], outer(line)), outer(differences)];
    };
  }

  /** K, and M unless it is 1. M's `across` has its sign turned, which saves a negation. */
  #split([u, q1, q2]: ComplexVec[]): Split[] {
    const c = this.#c;
    const { a, b, m1, m2, m3 } = this.#args;
    if (!this.#shape.compact) return [{ own: q1, across: u }];
    const stiffness = { own: q1, across: c.subScaled(u, q1, a) };
    const mass = { own: c.subScaled(u, q1, m1), across: c.subScaled(c.scale(u, m1), q1, m2) };
    if (!q2) return [stiffness, mass];
    return [
      { own: c.subScaled(q1, q2, a), across: c.addScaled(stiffness.across, q2, b) },
      { own: c.addScaled(mass.own, q2, m2), across: c.addScaled(mass.across, q2, m3) },
    ];
  }

  write(yPlain: boolean, zPlain: boolean): void {
    const [k, c, row] = [this.#k, this.#c, this.#row];
    const transverse = this.#transverse(yPlain, zPlain);
    alongRow(k, this.#args, {
      splitAt: (offset) => this.#split(transverse(offset)),
      finish: ([stiffness, mass], offset, block) =>
        row.finish(stiffness, mass ?? c.load(k.plus(row.input, offset)), offset, block),
      ahead: this.#rows[2][2],
    });
  }
}

/** Writes the code for one row, with a loop of its own for each mix of plain and stretched y and z. */
export function stencilRow(k: Builder, args: StencilArguments, shape: StencilShape, row: StencilRow): void {
  const writer = new RowWriter(k, args, shape, row);
  const byZ = (yPlain: boolean): void =>
    k.when(
      k.within(row.z, args.zPlainFrom, args.zPlainTo),
      () => writer.write(yPlain, true),
      () => writer.write(yPlain, false),
    );
  if (shape.dimension === 2) {
    byZ(true);
    return;
  }
  k.when(
    k.within(row.y, args.yPlainFrom, args.yPlainTo),
    () => byZ(true),
    () => byZ(false),
  );
}
