/** The finest level under a surface: a rough one, whose cut rows it trades for the fitted ones after each product. */

import { type Complex, complex, div, mul, ONE, squareRoot } from '../../complex.ts';
import { pmlStretch } from '../../grid/axis.ts';
import type { Mesh } from '../../grid/grid.ts';
import type { Mapping, Preconditioner } from '../../linalg/operator.ts';
import type { Vector, VectorSpace } from '../../linalg/vector-space.ts';
import type { Discretisation } from '../discretisation.ts';
import type { Air } from './air.ts';
import { cutRowCount, eachCutRow } from './ground.ts';
import type { SurfaceFit } from './surface-fit.ts';

/** For each cut row, complex factors on (S u) and on u. */
const FACTORS = 4;

export class FittedSurfaceLevel implements Discretisation {
  readonly mesh: Mesh;
  readonly space: VectorSpace;
  readonly coarser: Discretisation['coarser'];
  readonly spectrum: Discretisation['spectrum'];
  readonly kappaAt: Discretisation['kappaAt'];
  readonly receiverWeights: Discretisation['receiverWeights'];
  readonly sourceWeights: Discretisation['sourceWeights'];
  readonly pressure: Discretisation['pressure'];
  readonly clearAir: Discretisation['clearAir'];
  readonly #rough: Discretisation;
  readonly #fit: SurfaceFit;
  /** Each cut row's place in a view, and the root of its stretches, by which S is scaled to keep the symmetry in a layer. */
  readonly #indices: Float64Array;
  readonly #roots: Float64Array;
  readonly #gathered: Float64Array;
  readonly #factors: Record<'operator' | 'mass', Float64Array>;

  constructor(rough: Discretisation, air: Air, fit: SurfaceFit, m1: number) {
    [this.#rough, this.#fit, this.mesh, this.space] = [rough, fit, rough.mesh, rough.space];
    this.coarser = () => rough.coarser();
    this.spectrum = (shift, contrast) => rough.spectrum(shift, contrast);
    this.kappaAt = (x, y, z) => rough.kappaAt(x, y, z);
    this.receiverWeights = (point) => rough.receiverWeights(point);
    this.sourceWeights = (source) => rough.sourceWeights(source);
    this.pressure = (field, box, factor) => rough.pressure(field, box, factor);
    this.clearAir = air.clear;

    const rows = cutRowCount(fit.ground);
    this.#indices = new Float64Array(rows);
    this.#roots = new Float64Array(2 * rows);
    this.#gathered = new Float64Array(2 * rows + 2);
    const [operator, mass] = [new Float64Array(FACTORS * rows), new Float64Array(FACTORS * rows)];
    this.#factors = { operator, mass };
    const [xs, ys, zs] = [this.mesh.axes.x, this.mesh.axes.y, this.mesh.axes.z].map((axis) =>
      Array.from({ length: axis.count }, (_, i) => squareRoot(pmlStretch(axis, i))),
    );
    const put = (to: Float64Array, at: number, { re, im }: Complex): void => {
      to[at] = re;
      to[at + 1] = im;
    };
    eachCutRow(fit.ground, (row, x, y, z) => {
      const [root, kappa, gain] = [mul(mul(xs[x], ys[y]), zs[z]), rough.kappaAt(x, y, z), fit.masses[row]];
      const inverse = div(ONE, root);
      this.#indices[row] = this.space.index(x, y, z);
      put(this.#roots, 2 * row, root);
      put(operator, FACTORS * row, mul(inverse, complex(1 + m1 * kappa.re, m1 * kappa.im)));
      put(operator, FACTORS * row + 2, complex(-air.diagonals[row] - gain * kappa.re, -gain * kappa.im));
      put(mass, FACTORS * row, mul(inverse, complex(-m1)));
      put(mass, FACTORS * row + 2, complex(gain));
    });
  }

  apply: Mapping = (input, output) => {
    this.#rough.apply(input, output);
    this.#addCutRows(input, output, this.#factors.operator, 1);
  };

  negate: Mapping = (input, output) => {
    this.#rough.negate?.(input, output);
    this.#addCutRows(input, output, this.#factors.operator, -1);
  };

  mass: Mapping = (input, output) => {
    this.#rough.mass(input, output);
    this.#addCutRows(input, output, this.#factors.mass, 1);
  };

  residual(input: Vector, output: Vector, rhs: Vector): number {
    this.negate(input, output);
    return this.space.addTo(output, rhs);
  }

  inverse: Discretisation['inverse'] = (steps) => this.#withTrueImage(this.#rough.inverse(steps));
  correction: Discretisation['correction'] = (steps, buffer) =>
    this.#withTrueImage(this.#rough.correction(steps, buffer));

  #withTrueImage(rough: Preconditioner): Preconditioner {
    const apply: Mapping = (input, output) => rough(input, output);
    return Object.assign(apply, {
      withImage: (input: Vector, output: Vector, image: Vector): void => {
        rough.withImage?.(input, output, image);
        this.#addCutRows(output, image, this.#factors.operator, 1);
      },
    });
  }

  #addCutRows(input: Vector, output: Vector, factors: Float64Array, sign: number): void {
    const { starts, columns, values } = this.#fit;
    const [indices, roots, gathered] = [this.#indices, this.#roots, this.#gathered];
    const [from, to, { lanes }] = [this.space.view(input), this.space.view(output), this.space.machine];
    for (let row = 0; row < indices.length; row++) {
      const re = from[indices[row]];
      const im = from[indices[row] + lanes];
      gathered[2 * row] = roots[2 * row] * re - roots[2 * row + 1] * im;
      gathered[2 * row + 1] = roots[2 * row] * im + roots[2 * row + 1] * re;
    }
    for (let row = 0, at = 0; row < indices.length; row++, at += FACTORS) {
      let sumRe = 0;
      let sumIm = 0;
      for (let entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
        const column = 2 * columns[entry];
        sumRe += values[entry] * gathered[column];
        sumIm += values[entry] * gathered[column + 1];
      }
      const index = indices[row];
      const re = from[index];
      const im = from[index + lanes];
      to[index] += sign * (factors[at] * sumRe - factors[at + 1] * sumIm + factors[at + 2] * re - factors[at + 3] * im);
      to[index + lanes] +=
        sign * (factors[at] * sumIm + factors[at + 1] * sumRe + factors[at + 2] * im + factors[at + 3] * re);
    }
  }
}
