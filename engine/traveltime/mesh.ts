import { nodeCount, type Shape } from '../axes.ts';
import type { Ground } from './ground.ts';

/**
 * The nodes that tomography solves for, indexed [level, y, x]. They span a lattice evenly along x and y. The top level
 * follows the surface and the last is the lattice's flat base; each layer is `growth` times as thick as the one above.
 */
export interface Mesh {
  shape: Shape;
  growth: number;
}

/** How far a level lies from the surface (0) to the base (1). */
export const shareOfDepth = ({ shape, growth }: Mesh, level: number): number =>
  (growth ** level - 1) / (growth ** (shape.z - 1) - 1);

/** The nodes of a mesh around a point, with their weights of linear interpolation. */
export class MeshCorners {
  readonly nodes = new Int32Array(8);
  readonly weights = new Float64Array(8);
  readonly count: number;
  readonly #shape: Shape;
  readonly #ground: Ground;
  readonly #perMetre: { x: number; y: number };
  readonly #base: number;
  readonly #stretch: number;
  readonly #logGrowth: number;

  constructor({ shape, growth }: Mesh, ground: Ground) {
    const { spacing, origin, shape: fine } = ground.lattice;
    this.#shape = shape;
    this.#ground = ground;
    this.count = shape.y > 1 ? 8 : 4;
    const perMetre = (axis: 'x' | 'y'): number => (shape[axis] - 1) / ((fine[axis] - 1) * spacing[axis] || 1);
    this.#perMetre = { x: perMetre('x'), y: perMetre('y') };
    this.#base = origin.z + (fine.z - 1) * spacing.z;
    this.#stretch = growth ** (shape.z - 1) - 1;
    this.#logGrowth = Math.log(growth);
  }

  /** `surface` is its depth over the point. The air takes the values of the top level. */
  locate(x: number, y: number, z: number, surface: number): void {
    const shape = this.#shape;
    const { origin } = this.#ground.lattice;
    const u = (x - origin.x) * this.#perMetre.x;
    const v = (y - origin.y) * this.#perMetre.y;
    const w = Math.log(1 + (this.#stretch * Math.max(0, z - surface)) / (this.#base - surface)) / this.#logGrowth;
    const i = Math.min(shape.x - 2, u | 0);
    const j = Math.max(0, Math.min(shape.y - 2, v | 0));
    const k = Math.min(shape.z - 2, w | 0);
    const plane = shape.x * shape.y;
    for (let at = 0; at < this.count; at += 2) {
      const weight = (at & 4 ? v - j : 1 - v + j) * (at & 2 ? u - i : 1 - u + i);
      this.nodes[at] = k * plane + (at & 4 ? j + 1 : j) * shape.x + (at & 2 ? i + 1 : i);
      this.nodes[at + 1] = this.nodes[at] + plane;
      this.weights[at] = weight * (1 - w + k);
      this.weights[at + 1] = weight * (w - k);
    }
  }
}

/** The slowness on the lattice, from its logarithm on the mesh. */
export function slownessOnLattice(mesh: Mesh, ground: Ground, model: Float64Array): Float64Array {
  const { shape, spacing, origin } = ground.lattice;
  const corners = new MeshCorners(mesh, ground);
  const plane = shape.x * shape.y;
  return new Float64Array(nodeCount(shape)).map((_, node) => {
    const column = node % plane;
    const x = origin.x + (column % shape.x) * spacing.x;
    const y = origin.y + Math.floor(column / shape.x) * spacing.y;
    corners.locate(x, y, origin.z + Math.floor(node / plane) * spacing.z, ground.depths[column]);
    let sum = 0;
    for (let at = 0; at < corners.count; at++) sum += corners.weights[at] * model[corners.nodes[at]];
    return Math.exp(sum);
  });
}
