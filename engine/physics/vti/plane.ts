/** The kernel's passes within a plane, for right-hand sides and derivatives. Values are complex and interleaved. */

import { type Complex, div, ONE } from '../../complex.ts';
import type { FloatArray } from '../../compute/precision.ts';
import { type GridAxis, pmlStretch } from '../../grid/axis.ts';
import { type DifferenceRow, secondDifference } from '../../grid/differences.ts';
import type { Mesh } from '../../grid/grid.ts';
import type { Physics } from '../acoustic/coefficients.ts';
import { CROSS, ROCK } from './kernels/rock.ts';
import type { Rocks } from './rocks.ts';
import { closePlane, type Patch } from './surface.ts';

const undone = (axis: GridAxis, index: number): Complex =>
  Number.isInteger(index) ? pmlStretch(axis, index) : div(ONE, pmlStretch(axis, index));

/**
 * The differences of G. A PML does not stretch them, since the smoothing would then feed some waves, but they are
 * symmetric under the same row weights as the others.
 */
export const smoothingDifference = ({ axes, step }: Mesh, axis: 'x' | 'y'): DifferenceRow[] =>
  secondDifference(axes[axis], step, undone);

type Weights = Record<'x' | 'y', Float64Array>;

const flatten = (rows: DifferenceRow[]): Float64Array =>
  Float64Array.from(rows.flatMap((row) => row.flatMap(({ re, im }) => [re, im])));

export class Planes {
  readonly whole: Patch;
  readonly #physics: Physics;
  readonly #rocks: Rocks;
  readonly #stretched: Weights;
  readonly #smoothing: Weights;

  constructor(physics: Physics, rocks: Rocks) {
    const { axes, step } = physics.mesh;
    this.whole = { x: 0, y: 0, width: axes.x.count, breadth: axes.y.count };
    this.#physics = physics;
    this.#rocks = rocks;
    this.#smoothing = {
      x: flatten(smoothingDifference(physics.mesh, 'x')),
      y: flatten(smoothingDifference(physics.mesh, 'y')),
    };
    this.#stretched = { x: flatten(secondDifference(axes.x, step)), y: flatten(secondDifference(axes.y, step)) };
  }

  /**
   * Replaces a source f of the equation for p by the right-hand side that stands for it. `stress` and `strain` are sources of the
   * horizontal ones, and the first is overwritten.
   */
  spread(patch: Patch, z: number, source: FloatArray, stress?: Float64Array, strain?: Float64Array): void {
    const [a, e, { values, lanes }] = [
      Float64Array.from(source),
      stress ?? new Float64Array(source.length),
      this.#rocks,
    ];
    const rooted = new Float64Array(a.length);
    this.each(patch, z, (i, rock) => {
      const stretch = values[rock + ROCK.stretch * lanes];
      const re = values[rock + ROCK.anellipticityRe * lanes];
      const im = values[rock + ROCK.anellipticityIm * lanes];
      a[i] /= stretch;
      a[i + 1] /= stretch;
      e[i] -= re * a[i] - im * a[i + 1];
      e[i + 1] -= re * a[i + 1] + im * a[i];
      rooted[i] = values[rock + ROCK.root * lanes] * a[i];
      rooted[i + 1] = values[rock + ROCK.root * lanes] * a[i + 1];
    });
    const rough = this.roughness(patch, z, rooted);
    this.each(patch, z, (first, rock) => {
      for (let i = first; i < first + 2; i++) {
        e[i] += values[rock + ROCK.root * lanes] * rough[i];
        a[i] += (strain ? strain[i] : 0) - values[rock + ROCK.potential * lanes] * e[i];
      }
    });
    for (const part of [a, e]) closePlane(this.#physics, patch, z, part);
    const { a: cross, m1, m2 } = this.#physics.stencil;
    const [sides, corners] = [rooted, rough];
    for (let i = 0; i < a.length; i++) {
      sides[i] = e[i] - m1 * a[i];
      corners[i] = m2 * a[i] - cross * e[i];
    }
    closePlane(this.#physics, patch, z, a, sides);
    this.#add(this.#stretched, 'y', patch, sides, a);
    this.#add(this.#stretched, 'y', patch, corners, sides);
    this.#add(this.#stretched, 'x', patch, sides, a);
    closePlane(this.#physics, patch, z, a);
    source.set(a);
  }

  /** G of the values. */
  roughness(patch: Patch, z: number, values: Float64Array): Float64Array {
    const [result, across] = [new Float64Array(values.length), new Float64Array(values.length)];
    this.#add(this.#smoothing, 'y', patch, values, result);
    for (let i = 0; i < values.length; i++) across[i] = values[i] - CROSS * result[i];
    this.#add(this.#smoothing, 'x', patch, across, result);
    closePlane(this.#physics, patch, z, result, values);
    return result;
  }

  /** Visits where each node lies among a patch's values, and among the rocks'. */
  each({ x, y, width, breadth }: Patch, z: number, visit: (at: number, rock: number) => void): void {
    for (let row = 0, at = 0; row < breadth; row++)
      for (let column = 0; column < width; column++, at += 2) visit(at, this.#rocks.index(x + column, y + row, z));
  }

  /** sum += D values. */
  #add(tables: Weights, axis: 'x' | 'y', patch: Patch, values: Float64Array, sum: Float64Array): void {
    const { width, breadth } = patch;
    const [count, stride] = axis === 'x' ? [width, 2] : [breadth, 2 * width];
    const [weights, first] = [tables[axis], patch[axis]];
    if (weights.length === 6) return;
    for (let row = 0, at = 0; row < breadth; row++) {
      for (let column = 0; column < width; column++, at += 2) {
        const place = axis === 'x' ? column : row;
        for (let tap = place === 0 ? 1 : 0; tap < (place === count - 1 ? 2 : 3); tap++) {
          const [from, weight] = [at + (tap - 1) * stride, 6 * (first + place) + 2 * tap];
          sum[at] += weights[weight] * values[from] - weights[weight + 1] * values[from + 1];
          sum[at + 1] += weights[weight] * values[from + 1] + weights[weight + 1] * values[from];
        }
      }
    }
  }
}
