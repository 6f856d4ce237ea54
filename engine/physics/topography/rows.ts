/** The parts of a surface's fit in which rows know nothing of each other. */

import { dimensionOf } from '../../grid/grid.ts';
import { eachCutRow, type PlainRow, rowsOfLines } from './ground.ts';
import { rowStepKernel } from './kernels/covariance.ts';
import { LocalWaves, type Patch } from './local-waves.ts';
import { Neighbours } from './neighbours.ts';
import type { SurfaceFit, Wave } from './surface-fit.ts';

/** A volume has too many rows for so dense a patch as a section's. It gains a tenth of the error on a real DEM. */
const PATCHES: Record<2 | 3, Patch> = {
  2: { spacing: 0.25, radius: 2.5, height: 0.5, strength: 0.32 },
  3: { spacing: 0.75, radius: 1.5, height: 1.2, strength: 0.2 },
};
/** The price of a squared weight. */
const RIDGE = { 2: 1e-4, 3: 3e-4 };
const SLOPES = { least: 0.5, most: 2 };

export interface Fitting {
  fit: SurfaceFit;
  /** Of each entry of S. */
  taps: Uint8Array;
  plain: PlainRow;
  /** A second wave, which decides the slopes. */
  longer: Wave;
}

/** From a lane of a batch whose largest row has `most` entries. Gives the end of what it wrote. */
function copyStep(
  found: Float64Array,
  lanes: number,
  most: number,
  size: number,
  steps: Float32Array,
  start: number,
): number {
  let to = start;
  for (let i = 0, at = 0; i < size; i++, at += (most + 1) * lanes) {
    for (let j = 0; j < size; j++) steps[to++] = found[at + j * lanes];
    steps[to++] = found[at + most * lanes];
  }
  return to;
}

/** Lines run along x, and are given as the first and the end of a range. */
export class RowFitter {
  readonly #fitting: Fitting;
  readonly #near: Neighbours;
  /** The plain row at the fit's kappa, and M + m1 K. */
  readonly #row: Float64Array;
  readonly #remainder: Float64Array;
  readonly #wave: Float64Array;
  #steps = new Float32Array();

  constructor(fitting: Fitting) {
    const { fit, plain } = fitting;
    this.#fitting = fitting;
    this.#near = new Neighbours(fit.ground);
    this.#row = plain.stiffness.map((value, tap) => value - fit.kappa * plain.mass[tap]);
    this.#remainder = plain.mass.map((value, tap) => value + plain.m1 * plain.stiffness[tap]);
    this.#wave = new Float64Array(plain.mass.length);
  }

