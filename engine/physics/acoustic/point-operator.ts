/** A point reads M u down each of the columns around it, and interpolates between them. A source is its transpose. */

import { AXES, type Node, perAxis } from '../../axes.ts';
import { type Complex, div, mul, ONE, scale } from '../../complex.ts';
import { cellShare, pmlStretch, type Tap } from '../../grid/axis.ts';
import { dimensionOf, type Mesh } from '../../grid/grid.ts';
import { mediumIndex } from '../../grid/medium.ts';
import { type DirectedPoint, pointTaps, type Source } from '../../grid/points.ts';
import { isNearSurface, weightsNearSurface } from '../topography/point-weights.ts';
import type { SurfaceFit } from '../topography/surface-fit.ts';
import type { Coefficients, Physics } from './coefficients.ts';
import { type Depth, depthNodes, pointWeights } from './column-fit/depth-weights.ts';
import type { ColumnDepth } from './column-fit/derivatives.ts';
import { columnOf } from './column-fit/fits.ts';

export interface PointWeight extends Node {
  weight: Complex;
}

/** The part of a point that lies in one column: `weight` times the sum of M u down it. */
export interface PointColumn {
  x: number;
  y: number;
  weight: number;
  /** Fitted weights include the amplitude. The others are to be multiplied by each node's. */
  down: Tap[];
  /** Equal depths in one column of the medium are the same object. */
  fitted?: ColumnDepth;
}

/** The factor that makes a point source's taps a delta function in the scaled equation. */
export function sourceStrength({ mesh, medium }: Physics, source: Source): Complex {
  const { axes, step } = mesh;
  const cell = axes.x.spacing * axes.z.spacing * (dimensionOf(mesh) === 3 ? axes.y.spacing : 1);
  return scale(source.weight, (step * step * medium.unitDensity) / (cell * source.density));
}

/** The factor by which a node's row makes the operator symmetric. */
export function rowWeight({ axes }: Mesh, { x, y, z }: Node): Complex {
  const share = cellShare(axes.x, x) * cellShare(axes.y, y) * cellShare(axes.z, z);
  return scale(mul(mul(pmlStretch(axes.x, x), pmlStretch(axes.y, y)), pmlStretch(axes.z, z)), share);
}

export class PointOperator {
  readonly #physics: Physics;
  readonly #coefficients: Coefficients;
  /** Neighbouring points share most of their columns, and often their depth. */
  readonly #fitted = new Map<string, { depth: ColumnDepth; down: Tap[] }>();

  constructor(physics: Physics, coefficients: Coefficients) {
    this.#physics = physics;
    this.#coefficients = coefficients;
  }

  columnsOf({ direction, ...point }: DirectedPoint): PointColumn[] {
    const { mesh, surface } = this.#physics;
    const { axes } = mesh;
    if (surface && isNearSurface(surface, point)) return this.#nearSurface(surface, { ...point, direction });
    const terms = direction ? AXES.filter((axis) => direction[axis] !== 0) : [undefined];
    return terms.flatMap((along) => {
      const taps = perAxis((axis) => pointTaps(axes[axis], point[axis], axis === along));
      const factor = along && direction ? direction[along] : 1;
      const columns = taps.y.flatMap((y) =>
        taps.x.map(
          (x): PointColumn => ({ x: x.index, y: y.index, weight: factor * x.weight * y.weight, down: taps.z }),
        ),
      );
      // The pressure on a free surface has no taps, and needs none.
      if (taps.z.length > 0)
        this.#fit(columns, { at: (point.z - axes.z.origin) / axes.z.spacing, slope: along === 'z' });
      return columns;
    });
  }

  /** A node may come more than once. */
  receiverWeights(point: DirectedPoint): PointWeight[] {
    return this.columnsOf(point).flatMap(({ x, y, weight: across, down, fitted }) =>
      down.map(({ index: z, weight }) => {
        const amplitude = fitted ? ONE : this.#coefficients.at('amplitude', x, y, z);
        return { x, y, z, weight: scale(amplitude, across * weight) };
      }),
    );
  }

  sourceWeights(source: Source): PointWeight[] {
    const strength = sourceStrength(this.#physics, source);
    return this.receiverWeights(source.position).map((node) => ({
      ...node,
      weight: div(mul(node.weight, strength), rowWeight(this.#physics.mesh, node)),
    }));
  }

  #nearSurface(surface: SurfaceFit, point: DirectedPoint): PointColumn[] {
    const columns: PointColumn[] = [];
    const { medium } = this.#physics;
    const stretchAt = ({ x, y, z }: Node): number =>
      Math.sqrt(Math.max(0.1, 1 + (medium.moveout?.[mediumIndex(medium, x, y, z)] ?? 0)));
    for (const { x, y, z, weight } of weightsNearSurface(surface, point, stretchAt)) {
      if (columns.at(-1)?.x !== x || columns.at(-1)?.y !== y) columns.push({ x, y, weight: 1, down: [] });
      columns[columns.length - 1].down.push({ index: z, weight });
    }
    return columns;
  }

  /** Gives fitted weights to those of the columns that have a fit near the depth. */
  #fit(columns: PointColumn[], depth: Depth): void {
    const { fits, medium } = this.#physics;
    if (!fits) return;
    const keyOf = (index: number): string => `${index} ${depth.at} ${depth.slope}`;
    const indices = columns.map(({ x, y }) => mediumIndex(medium, x, y, 0));
    const missing = [...new Set(indices)].filter((index) => !this.#fitted.has(keyOf(index)));
    const { first, count } = depthNodes(fits, depth);
    const found = pointWeights(
      fits,
      missing.map((index) => columnOf(fits, index)),
      depth,
    );
    for (const [i, column] of missing.entries()) {
      const down =
        found[i] && Array.from(found[i].subarray(0, count), (weight, tap) => ({ index: first + tap, weight }));
      if (down) this.#fitted.set(keyOf(column), { depth: { ...depth, column }, down });
    }
    for (const [i, column] of columns.entries()) {
      const fitted = this.#fitted.get(keyOf(indices[i]));
      if (fitted) [column.down, column.fitted] = [fitted.down, fitted.depth];
    }
  }
}
