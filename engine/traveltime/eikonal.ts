// Fast marching for the factored eikonal equation, of second order (Treister and Haber 2016). The time is r tau, with r
// the distance from the source, so that the differences are taken of tau, which is smooth there. The source may lie
// anywhere. Stores 52 bytes a node, and stops when the wave has passed the last receiver.
import { AXES, nodeCount } from '../axes.ts';
import type { Point } from '../grid/geometry.ts';
import { IndexedHeap } from '../linalg/heap.ts';
import { Corners, distanceBetween, type Ground, topNodes } from './ground.ts';

export const EIKONAL_BYTES_PER_NODE = 52;
/** A second difference of the slowness above this share of it marks a jump. */
const JUMP = 0.15;
const UNREACHED = 1e300;

export class Eikonal {
  /** The unit vector along which the wave passes each node, as x, y, z. Zero where it has not come. */
  readonly directions: Float32Array;
  readonly #ground: Ground;
  readonly #slowness: Float64Array;
  readonly #tops: Int32Array;
  /** In each column, the deepest node that may have a neighbour in the air. */
  readonly #lastByAir: Int32Array;
  readonly #corners: Corners;
  /** Keyed by minus the time, so that the earliest node is on top. */
  readonly #front: IndexedHeap;
  /** UNREACHED until the node is passed. */
  readonly #times: Float64Array;
  readonly #trial: Float64Array;
  readonly #tau: Float64Array;

  readonly #shape: Int32Array;
  readonly #strides: Int32Array;
  readonly #spacing: Float64Array;
  /** Nodes to a metre. */
  readonly #density: Float64Array;
  /** The source's place, counted in nodes. */
  readonly #centre = new Float64Array(3);
  // Of the node being updated. Along an axis the time rises by slope * tau - offset, towards `sense`.
  readonly #index = new Int32Array(3);
  readonly #slope = new Float64Array(3);
  readonly #offset = new Float64Array(3);
  readonly #sense = new Float64Array(3);
  readonly #grazing = new Float64Array(3);

