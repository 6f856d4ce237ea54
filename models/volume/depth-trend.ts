import { AXES, type Axis, type PerAxis, perAxis } from '../../engine/axes.ts';
import type { Thumbnail } from './thumbnail.ts';

/** The correlation of the values with position along each axis. In the earth it is strongest with depth. */
export function trends({ shape, values }: Thumbnail): PerAxis<number> {
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  return perAxis((axis) => {
    let [n, sumP, sumV, sumPP, sumVV, sumPV] = [0, 0, 0, 0, 0, 0];
    const base = values.find(Number.isFinite) ?? 0;
    values.forEach((stored, i) => {
      if (!Number.isFinite(stored)) return;
      const [p, v] = [Math.floor(i / strides[axis]) % shape[axis], stored - base];
      n += 1;
      sumP += p;
      sumV += v;
      sumPP += p * p;
      sumVV += v * v;
      sumPV += p * v;
    });
    const spread = (n * sumPP - sumP ** 2) * (n * sumVV - sumV ** 2);
    return spread > 0 ? (n * sumPV - sumP * sumV) / Math.sqrt(spread) : 0;
  });
}

/** The axis along which the values change as they do with depth, where one clearly stands out. */
export function depthLikeAxis(thumbnail: Thumbnail): Axis | undefined {
  const trend = trends(thumbnail);
  const [first, second] = AXES.toSorted((a, b) => Math.abs(trend[b]) - Math.abs(trend[a]));
  return Math.abs(trend[first]) > Math.max(0.35, 1.8 * Math.abs(trend[second])) ? first : undefined;
}
