/** The equation that a published method solves, and the coarser ones that its parts share. */

import { type Axis, type PerAxis, perAxis, type Shape } from '../../axes.ts';
import { type Complex, complex, ONE } from '../../complex.ts';
import { layerDepth, pmlStretch } from '../../grid/axis.ts';
import { secondDifference } from '../../grid/differences.ts';
import { dimensionOf, type Grid } from '../../grid/grid.ts';
import type { Operator, Preconditioner } from '../../linalg/operator.ts';
import type { Matrix } from '../../linalg/structured/star.ts';
import type { Discretisation } from '../../physics/discretisation.ts';
import { type Coarsening, coarsen, type Equation, finestEquation } from '../../physics/second-order/equation.ts';
import { finestMatrix, isStar, needsStoredMatrix } from '../../physics/second-order/variants.ts';
import type { Budget } from './budget.ts';
import type { Choice, PublishedSettings } from './settings.ts';

/** The vectors that a stored matrix takes. */
export const storedVectors = ({ y }: Shape, reach: number): number => (2 * reach + 1) ** (y > 1 ? 3 : 2);

export function matrixVectors(grid: Grid): number {
  if (!needsStoredMatrix(grid.variant)) return 1;
  return isStar(grid.variant) ? 2 * dimensionOf(grid) + 1 : storedVectors(grid.lattice.shape, 1);
}

/** What `coarsenings` allocates for these levels. */
export function reserveCoarsenings(budget: Budget, shapes: Shape[]): void {
  for (const [i, shape] of shapes.entries()) {
    budget.add(shape, { vectors: 1, tables: 1, faceBytes: i > 0 ? 40 : 0 });
    if (i > 0) budget.addTransfer(shapes[i - 1], shape, 1);
  }
}

export class System {
  readonly grid: Grid;
  readonly fine: Discretisation;
  readonly operator: Operator;
  readonly #coarsenings: Coarsening[] = [];
  readonly #stretch: typeof pmlStretch;
  #equation?: Equation;

  constructor(grid: Grid, fine: Discretisation) {
    this.grid = grid;
    this.fine = fine;
    const strength = grid.variant?.quadraticPml;
    this.#stretch = strength ? (axis, index) => complex(1, strength * layerDepth(axis, index, 'pml') ** 2) : pmlStretch;
    this.operator = needsStoredMatrix(grid.variant) ? this.shifted(ONE) : fine;
  }

  /** For the compact scheme, the second-order equation with its kappa. */
  get equation(): Equation {
    const { axes, step } = this.grid;
    this.#equation ??= finestEquation(
      this.fine,
      perAxis((axis) => secondDifference(axes[axis], step, this.#stretch)),
    );
    return this.#equation;
  }

  /** The weight of a neighbour along each axis, outside any layer. */
  get links(): PerAxis<number> {
    return perAxis((axis) => (this.grid.step / this.grid.axes[axis].spacing) ** 2);
  }

  shifted(factor: Complex): Matrix {
    const { axes, variant = {} } = this.grid;
    const stretches = perAxis((axis) =>
      Array.from({ length: axes[axis].count }, (_, i) => this.#stretch(axes[axis], i)),
    );
    return finestMatrix(this.equation, variant, factor, stretches);
  }

  /** The steps down to level number `levels`. One system is only ever coarsened along one set of axes. */
  coarsenings(levels: number, axes?: Axis[]): Coarsening[] {
    const list = this.#coarsenings;
    while (list.length < levels - 1) list.push(coarsen(list.at(-1)?.coarse ?? this.equation, axes));
    return list.slice(0, levels - 1);
  }
}

export interface BuiltRecipe {
  apply: Preconditioner;
  /** The iterations of the latest solve on level 2. */
  coarseIterations?(): number;
}

/** A preconditioner with all of its settings decided, and not yet built. */
export interface Recipe {
  levels: number;
  /** Why it changes from one application to the next, where it does. */
  varies?: string;
  /** The Krylov method that the paper puts around it, and the iterations between its restarts. */
  outer: { krylov: Choice<'krylov'>; restart: number };
  /** Roughly, for a residual of 1e-6. */
  expected: { products: number; sweepsEach: number };
  reserve(budget: Budget): void;
  build(system: System): BuiltRecipe;
}

/** Throws an InputError where the settings do not go together. */
export type RecipeFor = (grid: Grid, settings: PublishedSettings) => Recipe;

/** The domain's longest side, in radians of the slowest wave. */
export function dimensionlessWavenumber(grid: Grid): number {
  const cells = (axis: Axis): number => grid.window.shape[axis] - 1;
  return (2 * Math.PI * Math.max(cells('x'), cells('y'), cells('z'))) / grid.pointsPerWavelength;
}
