/**
 * Dense complex matrices, stored by rows with real and imaginary parts interleaved. The left factor of a product is read
 * entry by entry, so it needs no padding. The other operands are a whole number of vectors wide.
 */
import type { Builder, Int, Vec } from '../../../compute/language.ts';

export interface Matrix {
  at: Int;
  rowBytes: Int;
}

/** A complex number in every lane. */
export interface Scalar {
  re: Vec;
  im: Vec;
}

/** The height of a tile, by the width of a vector: as many sums as the registers hold. */
const TILE_ROWS: Record<number, number> = { 16: 2, 32: 3, 64: 4 };

/** A multiple of every tile's height, and of the entries in every vector. */
export const PANEL_COLUMNS = 24;

const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

/** Results held in registers, indexed [row][vector]. */
type Tile = Vec[][];

interface TilePlace {
  height: number;
  vectors: number;
  row: Int;
  /** In bytes. */
  column: Int;
}

export class DenseOps {
  readonly entryBytes: number;
  readonly #k: Builder;
  readonly #signs: Vec;

  constructor(k: Builder) {
    this.#k = k;
    this.entryBytes = 2 * k.realBytes;
    this.#signs = this.alternate(k.constant(-1), k.constant(1));
  }

  /** A vector with the real parts of `re` and the imaginary parts of `im`. */
  alternate(re: Vec, im: Vec): Vec {
    return this.#k.shuffle(re, im, (lane) => lane + (lane % 2) * this.#k.lanes);
  }

  scalar(address: Int, column = 0): Scalar {
    const offset = column * this.entryBytes;
    return { re: this.#k.loadSplat(address, offset), im: this.#k.loadSplat(address, offset + this.#k.realBytes) };
  }

  storeScalar(address: Int, { re, im }: Scalar): void {
    this.#k.storeFirstLane(address, re);
    this.#k.storeFirstLane(address, im, this.#k.realBytes);
  }

  timesI = (x: Vec): Vec => this.#k.mul(this.#swap(x), this.#signs);
  times = (a: Scalar, x: Vec): Vec => this.#k.addProduct(this.#k.mul(a.re, x), a.im, this.timesI(x));
  /** sum - a x, given x and i x. */
  subTimes = (sum: Vec, a: Scalar, x: Vec, ix: Vec): Vec =>
    this.#k.subProduct(this.#k.subProduct(sum, a.re, x), a.im, ix);

  /** The part of a matrix from a row, and from so many bytes into it. */
  from({ at, rowBytes }: Matrix, row: Int, columnBytes: Int = 0): Matrix {
    return { at: this.#k.plus(this.#k.at(at, row, rowBytes), columnBytes), rowBytes };
  }

  /** May write up to one vector too many. */
  copy(to: Int, from: Int, bytes: Int): void {
    const k = this.#k;
    k.loop(0, bytes, (offset) => k.store(k.plus(to, offset), k.load(k.plus(from, offset))), k.vectorBytes);
  }

  /** c -= a b, where a is rows x depth, and b and c are `width` bytes wide. */
  subtractProduct(c: Matrix, a: Matrix, b: Matrix, rows: Int, depth: Int, width: Int): void {
    this.#eachTile(rows, width, false, (place) => {
      this.#store(c, place, this.#reduced(c, place, this.from(a, place.row), b, depth));
    });
  }

