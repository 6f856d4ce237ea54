import { type PerAxis, perAxis } from '../../axes.ts';
import { meshShape } from '../../grid/grid.ts';
import { stencilTaps } from '../../linalg/assembly.ts';
import { foldedNodes, type Ground, surfaceAt } from './ground.ts';

/** A node in the air is taken no higher than this many times the depth of its neighbour. */
const STEEPEST_RATIO = 6;

/** sin(x) / x from x^2, by a series that holds to x = 6: three nodes deep at 3 points a wavelength. */
function sincOfRoot(t: number): number {
  const u = t * t;
  const late = 1 / 362_880 - t * (1 / 39_916_800) + u * (1 / 6_227_020_800 - t * (1 / 1_307_674_368_000) + u * 2.6e-15);
  return 1 - t * (1 / 6) + u * (1 / 120 - t * (1 / 5040) + u * late);
}

/** The neighbours of one cut row at a time, over the `stencilTaps`. */
export class Neighbours {
  readonly offsets: PerAxis<Int32Array>;
  readonly centre: number;
  readonly isAir: Uint8Array;
  isRugged = false;
  /** The distance of each under the surface, roughly: negative above it. */
  readonly distances: Float64Array;
  readonly #ground: Ground;
  readonly #xs: Int32Array;
  readonly #ys: Int32Array;
  readonly #lengths: Float64Array;

  constructor(ground: Ground) {
    const { axes } = ground.mesh;
    this.#ground = ground;
    const taps = stencilTaps(meshShape(ground.mesh));
    this.offsets = perAxis((axis) => Int32Array.from(taps, (tap) => tap[axis]));
    this.centre = taps.length >> 1;
    [this.#xs, this.#ys] = [foldedNodes(axes.x), foldedNodes(axes.y)];
    this.#lengths = Float64Array.from(taps, ({ x, y, z }) => Math.hypot(x, y, z));
    this.isAir = new Uint8Array(taps.length);
    this.distances = new Float64Array(taps.length);
  }

  /** The column that stands for one at most a node beyond the mesh. */
  columnAt(x: number, y: number): number {
    return this.#ys[y + 1] * (this.#xs.length - 2) + this.#xs[x + 1];
  }

  locate(x: number, y: number, z: number): void {
    const { surface, cosines, first, rugged } = this.#ground;
    const { offsets, isAir, distances } = this;
    const lengths = this.#lengths;
    const centre = this.columnAt(x, y);
    const plane = isAir.length / 3;
    const perDepth = 1 / (z - surface[centre]);
    this.isRugged = rugged[centre] === 1;
    // Beside a cliff the surface is nearer than the column's own depth says.
    let own = cosines[centre] / perDepth;
    for (let across = 0; across < plane; across++) {
      const column = this.columnAt(x + offsets.x[across], y + offsets.y[across]);
      for (let tap = across, node = z - 1; node <= z + 1; tap += plane, node++) {
        const depth = node - surface[column];
        const ratio = Math.max(
          -STEEPEST_RATIO,
          this.isRugged && depth < 0 ? 1 - 1 / this.#crossing(x, y, z, tap) : depth * perDepth,
        );
        isAir[tap] = node < first[column] ? 1 : 0;
        distances[tap] = ratio;
        if (own * (1 - ratio) > lengths[tap] && ratio < 0) own = lengths[tap] / (1 - ratio);
      }
    }
    for (let tap = 0; tap < isAir.length; tap++) distances[tap] = Math.min(own + lengths[tap], own * distances[tap]);
  }

  /** The share of the way to a neighbour in the air that lies in the ground, by bisection. */
  #crossing(x: number, y: number, z: number, tap: number): number {
    const offset = perAxis((axis) => this.offsets[axis][tap]);
    let share = 0.5;
    for (let step = 0.25; step > 0.005; step /= 2)
      share +=
        z + share * offset.z > surfaceAt(this.#ground, x + share * offset.x, y + share * offset.y) ? step : -step;
    return share;
  }

  /** At a neighbour, sin(k n) / k: the wave that meets the surface head on. */
  standingWave(tap: number, square: number): number {
    const distance = this.distances[tap];
    return distance * sincOfRoot(square * distance * distance);
  }

  /** The part of a row that lies in the air, as a weight on the row's own node, for that wave. */
  lumped(row: Float64Array, square: number): number {
    let sum = 0;
    for (let tap = 0; tap < row.length; tap++) if (this.isAir[tap]) sum += row[tap] * this.standingWave(tap, square);
    return sum / this.standingWave(this.centre, square);
  }
}
