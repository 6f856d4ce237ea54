/**
 * The adjoint field solves T v = M g, with T = K - M kappa. Where K and M commute, that is M u of a forward solve. Under a
 * terrain they miss by a few thousandths, so the field is corrected until its true residual meets the tolerance.
 * M is nearly 1 - m1 K, which makes T nearly D^-1 A D for D = 1 + m1 kappa: one or two rough forward solves are usual.
 */
import { eachNode } from '../axes.ts';
import { MINUS_ONE, ONE } from '../complex.ts';
import { type FloatArray, floatArray } from '../compute/precision.ts';
import { readAll } from '../grid/sampling.ts';
import type { Outcome } from '../linalg/krylov/outer.ts';
import type { Vector } from '../linalg/vector-space.ts';
import type { Discretisation } from '../physics/discretisation.ts';

/** They are taken from the shared memory for the moment. */
export const TRANSPOSED_VECTORS = 4;
const MOST_CORRECTIONS = 60;
/** A correction is solved no more tightly than it is right. */
const CORRECTION_TOLERANCE = 3e-3;

type Solved = Outcome & { field?: FloatArray };

/** Gives M u on the whole lattice for each right-hand side, to its own relative tolerance. */
type SolveDense = (forcings: { forcing: FloatArray; tolerance: number }[]) => Solved[];

/** output = a b. All are complex and interleaved. */
function multiply(a: FloatArray, b: FloatArray, output: FloatArray): FloatArray {
  for (let i = 0; i < output.length; i += 2) {
    const re = a[i] * b[i] - a[i + 1] * b[i + 1];
    output[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    output[i] = re;
  }
  return output;
}

function normOf(values: FloatArray): number {
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  return Math.sqrt(squares);
}

export class TransposedSolves {
  readonly #fine: Discretisation;
  readonly #m1: number;
  readonly #kappa: FloatArray;

  constructor(fine: Discretisation, m1: number) {
    const { shape, precision } = fine.space;
    [this.#fine, this.#m1] = [fine, m1];
    this.#kappa = floatArray(precision, 2 * shape.x * shape.y * shape.z);
    let at = 0;
    eachNode(shape, (x, y, z) => {
      const { re, im } = fine.kappaAt(x, y, z);
      this.#kappa[at++] = re;
      this.#kappa[at++] = im;
    });
  }

  /** Corrects, in place, the results of forward solves of the forcings. */
  correct(forcings: FloatArray[], results: Solved[], tolerance: number, solve: SolveDense): void {
    let open = [...results.keys()].filter((shot) => results[shot].converged && results[shot].iterations > 0);
    for (let round = 0; open.length > 0; round++) {
      const defects = open.flatMap((shot) => {
        const result = results[shot];
        const residual = this.#residual(forcings[shot], result.field as FloatArray);
        const before = round === 0 ? 1 : result.residual;
        result.residual = normOf(residual) / normOf(forcings[shot]);
        result.converged = result.residual <= tolerance;
        if (result.converged) return [];
        if (round < MOST_CORRECTIONS && result.residual < before / 1.2) return [{ shot, residual }];
        result.notes.push(
          `The adjoint solve stopped at a residual of ${result.residual.toExponential(1)}. Raise solver.tolerance, or set solver.precision to "double".`,
        );
        return [];
      });
      const corrections = solve(
        defects.map(({ shot, residual }) => ({
          forcing: multiply(this.#kappa, residual, residual.slice()).map((value, i) => residual[i] + this.#m1 * value),
          tolerance: Math.max(CORRECTION_TOLERANCE, Math.min(0.3, tolerance / results[shot].residual / 2)),
        })),
      );
      for (const [n, { shot, residual }] of defects.entries()) {
        const [result, { field, iterations, history }] = [results[shot], corrections[n]];
        const [sum, change] = [result.field, field] as FloatArray[];
        for (let i = 0; i < sum.length; i++) sum[i] += change[i] + this.#m1 * residual[i];
        result.iterations += iterations;
        result.history.push(...history.map((share) => share * result.residual));
      }
      open = defects.map(({ shot }) => shot);
    }
  }

  /** M (g + kappa v) - A v - kappa M v. */
  #residual(forcing: FloatArray, field: FloatArray): FloatArray {
    const fine = this.#fine;
    const { space } = fine;
    const mark = space.machine.used;
    const [given, sum, image, inertia] = space.allocateMany(TRANSPOSED_VECTORS);
    const values = multiply(this.#kappa, field, field.slice());
    for (let i = 0; i < values.length; i++) values[i] += forcing[i];
    this.#write(values, given);
    fine.mass(given, sum);
    this.#write(field, given);
    fine.apply(given, image);
    fine.mass(given, inertia);
    this.#write(multiply(this.#kappa, readAll(space, inertia), values), inertia);
    space.combine(sum, [
      [sum, ONE],
      [image, MINUS_ONE],
      [inertia, MINUS_ONE],
    ]);
    const residual = readAll(space, sum);
    space.machine.release(mark);
    return residual;
  }

  #write(values: FloatArray, vector: Vector): void {
    const { space } = this.#fine;
    const [view, { lanes }, { x: width }] = [space.view(vector), space.machine, space.shape];
    for (let at = 0, row = 0; at < values.length; row += 2 * lanes * space.blocksPerRow) {
      for (let x = 0; x < width; x++) {
        const index = row + 2 * x - (x & (lanes - 1));
        view[index] = values[at++];
        view[index + lanes] = values[at++];
      }
    }
  }
}
