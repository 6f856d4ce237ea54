/** The parts of a surface's fit in which rows know nothing of each other. A task is a line of columns along x. */

import type { Work } from '../../compute/task-pool.ts';
import { dimensionOf } from '../../grid/grid.ts';
import { eachCutRow, Neighbours, type PlainRow, rowsOfLine } from './ground.ts';
import { rowStepKernel } from './kernels/covariance.ts';
import { LocalWaves, type Patch } from './local-waves.ts';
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

/** One row to a lane. Its points are the nodes that S may weigh, and then the rest of its ground. */
class RowBatch {
  readonly #fitting: Fitting;
  readonly #near: Neighbours;
  /** The plain row at the fit's kappa, and M + m1 K. */
  readonly #row: Float64Array;
  readonly #remainder: Float64Array;

  constructor(fitting: Fitting) {
    const { fit, plain } = fitting;
    this.#fitting = fitting;
    this.#near = new Neighbours(fit.ground);
    this.#row = plain.stiffness.map((value, tap) => value - fit.kappa * plain.mass[tap]);
    this.#remainder = plain.mass.map((value, tap) => value + plain.m1 * plain.stiffness[tap]);
  }

  stepsOf(line: number): Float32Array {
    const { ground, backend, wavenumber, starts } = this.#fitting.fit;
    const [most, dimension] = [this.#near.taps.length, dimensionOf(ground.mesh)];
    const waves = new LocalWaves(backend, ground, PATCHES[dimension], wavenumber, most);
    const { machine, covariance } = waves;
    const { lanes } = machine;
    const [weights, free, found] = [most, most, most * (most + 1)].map((count) => machine.table(count * lanes));
    const launch = machine.bind(rowStepKernel);
    const args = {
      ...{ covariance: covariance.address, rowBytes: covariance.rowBytes, ridge: RIDGE[dimension], count: 0, size: 0 },
      ...{ weights: weights.address, free: free.address, steps: found.address },
    };
    const [from, to] = rowsOfLine(ground, line);
    const sizeOf = (row: number): number => starts[row + 1] - starts[row];
    let filled = 0;
    for (let row = from; row < to; row++) filled += sizeOf(row) * (sizeOf(row) + 1);
    const steps = new Float32Array(filled);
    filled = 0;

    const add = (row: number, x: number, y: number, z: number): void => {
      const lane = (row - from) % lanes;
      waves.centre(lane, x, y, z);
      this.#near.locate(x, y, z);
      args.count = Math.max(args.count, this.#load(row, waves, lane, weights.values));
      args.size = Math.max(args.size, sizeOf(row));
      if (!this.#near.isRugged) for (let i = 0; i < sizeOf(row); i++) free.values[i * lanes + lane] = 1;
      if (lane < lanes - 1 && row < to - 1) return;
      waves.find(args.count);
      launch(1, args);
      for (let own = 0; own <= lane; own++)
        filled = copyStep(found.values.subarray(own), lanes, args.size, sizeOf(row - lane + own), steps, filled);
      weights.values.fill(0);
      free.values.fill(0);
      args.count = args.size = 0;
    };
    eachCutRow(ground, add, [line, line + 1]);
    return steps;
  }

  /** Gives the count of the row's points. */
  #load(row: number, waves: LocalWaves, lane: number, weights: Float64Array): number {
    const { fit, taps, plain } = this.#fitting;
    const { wavenumber, kappa, starts, values, lumps, masses } = fit;
    const [near, { lanes }] = [this.#near, waves.machine];
    masses[row] = near.lumped(this.#remainder, 0);
    lumps[row] = near.lumped(plain.stiffness, wavenumber * wavenumber);
    let entry = starts[row];
    let count = starts[row + 1] - entry;
    for (let tap = 0; tap < near.taps.length; tap++) {
      if (near.isAir[tap]) continue;
      const i = entry < starts[row + 1] && taps[entry] === tap ? entry++ - starts[row] : count++;
      waves.place(lane, i, near.taps[tap].x, near.taps[tap].y, near.taps[tap].z);
      weights[i * lanes + lane] = this.#row[tap];
      if (tap !== near.centre) continue;
      values[starts[row] + i] = lumps[row];
      weights[i * lanes + lane] += (1 + plain.m1 * kappa) * lumps[row] - kappa * masses[row];
    }
    return count;
  }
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

/** Starts S from its lumped diagonal, and gives for each row in turn the step of `rowStepKernel`. */
export const rowStepping: Work<Fitting, number, Float32Array> = {
  name: 'rowStepping',
  start(fitting): (line: number) => Float32Array {
    const batch = new RowBatch(fitting);
    return (line) => batch.stepsOf(line);
  },
};

/** Finds the slopes, from how a finished row's K u / M u changes for a longer wave that meets the surface head on. */
export const rowSloping: Work<Fitting, number, void> = {
  name: 'rowSloping',
  start({ fit, taps, plain: { stiffness, mass, m1 }, longer }): (line: number) => void {
    const { ground, starts, values, masses, slopes } = fit;
    const near = new Neighbours(ground);
    const wave = new Float64Array(near.taps.length);
    const quotient = (row: number, { wavenumber }: Wave): number => {
      let curved = 0;
      let plain = 0;
      let corrected = 0;
      for (let tap = 0; tap < wave.length; tap++) {
        wave[tap] = near.isAir[tap] ? 0 : near.standingWave(tap, wavenumber * wavenumber);
        curved += stiffness[tap] * wave[tap];
        plain += mass[tap] * wave[tap];
      }
      for (let entry = starts[row]; entry < starts[row + 1]; entry++) corrected += values[entry] * wave[taps[entry]];
      return (curved + corrected) / (plain + masses[row] * wave[near.centre] - m1 * corrected);
    };
    const slope = (row: number, x: number, y: number, z: number): void => {
      near.locate(x, y, z);
      const found = near.isRugged ? 1 : (quotient(row, longer) - quotient(row, fit)) / (longer.kappa - fit.kappa);
      slopes[row] = Math.min(SLOPES.most, Math.max(SLOPES.least, found || 1));
    };
    return (line) => eachCutRow(ground, slope, [line, line + 1]);
  },
};
