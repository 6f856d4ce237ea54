/**
 * The waves that a patch of ground can carry: plane waves, and sources just above the surface, which supply the fields of
 * its kinks. They are taken as random, and held to zero on points of the surface. What is left is their covariance C, and
 * w' C w is the mean square of a weighted sum of the field. Lengths are in steps of the mesh, from the patch's centre.
 */
import type { PerAxis } from '../../axes.ts';
import type { Backend } from '../../compute/backends.ts';
import type { Launch, Machine, Table } from '../../compute/machine.ts';
import { scratchMachine } from '../../compute/scratch-machine.ts';
import { dimensionOf } from '../../grid/grid.ts';
import { cellOf, type Ground, surfaceAt } from './ground.ts';
import { covarianceKernel, GROUP, POINT_VECTORS } from './kernels/covariance.ts';

/** Points of the surface lie on a square lattice, within a circle. Over each is a source. */
export interface Patch {
  spacing: number;
  radius: number;
  height: number;
  /** Of a source, beside the plane waves' 1. */
  strength: number;
  /** Of the waves along x and y, over their length along z: that of elliptic rock. */
  stretch?: number;
}

/** The variance that a wave may keep on the surface. */
const SLACK = 4e-6;
const EULER = 0.5772156649015329;
/** A point of the surface that lies farther than this many radii is left out, as beyond a cliff. */
const FARTHEST = 1.6;

/** In (k r)^2, highest power first: J0 and the rest of Y0, or sin(k r) / (k r) and cos(k r). */
function wavesSeries(flat: boolean, farthest: number): { regular: number[]; singular: number[] } {
  const [regular, singular] = [[1], [flat ? EULER - Math.LN2 : 1]];
  for (let n = 1, harmonic = 1; Math.abs(regular[n - 1]) * farthest ** (2 * n - 2) > 1e-8; n++, harmonic += 1 / n) {
    regular.push(-regular[n - 1] / (2 * n * (flat ? 2 * n : 2 * n + 1)));
    singular.push(regular[n] * (flat ? singular[0] - harmonic : 2 * n + 1));
  }
  return { regular: regular.reverse(), singular: singular.reverse() };
}

/** It holds the thread's scratch machine until another is made. */
export class LocalWaves {
  readonly machine: Machine;
  /** The square of each lane's wavenumber. */
  readonly squares: Float64Array;
  /** Where the lower triangle of C lies once it has been found. */
  readonly covariance: { address: number; rowBytes: number; values: Float64Array };
  readonly #ground: Ground;
  readonly #patch: Patch;
  readonly #cell: PerAxis<number>;
  /** Pairs of distances: down the slope, and along it. */
  readonly #offsets: number[] = [];
  readonly #points: Table;
  readonly #sources: Table;
  readonly #arguments: Omit<Parameters<Launch<typeof covarianceKernel.signature>>[1], 'count'>;
  readonly #launch: Launch<typeof covarianceKernel.signature>;

