import { nodeCount } from '../axes.ts';
import type { Point } from '../grid/geometry.ts';
import { RowBuilder } from '../linalg/sparse/builder.ts';
import type { SparseArrays } from '../linalg/sparse/matrix.ts';
import { Corners, distanceBetween, type Ground } from './ground.ts';
import { type Mesh, MeshCorners } from './mesh.ts';

/** What a march leaves for the rays to follow. */
export interface Arrivals {
  source: Point;
  receivers: Point[];
  times: Float64Array;
  directions: Float32Array;
}

/** Within this many cells of the source, directions turn too fast to interpolate, and a ray is straight. */
const STRAIGHT_CELLS = 1.5;

/** Follows rays back from their receivers, against the direction of the wave, by the midpoint rule. */
export class RayTracer {
  readonly #ground: Ground;
  readonly #slowness: Float64Array;
  readonly #coverage: Int32Array;
  readonly #corners: Corners;
  readonly #meshCorners: MeshCorners;
  readonly #unknowns: number;
  #builder = new RowBuilder(0);
  #lastCell = -1;
  readonly #way: Point = { x: 0, y: 0, z: 0 };
  readonly #middle: Point = { x: 0, y: 0, z: 0 };

  /** Each ray adds one to `coverage` at every node whose cell it enters. Threads may share that array. */
  constructor(ground: Ground, slowness: Float64Array, mesh: Mesh, coverage: Int32Array) {
    this.#ground = ground;
    this.#slowness = slowness;
    this.#coverage = coverage;
    this.#corners = new Corners(ground);
    this.#meshCorners = new MeshCorners(mesh, ground);
    this.#unknowns = nodeCount(mesh.shape);
  }

  /** A row for each ray: the derivative of its time by the logarithm of the slowness at the mesh's nodes. */
  trace({ source, receivers, times, directions }: Arrivals): SparseArrays {
    this.#builder = new RowBuilder(this.#unknowns);
    for (const [ray, receiver] of receivers.entries()) {
      this.#lastCell = -1;
      if (times[ray] > 0) this.#follow({ ...receiver }, source, directions);
      this.#builder.endRow();
    }
    const { rows, columns, start, index, re } = this.#builder.finish();
    // Scaling the slowness scales the time, so a row must add up to it.
    for (let ray = 0; ray < rows; ray++) {
      let sum = 0;
      for (let k = start[ray]; k < start[ray + 1]; k++) sum += re[k];
      for (let k = start[ray]; k < start[ray + 1]; k++) re[k] *= times[ray] / sum;
    }
    return { rows, columns, start, index, re };
  }

  #follow(at: Point, source: Point, directions: Float32Array): void {
    const { shape } = this.#ground.lattice;
    const way = this.#way;
    const middle = this.#middle;
    // A ray that is caught on a ridge of the time goes straight home in the end.
    let patience = 3 * (shape.x + shape.y + shape.z);
    for (;;) {
      const cells = this.#inCells(at.x - source.x, at.y - source.y, at.z - source.z);
      if (cells < STRAIGHT_CELLS || patience-- < 0) {
        this.#goStraight(at, source, Math.ceil(2 * cells));
        return;
      }
      this.#aim(at, source, directions);
      const length = 1 / this.#inCells(way.x, way.y, way.z);
      this.#move(at, length / 2, middle);
      this.#aim(middle, source, directions);
      this.#deposit(middle, length);
      this.#move(at, length, at);
    }
  }

  #inCells(x: number, y: number, z: number): number {
    const { spacing } = this.#ground.lattice;
    return Math.sqrt((x / spacing.x) ** 2 + (y / spacing.y) ** 2 + (z / spacing.z) ** 2);
  }

  #goStraight(from: Point, to: Point, steps: number): void {
    const middle = this.#middle;
    for (let step = 0.5; step < steps; step++) {
      middle.x = from.x + ((to.x - from.x) * step) / steps;
      middle.y = from.y + ((to.y - from.y) * step) / steps;
      middle.z = from.z + ((to.z - from.z) * step) / steps;
      this.#corners.locate(middle);
      this.#deposit(middle, distanceBetween(from, to) / steps);
    }
  }

  /** Sets `way` to the wave's direction at a point. */
  #aim(at: Point, source: Point, directions: Float32Array): void {
    const corners = this.#corners;
    corners.locate(at);
    // A trace of the straight way decides where the nodes' directions cancel.
    const trace = 1e-6 / (distanceBetween(at, source) || 1);
    let x = trace * (at.x - source.x);
    let y = trace * (at.y - source.y);
    let z = trace * (at.z - source.z);
    for (let corner = 0; corner < corners.count; corner++) {
      const first = 3 * corners.nodes[corner];
      x += corners.weights[corner] * directions[first];
      y += corners.weights[corner] * directions[first + 1];
      z += corners.weights[corner] * directions[first + 2];
    }
    const size = Math.sqrt(x * x + y * y + z * z);
    this.#way.x = x / size;
    this.#way.y = y / size;
    this.#way.z = z / size;
  }

  #move(from: Point, length: number, to: Point): void {
    const { shape, spacing, origin } = this.#ground.lattice;
    const way = this.#way;
    to.x = Math.min(origin.x + (shape.x - 1) * spacing.x, Math.max(origin.x, from.x - length * way.x));
    to.y = Math.min(origin.y + (shape.y - 1) * spacing.y, Math.max(origin.y, from.y - length * way.y));
    to.z = Math.min(origin.z + (shape.z - 1) * spacing.z, Math.max(this.#corners.surface, from.z - length * way.z));
  }

  /** Adds a piece of the ray about the point that was located last. */
  #deposit(at: Point, length: number): void {
    const { shape, spacing, origin } = this.#ground.lattice;
    const corners = this.#meshCorners;
    const time = length * this.#corners.read(this.#slowness);
    corners.locate(at.x, at.y, at.z, this.#corners.surface);
    for (let corner = 0; corner < corners.count; corner++)
      this.#builder.add(corners.nodes[corner], corners.weights[corner] * time);
    const line = Math.round((at.z - origin.z) / spacing.z) * shape.y + Math.round((at.y - origin.y) / spacing.y);
    const cell = line * shape.x + Math.round((at.x - origin.x) / spacing.x);
    if (cell !== this.#lastCell) Atomics.add(this.#coverage, cell, 1);
    this.#lastCell = cell;
  }
}