  /** For each row in turn, the step of `rowStepKernel`, which takes one row to a lane. The next call overwrites them. */
  stepsOf(lines: [number, number]): Float32Array {
    const { ground, backend, wavenumber, starts } = this.#fitting.fit;
    const [most, dimension] = [this.#row.length, dimensionOf(ground.mesh)];
    const waves = new LocalWaves(backend, ground, PATCHES[dimension], wavenumber, most);
    const { machine, covariance } = waves;
    const { lanes } = machine;
    const [weights, free, found] = [most, most, most * (most + 1)].map((count) => machine.table(count * lanes));
    const foundIn = Array.from({ length: lanes }, (_, lane) => found.values.subarray(lane));
    const launch = machine.bind(rowStepKernel);
    const args = {
      ...{ covariance: covariance.address, rowBytes: covariance.rowBytes, ridge: RIDGE[dimension], count: 0, size: 0 },
      ...{ weights: weights.address, free: free.address, steps: found.address },
    };
    const [from, to] = rowsOfLines(ground, lines);
    const sizeOf = (row: number): number => starts[row + 1] - starts[row];
    let filled = 0;
    for (let row = from; row < to; row++) filled += sizeOf(row) * (sizeOf(row) + 1);
    if (this.#steps.length < filled) this.#steps = new Float32Array(Math.ceil(1.3 * filled));
    filled = 0;

    const add = (row: number, x: number, y: number, z: number): void => {
      const lane = (row - from) % lanes;
      const size = sizeOf(row);
      waves.centre(lane, x, y, z);
      this.#near.locate(x, y, z);
      args.count = Math.max(args.count, this.#load(row, waves, lane, weights.values));
      args.size = Math.max(args.size, size);
      if (!this.#near.isRugged) for (let i = 0; i < size; i++) free.values[i * lanes + lane] = 1;
      if (lane < lanes - 1 && row < to - 1) return;
      waves.find(args.count);
      launch(1, args);
      for (let own = 0; own <= lane; own++)
        filled = copyStep(foundIn[own], lanes, args.size, sizeOf(row - lane + own), this.#steps, filled);
      weights.values.fill(0);
      free.values.fill(0);
      args.count = args.size = 0;
    };
    eachCutRow(ground, add, lines);
    return this.#steps;
  }

  /** Writes S from how far the rows' entries have moved, and the slopes. */
  finish(lines: [number, number], moves: Float32Array): void {
    const { fit, taps, plain, longer } = this.#fitting;
    const { ground, starts, values, lumps, slopes } = fit;
    const near = this.#near;
    // A row holds S times 1 + m1 kappa.
    const [base, share] = [starts[rowsOfLines(ground, lines)[0]], 1 / (1 + plain.m1 * fit.kappa)];
    const write = (row: number, x: number, y: number, z: number): void => {
      for (let entry = starts[row]; entry < starts[row + 1]; entry++)
        values[entry] = share * moves[entry - base] + (taps[entry] === near.centre ? lumps[row] : 0);
      near.locate(x, y, z);
      const slope = (this.#quotient(row, longer) - this.#quotient(row, fit)) / (longer.kappa - fit.kappa);
      slopes[row] = near.isRugged ? 1 : Math.min(SLOPES.most, Math.max(SLOPES.least, slope || 1));
    };
    eachCutRow(ground, write, lines);
  }

  /** A row's points are the nodes that S may weigh, and then the rest of its ground. Gives their count. */
  #load(row: number, waves: LocalWaves, lane: number, weights: Float64Array): number {
    const { fit, taps, plain } = this.#fitting;
    const { wavenumber, kappa, starts, lumps, masses } = fit;
    const near = this.#near;
    const { offsets, isAir } = near;
    const { lanes } = waves.machine;
    // Both strips beside a seam write the same values here.
    masses[row] = near.lumped(this.#remainder, 0);
    lumps[row] = near.lumped(plain.stiffness, wavenumber * wavenumber);
    let entry = starts[row];
    let count = starts[row + 1] - entry;
    for (let tap = 0; tap < isAir.length; tap++) {
      if (isAir[tap]) continue;
      const i = entry < starts[row + 1] && taps[entry] === tap ? entry++ - starts[row] : count++;
      waves.place(lane, i, offsets.x[tap], offsets.y[tap], offsets.z[tap]);
      weights[i * lanes + lane] = this.#row[tap];
      if (tap === near.centre) weights[i * lanes + lane] += (1 + plain.m1 * kappa) * lumps[row] - kappa * masses[row];
    }
    return count;
  }

  /** K u over M u in the row that was located last, for a wave that meets the surface head on. */
  #quotient(row: number, { wavenumber }: Wave): number {
    const { fit, taps, plain } = this.#fitting;
    const { starts, values, masses } = fit;
    const near = this.#near;
    const wave = this.#wave;
    let curved = 0;
    let mass = 0;
    let corrected = 0;
    for (let tap = 0; tap < wave.length; tap++) {
      if (near.isAir[tap]) continue;
      wave[tap] = near.standingWave(tap, wavenumber * wavenumber);
      curved += plain.stiffness[tap] * wave[tap];
      mass += plain.mass[tap] * wave[tap];
    }
    for (let entry = starts[row]; entry < starts[row + 1]; entry++) corrected += values[entry] * wave[taps[entry]];
    return (curved + corrected) / (mass + masses[row] * wave[near.centre] - plain.m1 * corrected);
  }
}
