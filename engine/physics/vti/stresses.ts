/** The horizontal strain and stress of a field, which its derivatives by S, c, r and V are made of. */

import { add, type Complex, div, mul, ONE, scale, sub, ZERO } from '../../complex.ts';
import { type FloatArray, floatArray, type Precision } from '../../compute/precision.ts';
import { secondDifference } from '../../grid/differences.ts';
import { meshSize } from '../../grid/grid.ts';
import { mediumRow } from '../../grid/medium.ts';
import { Coefficients, type Physics } from '../acoustic/coefficients.ts';
import { withFits } from '../acoustic/level.ts';
import { densityPotential, potentialMachine } from '../acoustic/potential.ts';
import { ROCK } from './kernels/rock.ts';
import { Planes } from './plane.ts';
import { horizontalPotential, Rocks, rockCount, VERTICAL } from './rocks.ts';
import { unknownsUnderground } from './surface.ts';

/** A source f of the equation for p, by the nodes' indices on the lattice. */
export type NodeSource = { index: number; value: Complex }[];

/** One plane of each, complex and interleaved. */
export interface PlaneState {
  p: FloatArray;
  /** q = (f - (Lz - kappa) p) / S. */
  strain: Float64Array;
  /** G r q. */
  rough: Float64Array;
  /** S p + c q - r G r q. */
  stress: Float64Array;
}

/** to = (from - weight other) factor, over complex arrays. */
function eliminate(to: FloatArray, from: FloatArray, other: FloatArray, weight: Complex, factor: Complex): void {
  for (let i = 0; i < to.length; i += 2) {
    const re = from[i] - weight.re * other[i] + weight.im * other[i + 1];
    const im = from[i + 1] - weight.re * other[i + 1] - weight.im * other[i];
    to[i] = re * factor.re - im * factor.im;
    to[i + 1] = re * factor.im + im * factor.re;
  }
}

export class Stresses {
  readonly rocks: Rocks;
  readonly planes: Planes;
  readonly #physics: Physics;
  readonly #coefficients: Coefficients;
  /** What the density and the fits add to kappa. */
  readonly #added?: FloatArray;
  /** The LU factors of Mz, row by row. */
  readonly #factors: { below: Complex; inverse: Complex; above: Complex }[] = [];
  /** Room for the unknowns u of two fields. */
  readonly #unknowns: FloatArray[];

  constructor(physics: Physics, precision: Precision) {
    const { mesh, medium, stencil } = physics;
    const machine = medium.density && potentialMachine(physics, precision);
    const vertical = machine && medium.density && densityPotential(machine, physics, medium.density, VERTICAL);
    const values = floatArray(precision, rockCount(mesh.axes.x.count, medium.shape, 1));
    this.rocks = new Rocks(physics, medium.smoothing ?? 0, machine && horizontalPotential(machine, physics), values, 1);
    this.planes = new Planes(physics, this.rocks);
    this.#physics = physics;
    this.#coefficients = new Coefficients(physics);
    this.#added = withFits(vertical, physics, precision);
    this.#unknowns = [0, 1].map(() => floatArray(precision, 2 * meshSize(mesh)));
    for (const row of secondDifference(mesh.axes.z, mesh.step)) {
      const [below, own, above] = row.map((weight) => scale(weight, -stencil.m1));
      const inverse = div(ONE, sub(add(ONE, own), mul(below, this.#factors.at(-1)?.above ?? ZERO)));
      this.#factors.push({ below, inverse, above: mul(above, inverse) });
    }
  }

  planeOf<A extends FloatArray>(values: A, z: number): A {
    const length = 2 * this.planes.whole.width * this.planes.whole.breadth;
    return values.subarray(z * length, (z + 1) * length) as A;
  }

  /** Gives the planes of the field of a source. It holds until the next call with the same `room`, 0 or 1. */
  of(field: FloatArray, source: NodeSource, room: number): (z: number) => PlaneState {
    const u = this.#unknowns[room];
    const size = this.planeOf(u, 0).length;
    if (this.#physics.surface) unknownsUnderground(this.#physics, field, u);
    else this.#solveMass(field, u);
    // Lz p = (u - p) / m1, so a source can be taken out of u.
    for (const { index, value } of source) {
      u[2 * index] -= this.#physics.stencil.m1 * value.re;
      u[2 * index + 1] -= this.#physics.stencil.m1 * value.im;
    }
    const [strain, rooted, stress] = [0, 1, 2].map(() => new Float64Array(size));
    return (z) => this.#plane(z, this.planeOf(u, z), { p: this.planeOf(field, z), strain, stress }, rooted);
  }

  #solveMass(field: FloatArray, u: FloatArray): void {
    for (const [z, { below, inverse }] of this.#factors.entries()) {
      const [own, before] = [this.planeOf(u, z), z ? this.planeOf(u, z - 1) : this.planeOf(field, 0)];
      eliminate(own, this.planeOf(field, z), before, below, inverse);
    }
    for (let z = this.#factors.length - 2; z >= 0; z--)
      eliminate(this.planeOf(u, z), this.planeOf(u, z), this.planeOf(u, z + 1), this.#factors[z].above, ONE);
  }

  #plane(z: number, u: FloatArray, state: Omit<PlaneState, 'rough'>, rooted: Float64Array): PlaneState {
    const { p, strain, stress } = state;
    const { medium, stencil } = this.#physics;
    const [{ whole }, { values }, added, stride] = [this.planes, this.rocks, this.#added, Number(medium.shape.x > 1)];
    for (let y = 0, i = 0; y < whole.breadth; y++) {
      const [kappa, first] = [this.#coefficients.row('kappa', y, z), mediumRow(medium, y, z)];
      for (let x = 0, rock = this.rocks.index(0, y, z); x < whole.width; x++, i += 2, rock += ROCK.slots) {
        const re = kappa.re[x] + (added ? added[first + stride * x] : 0);
        const stretch = values[rock + ROCK.stretch];
        strain[i] = (re * p[i] - kappa.im[x] * p[i + 1] - (u[i] - p[i]) / stencil.m1) / stretch;
        strain[i + 1] = (re * p[i + 1] + kappa.im[x] * p[i] - (u[i + 1] - p[i + 1]) / stencil.m1) / stretch;
        rooted[i] = values[rock + ROCK.root] * strain[i];
        rooted[i + 1] = values[rock + ROCK.root] * strain[i + 1];
      }
    }
    const rough = this.planes.roughness(whole, z, rooted);
    this.planes.each(whole, z, (i, rock) => {
      const stretch = values[rock + ROCK.stretch];
      const root = values[rock + ROCK.root];
      const re = values[rock + ROCK.anellipticityRe];
      const im = values[rock + ROCK.anellipticityIm];
      stress[i] = stretch * p[i] + re * strain[i] - im * strain[i + 1] - root * rough[i];
      stress[i + 1] = stretch * p[i + 1] + re * strain[i + 1] + im * strain[i] - root * rough[i + 1];
    });
    return { ...state, rough };
  }
}