  /**
   * Eliminates the first `depth` rows of c from those below them, with the unit lower triangle of `lu`. `depth` is
   * `rows`, or PANEL_COLUMNS.
   */
  substituteForward(c: Matrix, lu: Matrix, rows: Int, depth: Int, width: Int): void {
    const k = this.#k;
    this.#eachTile(rows, width, false, (place) => {
      const { row, height } = place;
      const tile = this.#reduced(c, place, this.from(lu, row), c, k.min(row, depth));
      k.when(k.less(row, depth), () => {
        const block = this.from(lu, row, k.times(row, this.entryBytes));
        for (const pivot of range(height - 1)) this.#eliminate(tile, block, pivot, range(height).slice(pivot + 1));
      });
      this.#store(c, place, tile);
    });
  }

  /** Divides c by the upper triangle of `lu`, whose diagonal holds the reciprocals of the pivots. */
  substituteBackward(c: Matrix, lu: Matrix, rows: Int, width: Int): void {
    const k = this.#k;
    this.#eachTile(rows, width, true, (place) => {
      const { row, height } = place;
      const below = k.plus(row, height);
      const right = this.from(lu, row, k.times(below, this.entryBytes));
      const tile = this.#reduced(c, place, right, this.from(c, below), k.minus(rows, below));
      const block = this.from(lu, row, k.times(row, this.entryBytes));
      for (const pivot of range(height).reverse()) {
        const reciprocal = this.scalar(this.from(block, pivot).at, pivot);
        for (const x of tile[pivot]) k.set(x, this.times(reciprocal, x));
        this.#eliminate(tile, block, pivot, range(pivot));
      }
      this.#store(c, place, tile);
    });
  }

  #swap(x: Vec): Vec {
    return this.#k.shuffle(x, x, (lane) => lane ^ 1);
  }

  #eliminate(tile: Tile, block: Matrix, pivot: number, rows: number[]): void {
    const turned = tile[pivot].map(this.timesI);
    for (const row of rows) {
      const weight = this.scalar(this.from(block, row).at, pivot);
      for (const [v, x] of tile[row].entries()) this.#k.set(x, this.subTimes(x, weight, tile[pivot][v], turned[v]));
    }
  }

  #eachTile(rows: Int, width: Int, upward: boolean, visit: (place: TilePlace) => void): void {
    const k = this.#k;
    const [tallest, pairBytes] = [TILE_ROWS[k.vectorBytes], 2 * k.vectorBytes];
    const paired = k.and(width, -pairBytes);
    const across = (height: number, done: Int): void => {
      const row = upward ? k.minus(k.minus(rows, done), height) : done;
      k.loop(0, paired, (column) => visit({ height, vectors: 2, row, column }), pairBytes);
      k.when(k.less(paired, width), () => visit({ height, vectors: 1, row, column: paired }));
    };
    const strip = (done: Int): void => {
      const left = k.min(tallest, k.minus(rows, done));
      for (let height = 1; height <= tallest; height++) k.when(k.equal(left, height), () => across(height, done));
    };
    k.loop(0, rows, strip, tallest);
  }

  /** A tile of c - a b. The products with real and imaginary parts are summed apart, and joined once at the end. */
  #reduced(c: Matrix, { height, vectors, row, column }: TilePlace, a: Matrix, b: Matrix, depth: Int): Tile {
    const k = this.#k;
    const target = this.from(c, row, column);
    const sums = range(height).map((r) => ({
      weights: this.from(a, r).at,
      direct: range(vectors).map((v) => k.variable(k.load(this.from(target, r).at, v * k.vectorBytes))),
      crossed: range(vectors).map(() => k.variable(k.constant(0))),
    }));
    const source = k.variable(k.plus(b.at, column));
    const accumulate = (offset: Int): void => {
      const values = range(vectors).map((v) => k.load(source, v * k.vectorBytes));
      for (const { weights, direct, crossed } of sums) {
        const { re, im } = this.scalar(k.plus(weights, offset));
        for (const [v, value] of values.entries()) k.set(direct[v], k.subProduct(direct[v], re, value));
        for (const [v, value] of values.entries()) k.set(crossed[v], k.addProduct(crossed[v], im, value));
      }
      k.set(source, k.plus(source, b.rowBytes));
    };
    k.loop(0, k.times(depth, this.entryBytes), accumulate, this.entryBytes);
    return sums.map(({ direct, crossed }) =>
      direct.map((sum, v) => k.variable(k.subProduct(sum, this.#swap(crossed[v]), this.#signs))),
    );
  }

  #store(c: Matrix, { row, column }: TilePlace, tile: Tile): void {
    const target = this.from(c, row, column);
    for (const [r, values] of tile.entries()) {
      const { at } = this.from(target, r);
      for (const [v, value] of values.entries()) this.#k.store(at, value, v * this.#k.vectorBytes);
    }
  }
}
