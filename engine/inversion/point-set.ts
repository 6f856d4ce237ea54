import { type Complex, complex, div, ONE, ZERO } from '../complex.ts';
import { mediumIndex } from '../grid/medium.ts';
import type { DirectedPoint } from '../grid/points.ts';
import type { ColumnDepth } from '../physics/acoustic/column-fit/derivatives.ts';
import type { NodeDerivatives } from './node-derivatives.ts';

export interface TouchedNode {
  /** Its index on the lattice, and in the medium. */
  index: number;
  inMedium: number;
  /** Near a fit it is a fitted weight, and the node stands here once for each depth that is read. */
  amplitude: Complex;
  amplitudeDerivative: Complex;
  fitted?: { depth: ColumnDepth; tap: number };
  inverseRowWeight: Complex;
}

/** The real interpolation between points and the few nodes that they touch. Complex values are interleaved. */
export class PointSet {
  readonly nodes: TouchedNode[] = [];
  /** For each point, the places in `nodes` and the weights of its taps. */
  readonly #taps: { slots: Int32Array; weights: Float64Array }[];

  constructor(derivatives: NodeDerivatives, points: DirectedPoint[]) {
    const { mesh, medium } = derivatives.physics;
    const known = new Map<ColumnDepth | undefined, Map<number, number>>();
    const slotOf = (x: number, y: number, z: number, fitted?: TouchedNode['fitted'], weight = 0): number => {
      const index = (z * mesh.axes.y.count + y) * mesh.axes.x.count + x;
      const slots = known.get(fitted?.depth) ?? new Map<number, number>();
      const slot = slots.get(index) ?? this.nodes.length;
      if (slot < this.nodes.length) return slot;
      known.set(fitted?.depth, slots.set(index, slot));
      this.nodes.push({
        index,
        inMedium: mediumIndex(medium, x, y, z),
        amplitude: fitted ? complex(weight) : derivatives.amplitude(x, y, z),
        amplitudeDerivative: fitted ? ZERO : derivatives.amplitudeDerivative(x, y, z),
        fitted,
        inverseRowWeight: div(ONE, derivatives.rowWeight(x, y, z)),
      });
      return slot;
    };
    this.#taps = points.map((point) => {
      const [slots, weights]: number[][] = [[], []];
      for (const { x, y, weight: across, down, fitted } of derivatives.points.columnsOf(point)) {
        for (const [tap, { index, weight }] of down.entries()) {
          slots.push(slotOf(x, y, index, fitted && { depth: fitted, tap }, weight));
          weights.push(fitted ? across : across * weight);
        }
      }
      return { slots: Int32Array.from(slots), weights: Float64Array.from(weights) };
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
