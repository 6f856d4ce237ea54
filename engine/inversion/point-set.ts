import { perAxis } from '../axes.ts';
import { type Complex, div, ONE } from '../complex.ts';
import type { Point } from '../grid/geometry.ts';
import { mediumIndex } from '../grid/medium.ts';
import { pointTaps } from '../grid/points.ts';
import type { NodeDerivatives } from './node-derivatives.ts';

export interface TouchedNode {
  /** Its index on the lattice, and in the medium. */
  index: number;
  inMedium: number;
  amplitude: Complex;
  amplitudeDerivative: Complex;
  inverseRowWeight: Complex;
}

/** The real interpolation between points and the few nodes that they touch. Complex values are interleaved. */
export class PointSet {
  readonly nodes: TouchedNode[] = [];
  /** For each point, the places in `nodes` and the weights of its taps. */
  readonly #taps: { slots: Int32Array; weights: Float64Array }[];

  constructor(derivatives: NodeDerivatives, points: Point[]) {
    const { mesh, medium } = derivatives.physics;
    const slotOfNode = new Map<number, number>();
    const slotOf = (x: number, y: number, z: number): number => {
      const index = (z * mesh.axes.y.count + y) * mesh.axes.x.count + x;
      const known = slotOfNode.get(index);
      if (known !== undefined) return known;
      slotOfNode.set(index, this.nodes.length);
      this.nodes.push({
        index,
        inMedium: mediumIndex(medium, x, y, z),
        amplitude: derivatives.amplitude(x, y, z),
        amplitudeDerivative: derivatives.amplitudeDerivative(x, y, z),
        inverseRowWeight: div(ONE, derivatives.rowWeight(x, y, z)),
      });
      return this.nodes.length - 1;
    };
    this.#taps = points.map((point) => {
      const along = perAxis((axis) => pointTaps(mesh.axes[axis], point[axis]));
      const count = along.x.length * along.y.length * along.z.length;
      const [slots, weights] = [new Int32Array(count), new Float64Array(count)];
      let tap = 0;
      for (const z of along.z) {
        for (const y of along.y) {
          for (const x of along.x) {
            slots[tap] = slotOf(x.index, y.index, z.index);
            weights[tap++] = x.weight * y.weight * z.weight;
          }
        }
      }
      return { slots, weights };
    });
  }

  /** From a value at each point to one at each of `nodes`. */
  spread(atPoints: Float64Array): Float64Array {
    const atNodes = new Float64Array(2 * this.nodes.length);
    this.#taps.forEach(({ slots, weights }, point) => {
      for (let tap = 0; tap < slots.length; tap++) {
        atNodes[2 * slots[tap]] += weights[tap] * atPoints[2 * point];
        atNodes[2 * slots[tap] + 1] += weights[tap] * atPoints[2 * point + 1];
      }
    });
    return atNodes;
  }

  /** The transpose of `spread`. */
  gather(atNodes: Float64Array): Float64Array {
    const atPoints = new Float64Array(2 * this.#taps.length);
    this.#taps.forEach(({ slots, weights }, point) => {
      for (let tap = 0; tap < slots.length; tap++) {
        atPoints[2 * point] += weights[tap] * atNodes[2 * slots[tap]];
        atPoints[2 * point + 1] += weights[tap] * atNodes[2 * slots[tap] + 1];
      }
    });
    return atPoints;
  }
}
