import { perAxis } from '../../axes.ts';
import { type Complex, complex, mul, scale } from '../../complex.ts';
import { cellShare, pmlStretch } from '../../grid/axis.ts';
import type { Point } from '../../grid/geometry.ts';
import { dimensionOf } from '../../grid/grid.ts';
import { pointTaps, type Source } from '../../grid/points.ts';
import type { NodeWeight } from '../../linalg/forcing.ts';
import type { VectorSpace } from '../../linalg/vector-space.ts';
import type { Coefficients, Physics } from './coefficients.ts';

interface Level {
  physics: Physics;
  coefficients: Coefficients;
  space: VectorSpace;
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

export function receiverWeights(level: Level, point: Point): NodeWeight[] {
  const weights: NodeWeight[] = [];
  eachNode(level, point, (weight, x, y, z) => weights.push({ index: level.space.index(x, y, z), weight }));
  return weights;
}
