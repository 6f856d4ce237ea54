import { perAxis } from '../../axes.ts';
import { type Complex, complex, mul, scale } from '../../complex.ts';
import { cellShare, pmlStretch } from '../../grid/axis.ts';
import type { Point } from '../../grid/geometry.ts';
import { dimensionOf } from '../../grid/grid.ts';
import { pointTaps, type Source } from '../../grid/points.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import type { Physics } from './coefficients.ts';
import type { Level } from './level.ts';

/** A complex weight on the node whose real part lies at `index` in a vector's view. */
export interface NodeWeight {
  index: number;
  weight: Complex;
}

function eachNode(level: Level, point: Point, visit: (weight: Complex, x: number, y: number, z: number) => void): void {
  const taps = perAxis((axis) => pointTaps(level.physics.mesh.axes[axis], point[axis]));
  for (const z of taps.z) {
    for (const y of taps.y) {
      for (const x of taps.x) {
        const amplitude = level.coefficients.at('amplitude', x.index, y.index, z.index);
        visit(scale(amplitude, x.weight * y.weight * z.weight), x.index, y.index, z.index);
      }
    }
  }
}

/** The factor that makes a point source's taps a delta function in the scaled equation. */
export function sourceStrength({ mesh, medium }: Physics, source: Source): Complex {
  const { axes, step } = mesh;
  const cell = axes.x.spacing * axes.z.spacing * (dimensionOf(mesh) === 3 ? axes.y.spacing : 1);
  return scale(source.weight, (step * step * medium.unitDensity) / (cell * source.density));
}

/** The right-hand side of a point source: the transpose of a receiver, in the weights that make the operator symmetric. */
export function sourceWeights(level: Level, source: Source): NodeWeight[] {
  const { axes } = level.physics.mesh;
  const strength = sourceStrength(level.physics, source);
  const weights: NodeWeight[] = [];
  eachNode(level, source.position, (weight, x, y, z) => {
    const share = cellShare(axes.x, x) * cellShare(axes.y, y) * cellShare(axes.z, z);
    const { re, im } = mul(mul(pmlStretch(axes.x, x), pmlStretch(axes.y, y)), pmlStretch(axes.z, z));
    const inverse = scale(complex(re, -im), 1 / (share * (re * re + im * im)));
    weights.push({ index: level.space.index(x, y, z), weight: mul(mul(weight, strength), inverse) });
  });
  return weights;
}

/** Reads the pressure at fixed points from M u. */
export class Receivers {
  readonly #level: Level;
  /** For each point, (index, re, im) of each of its nodes. */
  readonly #taps: Float64Array[];

  constructor(level: Level, points: Point[]) {
    this.#level = level;
    this.#taps = points.map((point) => {
      const taps: number[] = [];
      eachNode(level, point, ({ re, im }, x, y, z) => taps.push(level.space.index(x, y, z), re, im));
      return Float64Array.from(taps);
    });
  }

  /** Complex, interleaved. */
  read(massTimesSolution: Vector, factor: number): Float64Array {
    const values = this.#level.space.view(massTimesSolution);
    const { lanes } = this.#level.space.machine;
    const result = new Float64Array(2 * this.#taps.length);
    this.#taps.forEach((taps, point) => {
      let [re, im] = [0, 0];
      for (let i = 0; i < taps.length; i += 3) {
        re += taps[i + 1] * values[taps[i]] - taps[i + 2] * values[taps[i] + lanes];
        im += taps[i + 1] * values[taps[i] + lanes] + taps[i + 2] * values[taps[i]];
      }
      result[2 * point] = factor * re;
      result[2 * point + 1] = factor * im;
    });
    return result;
  }
}