  /** `slowness` is indexed [z, y, x], and is read at each march. */
  constructor(ground: Ground, slowness: Float64Array) {
    const { shape, spacing } = ground.lattice;
    const nodes = nodeCount(shape);
    this.#ground = ground;
    this.#slowness = slowness;
    this.#tops = topNodes(ground);
    this.#lastByAir = this.#tops.map((top, column, tops) =>
      Math.max(top, ...[-shape.x, -1, 1, shape.x].map((step) => (tops[column + step] ?? 0) - 1)),
    );
    this.#corners = new Corners(ground);
    this.#front = new IndexedHeap(nodes);
    this.#times = new Float64Array(nodes);
    this.#trial = new Float64Array(nodes);
    this.#tau = new Float64Array(nodes);
    this.directions = new Float32Array(3 * nodes);
    this.#shape = Int32Array.of(shape.x, shape.y, shape.z);
    this.#strides = Int32Array.of(1, shape.x, shape.x * shape.y);
    this.#spacing = Float64Array.of(spacing.x, spacing.y, spacing.z);
    this.#density = this.#spacing.map((step) => 1 / step);
  }

  /** The first arrival at each receiver, in seconds. */
  march(source: Point, receivers: Point[]): Float64Array {
    const [times, front, corners] = [this.#times, this.#front, this.#corners];
    this.#start(source);
    for (const receiver of receivers) {
      corners.locate(receiver);
      for (let at = 0; at < corners.count; at++) {
        const wanted = corners.nodes[at];
        while (times[wanted] === UNREACHED && front.count > 0) {
          const node = front.pop();
          times[node] = this.#trial[node];
          this.#updateAround(node);
        }
      }
    }
    return Float64Array.from(receivers, (receiver) => {
      corners.locate(receiver);
      return distanceBetween(source, receiver) * corners.read(this.#tau);
    });
  }

  /** The nodes around the source take their times along straight lines. */
  #start(source: Point): void {
    const { shape, spacing, origin } = this.#ground.lattice;
    const corners = this.#corners;
    this.#times.fill(UNREACHED);
    this.directions.fill(0);
    this.#front.clear();
    this.#centre.set(AXES.map((axis) => (shape[axis] > 1 ? (source[axis] - origin[axis]) / spacing[axis] : 0)));
    corners.locate(source);
    const atSource = corners.read(this.#slowness);
    const nodes = new Set(corners.nodes.subarray(0, corners.count));
    for (const node of nodes) {
      this.#tau[node] = (atSource + this.#slowness[node]) / 2;
      this.#times[node] = Math.hypot(...this.#fromSource(node)) * this.#tau[node];
      this.directions.set(this.#outward(node), 3 * node);
    }
    for (const node of nodes) this.#updateAround(node);
  }

  #fromSource(node: number): number[] {
    const along = (axis: number): number =>
      ((Math.floor(node / this.#strides[axis]) % this.#shape[axis]) - this.#centre[axis]) * this.#spacing[axis];
    return [along(0), along(1), along(2)];
  }

  /** The unit vector from the source to a node. */
  #outward(node: number): number[] {
    const [x, y, z] = this.#fromSource(node);
    const distance = Math.sqrt(x * x + y * y + z * z) || 1;
    return [x / distance, y / distance, z / distance];
  }

  #updateAround(node: number): void {
    const index = this.#index;
    const strides = this.#strides;
    index[2] = node / strides[2];
    const column = node - index[2] * strides[2];
    index[1] = column / strides[1];
    index[0] = column - index[1] * strides[1];
    for (let axis = 0; axis < 3; axis++) {
      const at = index[axis];
      for (let side = -1; side <= 1; side += 2) {
        const next = node + side * strides[axis];
        if (at + side < 0 || at + side >= this.#shape[axis] || this.#times[next] !== UNREACHED) continue;
        index[axis] = at + side;
        if (index[2] >= this.#tops[index[1] * strides[1] + index[0]]) this.#update(next, node);
        index[axis] = at;
      }
    }
  }

  #update(node: number, from: number): void {
    const times = this.#times;
    const tau = this.#tau;
    const index = this.#index;
    const slope = this.#slope;
    const offset = this.#offset;
    const senses = this.#sense;
    const spacing = this.#spacing;
    const centre = this.#centre;
    const x = (index[0] - centre[0]) * spacing[0];
    const y = (index[1] - centre[1]) * spacing[1];
    const z = (index[2] - centre[2]) * spacing[2];
    const distance = Math.sqrt(x * x + y * y + z * z);
    const nearness = 1 / distance;
    const isByAir = index[2] <= this.#lastByAir[index[1] * this.#strides[1] + index[0]];
    let share = 1;
    for (let axis = 0; axis < 3; axis++) {
      const at = index[axis];
      const count = this.#shape[axis];
      const stride = this.#strides[axis];
      slope[axis] = offset[axis] = this.#grazing[axis] = 0;
      if (count === 1) continue;
      const before = at > 0 ? times[node - stride] : UNREACHED;
      const after = at + 1 < count ? times[node + stride] : UNREACHED;
      const away = at - centre[axis];
      const cosine = away * spacing[axis] * nearness;
      if (before === UNREACHED && after === UNREACHED) {
        senses[axis] = away < 0 ? -1 : 1;
        // Level with the source, neither neighbour comes first, and yet the time has a slope.
        if (Math.abs(away) <= 0.5) slope[axis] = Math.abs(cosine);
        else if (isByAir) share -= this.#fromAir(axis, node, from) ** 2;
        continue;
      }
      const sense = before <= after ? 1 : -1;
      const near = node - sense * stride;
      const far = near - sense * stride;
      const scale = distance * this.#density[axis];
      const isSecondOrder =
        at - 2 * sense >= 0 && at - 2 * sense < count && times[far] <= times[near] && this.#isSmooth(node, near, far);
      slope[axis] = sense * cosine + (isSecondOrder ? 1.5 : 1) * scale;
      offset[axis] = scale * (isSecondOrder ? 2 * tau[near] - 0.5 * tau[far] : tau[near]);
      senses[axis] = sense;
    }
    const slowness = this.#slowness[node];
    let value = this.#solve(share > 0 ? share * slowness * slowness : 0);
    if (!(value > 0)) value = (times[from] + slowness * this.#stepBetween(node, from)) * nearness;
    tau[node] = value;
    const velocity = 1 / slowness;
    for (let axis = 0; axis < 3; axis++)
      this.directions[3 * node + axis] =
        senses[axis] * (slope[axis] * value - offset[axis]) * velocity + this.#grazing[axis];
    this.#trial[node] = distance * value;
    this.#front.set(node, -distance * value);
  }

  /** Across a jump the time has a kink, where differences of first order do better. */
  #isSmooth(node: number, near: number, far: number): boolean {
    const slowness = this.#slowness;
    return Math.abs(slowness[node] - 2 * slowness[near] + slowness[far]) < JUMP * slowness[near];
  }

  #stepBetween(node: number, from: number): number {
    return this.#spacing[this.#strides.lastIndexOf(Math.abs(node - from))];
  }

  /** The tau at which the squares of the rises add up to `total`. An axis that would not be upwind is left out. */
  #solve(total: number): number {
    const slope = this.#slope;
    const offset = this.#offset;
    for (;;) {
      let a = 0;
      let b = 0;
      let c = -total;
      let latest = -1;
      let least = 0;
      for (let axis = 0; axis < 3; axis++) {
        if (slope[axis] <= 0) continue;
        a += slope[axis] * slope[axis];
        b += slope[axis] * offset[axis];
        c += offset[axis] * offset[axis];
        if (offset[axis] > least * slope[axis]) {
          least = offset[axis] / slope[axis];
          latest = axis;
        }
      }
      if (latest < 0) return 0;
      const value = (b + Math.sqrt(b * b - a * c)) / a;
      if (value >= least) return value;
      slope[latest] = offset[latest] = 0;
    }
  }

  /**
   * The part of the wave's direction along an axis whose upwind neighbour is in the air. Without it, every step of the
   * surface would delay the wave. It keeps its bend from the straight way as at `from`, and may not enter the ground.
   */
  #fromAir(axis: number, node: number, from: number): number {
    const index = this.#index;
    const column = index[1] * this.#strides[1] + index[0];
    const hasAirBefore = this.#isAir(axis, column, -1);
    const hasAirAfter = this.#isAir(axis, column, 1);
    if (!(hasAirBefore || hasAirAfter)) return 0;
    const [here, there] = [this.#outward(node), this.#outward(from)];
    const way = here.map((part, at) => this.directions[3 * from + at] + part - there[at]);
    const inward = [-this.#dip(0, column), -this.#dip(1, column), 1];
    const entering = (way[0] * inward[0] + way[1] * inward[1] + way[2]) / (inward[0] ** 2 + inward[1] ** 2 + 1);
    const turned = way.map((part, at) => part - Math.max(0, entering) * inward[at]);
    const part = turned[axis] / (Math.hypot(...turned) || 1);
    if (part > 0 ? hasAirBefore : hasAirAfter) this.#grazing[axis] = part;
    return this.#grazing[axis];
  }

  #isAir(axis: number, column: number, side: number): boolean {
    const level = this.#index[2];
    if (axis === 2) return side < 0 && level === this.#tops[column];
    const at = this.#index[axis] + side;
    return at >= 0 && at < this.#shape[axis] && level < this.#tops[column + side * this.#strides[axis]];
  }

  /** The slope of the surface along x or y. */
  #dip(axis: number, column: number): number {
    const { depths } = this.#ground;
    const back = this.#index[axis] > 0 ? 1 : 0;
    const on = this.#index[axis] + 1 < this.#shape[axis] ? 1 : 0;
    const stride = this.#strides[axis];
    return (depths[column + on * stride] - depths[column - back * stride]) / ((back + on || 1) * this.#spacing[axis]);
  }
}