  constructor(backend: Backend, ground: Ground, patch: Patch, wavenumber: number, mostPoints: number) {
    const machine = scratchMachine(backend);
    const { lanes } = machine;
    const [cell, { stretch = 1 }] = [cellOf(ground.mesh), patch];
    const flat = dimensionOf(ground.mesh) === 2;
    [this.machine, this.#ground, this.#patch, this.#cell] = [
      machine,
      ground,
      patch,
      { x: cell.x / stretch, y: cell.y / stretch, z: cell.z },
    ];
    const reach = Math.floor(patch.radius / patch.spacing + 1e-9);
    for (let j = flat ? 0 : -reach; j <= (flat ? 0 : reach); j++) {
      for (let i = -reach; i <= reach; i++) {
        if (Math.hypot(i, j) * patch.spacing <= patch.radius + 1e-9)
          this.#offsets.push(i * patch.spacing, j * patch.spacing);
      }
    }
    const walls = this.#offsets.length / 2;
    const [sourceCount, rows] = [GROUP * Math.ceil(walls / GROUP), walls + mostPoints + GROUP];
    [this.#points, this.#sources] = [rows, sourceCount].map((count) => machine.table(count * POINT_VECTORS * lanes));
    // Sources that only fill a group have no strength, and lie clear of every point.
    for (let lane = 0; lane < lanes; lane++) {
      for (let i = walls; i < sourceCount; i++) this.#put(this.#sources, i, lane, 0.1, 0.2, -patch.radius, 0);
    }
    // An odd stride keeps the rows of a group in different sets of the cache.
    const stride = (sourceCount + rows) | 1;
    const [squares, matrix] = [machine.table(lanes), machine.table(rows * stride * lanes)];
    this.squares = squares.values.fill(wavenumber * wavenumber);
    const corner = (walls * stride + sourceCount + walls) * lanes;
    const rowBytes = 8 * stride * lanes;
    this.covariance = { address: matrix.address + 8 * corner, rowBytes, values: matrix.values.subarray(corner) };
    const { regular, singular } = wavesSeries(flat, wavenumber * (2 * FARTHEST * patch.radius));
    this.#launch = machine.bind(covarianceKernel);
    this.#arguments = {
      ...{ points: this.#points.address, walls, sources: this.#sources.address, sourceCount, squares: squares.address },
      ...{ regular: machine.table(regular).address, singular: machine.table(singular).address, terms: regular.length },
      ...{ flat: Number(flat), matrix: matrix.address, rowBytes },
    };
  }

  /** Lays a lane's patch on the surface nearest to a centre, which is counted in nodes. */
  centre(lane: number, x: number, y: number, z: number): void {
    const ground = this.#ground;
    const cell = this.#cell;
    const offsets = this.#offsets;
    const { radius, height, strength } = this.#patch;
    const slopeX = (surfaceAt(ground, x + 1, y) - surfaceAt(ground, x - 1, y)) / 2;
    const slopeY = (surfaceAt(ground, x, y + 1) - surfaceAt(ground, x, y - 1)) / 2;
    const cosine = 1 / Math.sqrt(1 + slopeX * slopeX + slopeY * slopeY);
    const toFoot = Math.min(1.8, (z - surfaceAt(ground, x, y)) * cosine) * cosine;
    // Distances down the slope shrink by its cosine on the map.
    const shrink = -(cosine * cosine) / (1 + cosine);
    for (let i = 0; 2 * i < offsets.length; i++) {
      const down = toFoot + shrink * (offsets[2 * i] * slopeX + offsets[2 * i + 1] * slopeY);
      const dx = offsets[2 * i] + down * slopeX;
      const dy = offsets[2 * i + 1] + down * slopeY;
      const dz = surfaceAt(ground, x + dx, y + dy) - z;
      const isNear = dx * dx + dy * dy + dz * dz < (FARTHEST * radius) ** 2 + 2;
      if (isNear) {
        this.#put(this.#points, i, lane, dx * cell.x, dy * cell.y, dz * cell.z, SLACK);
        this.#put(
          this.#sources,
          i,
          lane,
          dx * cell.x,
          dy * cell.y,
          dz * cell.z - height / Math.max(0.4, cosine),
          strength,
        );
      } else {
        this.#put(this.#points, i, lane, 0.01, 0.02, 0.03, 1e9);
        this.#put(this.#sources, i, lane, 0.1, 0.2, -radius, 0);
      }
    }
  }

  /** The points whose covariance is wanted, in nodes from the centre. */
  place(lane: number, i: number, x: number, y: number, z: number): void {
    const cell = this.#cell;
    this.#put(this.#points, this.#arguments.walls + i, lane, x * cell.x, y * cell.y, z * cell.z, 0);
  }

  find(count: number): void {
    this.#launch(1, { ...this.#arguments, count: this.#arguments.walls + count });
  }

  #put({ values }: Table, i: number, lane: number, x: number, y: number, z: number, weight: number): void {
    const { lanes } = this.machine;
    const at = i * POINT_VECTORS * lanes + lane;
    values[at] = x;
    values[at + lanes] = y;
    values[at + 2 * lanes] = z;
    values[at + 3 * lanes] = weight;
  }
}
