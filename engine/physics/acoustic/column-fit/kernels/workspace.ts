/** Where the column fit's kernels keep their numbers. Each lane of a vector belongs to another column. */
import { type Builder, type Int, SLOT_BYTES, type Vec } from '../../../../compute/language.ts';

/** Horizontal wavenumbers that are fitted at once. With fewer, the fit is free to go wrong between them. */
export const WAVES = 16;
export const MOST_NODES = 28;
/** Nodes on either side that the potential draws on. With 4, what is left out shifts a guided wave by 1% at 40 wavelengths. */
export const POTENTIAL_REACH = 6;
/** At a reflecting face, the solutions' scale and mix are unknown too, each as a line in the wavenumber. */
export const GAUGES = 4;
export const FIT_ROWS = 3 * WAVES;
const MOST_UNKNOWNS = GAUGES + MOST_NODES;
/** Two numbers for each of two solutions, at each wavenumber. */
export const STATE = 4 * WAVES;

const SIZES = {
  /** By node: what earlier fits add to kappa, kappa with it, the law's own values, and 1 / sqrt(rho) from `POTENTIAL_REACH` above. */
  earlier: MOST_NODES,
  kappa: MOST_NODES,
  rocks: 4 * MOST_NODES,
  roots: MOST_NODES + 2 * POTENTIAL_REACH,
  /** The exact (p, p' / rho) where the solutions begin, u on the first two and the last two nodes, and (p, p' / rho) further on. */
  exact: STATE,
  top: STATE,
  bottom: STATE,
  carried: STATE,
  /** By node, for the wavenumber in hand: the recurrence's factor, sqrt(dlambda / dkappa), and both runs. */
  factor: MOST_NODES,
  slope: MOST_NODES,
  down: 2 * MOST_NODES,
  up: 2 * MOST_NODES,
  /** M u of both solutions, by node and wavenumber. */
  fields: 2 * WAVES * MOST_NODES,
  /** A least-squares problem, by column. Its unknowns are the gauges and a change for each node, or a point's weights. */
  matrix: FIT_ROWS * MOST_UNKNOWNS,
  residual: FIT_ROWS,
  unknowns: MOST_UNKNOWNS,
  weights: MOST_NODES,
  prior: MOST_UNKNOWNS,
  normal: MOST_UNKNOWNS * MOST_UNKNOWNS,
  step: MOST_UNKNOWNS,
  misfit: 1,
};

export type Place = keyof typeof SIZES;

const sizes = Object.values(SIZES);
const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
/** In vectors. */
export const PLACES = Object.fromEntries(Object.keys(SIZES).map((name, i) => [name, sum(sizes.slice(0, i))])) as Record<
  Place,
  number
>;
export const WORKSPACE_VECTORS = sum(sizes);

/** The slots of a wavenumber's table: with d the symbol of Dx, the terms of the recurrence that depend on it alone. */
export const WAVE = { square: 0, d: 1, mass: 2, stiffness: 3, cross: 4, norm: 5, ramp: 6, slots: 7 } as const;
/** With `byLane`, the table holds a vector for each term, and otherwise one number. */
export const termsOf =
  (k: Builder, waves: Int, wave: Int, byLane: boolean) =>
  (name: keyof typeof WAVE): Vec =>
    byLane
      ? k.load(k.at(waves, wave, WAVE.slots * k.vectorBytes), WAVE[name] * k.vectorBytes)
      : k.loadReal(k.at(waves, wave, WAVE.slots * SLOT_BYTES), WAVE[name]);
/** The vectors of a layer: (k h)^2 / rho and ln rho, and in the table `anisotropy`, its channels scaled by omega h. */
export const LAYER_VECTORS = 2;
export const ANISOTROPY_VECTORS = 3;

export const WORK_SIGNATURE = { work: 'int', waves: 'int', anisotropy: 'int', m1: 'real', smoothing: 'real' } as const;

export class Workspace {
  readonly #k: Builder;
  readonly #work: Int;

  constructor(k: Builder, work: Int) {
    this.#k = k;
    this.#work = work;
  }

  address = (place: Place, index: Int = 0): Int =>
    this.#k.at(this.#k.plus(this.#work, PLACES[place] * this.#k.vectorBytes), index, this.#k.vectorBytes);
  get = (place: Place, index: Int = 0): Vec => this.#k.load(this.address(place, index));
  set = (place: Place, index: Int, value: Vec): void => this.#k.store(this.address(place, index), value);

  /** Entry `index` of an array that holds a number for each solution. */
  pair = (place: Place, index: Int): Vec[] => [0, 1].map((solution) => this.get(place, this.#k.at(solution, index, 2)));

  setPair(place: Place, index: Int, values: Vec[]): void {
    for (const [solution, value] of values.entries()) this.set(place, this.#k.at(solution, index, 2), value);
  }

  state = (place: Place, wave: Int): Vec[][] => [0, 1].map((part) => this.pair(place, this.#k.at(part, wave, 2)));

  setState(place: Place, wave: Int, parts: Vec[][]): void {
    for (const [part, values] of parts.entries()) this.setPair(place, this.#k.at(part, wave, 2), values);
  }
}

/** The sum of a term over a range. */
export function total(k: Builder, from: Int, to: Int, term: (index: Int) => [Vec, Vec]): Vec {
  const result = k.variable(k.constant(0));
  k.loop(from, to, (index) => k.set(result, k.addProduct(result, ...term(index))));
  return result;
}
