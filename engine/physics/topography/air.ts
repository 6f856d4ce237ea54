/**
 * A rough surface, for preconditioners and coarser levels: nodes in the air are held at zero, and what a cut row loses to
 * them is put on its diagonal. The fused kernels carry it at the cost of one more pass over the planes that hold air.
 */

import type { Precision } from '../../compute/precision.ts';
import { type Mesh, meshShape } from '../../grid/grid.ts';
import { type Vector, type VectorSpace, vectorBytesOf } from '../../linalg/vector-space.ts';
import { airPlanes, cutRowCount, eachCutRow, type Ground, type PlainRow, sharedReals } from './ground.ts';
import { type AirArguments, clearAirKernel } from './kernels/air.ts';
import { Neighbours } from './neighbours.ts';
import type { SplitLumps, SurfaceFit } from './surface-fit.ts';

/** Any value inside the plain spectrum would do. */
const AIR_DIAGONAL = 2;

export function airBytes(mesh: Mesh, precision: Precision): number {
  const shape = { ...meshShape(mesh), z: airPlanes(mesh) };
  return shape.z === 0 ? 0 : vectorBytesOf(shape, precision) + 16 * shape.y * shape.z + 8192;
}

/** For a field that is linear in the depth under the surface. A wave's own curvature changes no count of iterations. */
function staticLumps(ground: Ground, plainRow: Float64Array): Float32Array {
  const [near, lumps] = [new Neighbours(ground), sharedReals(cutRowCount(ground))];
  eachCutRow(ground, (row, x, y, z) => {
    near.locate(x, y, z);
    lumps[row] = near.lumped(plainRow, 0);
  });
  return lumps;
}

export const splitLumps = (ground: Ground, { down, across }: PlainRow): SplitLumps => ({
  down: staticLumps(ground, down),
  across: staticLumps(ground, across),
});

export class Air {
  readonly arguments: AirArguments;
  /** For each cut row, what its diagonal has gained. */
  readonly diagonals: Float64Array;
  readonly clear: (vector: Vector) => void;

  /** With `isSplit` the diagonal is left to the kernel, which is given what Dz gains and what K within a plane does. */
  constructor(
    space: VectorSpace,
    { ground, lumps, split }: Pick<SurfaceFit, 'ground'> & Partial<SurfaceFit>,
    plain: PlainRow,
    kappaAt: (x: number, y: number, z: number) => number,
    isSplit = false,
  ) {
    const { machine, shape, blocksPerRow, rowBytes } = space;
    const { lanes } = machine;
    const { planes } = ground;
    const address = machine.allocate(rowBytes * shape.y * planes);
    const weights = machine.reals(address, (rowBytes * shape.y * planes) / machine.realBytes);
    const ranges = machine.table(2 * shape.y * planes);
    for (let z = 0, range = 0; z < planes; z++) {
      for (let y = 0; y < shape.y; y++, range += 2) {
        const row = space.index(0, y, z);
        let [from, to] = [Infinity, 0];
        for (let x = 0, column = y * shape.x; x < blocksPerRow * lanes; x++, column++) {
          const depth = x < shape.x ? z - ground.first[column] : Infinity;
          weights[row + 2 * x - (x & (lanes - 1)) + (depth < 0 ? lanes : 0)] = depth < 0 ? AIR_DIAGONAL : 1;
          if (x >= shape.x || depth >= ground.starts[column + 1] - ground.starts[column]) continue;
          from = Math.min(from, x);
          to = x + 1;
        }
        ranges.values[range] = Math.floor(Math.min(from, to) / lanes);
        ranges.values[range + 1] = Math.ceil(to / lanes);
      }
    }

    const usual = plain.stiffness[plain.stiffness.length >> 1];
    const splits = isSplit ? machine.allocate(rowBytes * shape.y * planes) : 0;
    const parts = isSplit ? (split ?? splitLumps(ground, plain)) : undefined;
    const own = parts?.down ?? lumps ?? staticLumps(ground, plain.stiffness);
    const terms = isSplit ? machine.reals(splits, weights.length) : undefined;
    this.diagonals = new Float64Array(own.length);
    eachCutRow(ground, (row, x, y, z) => {
      const index = space.index(x, y, z);
      const gain = (own[row] + (parts?.across[row] ?? 0)) * (1 + plain.m1 * Math.max(0, kappaAt(x, y, z)));
      weights[index] = 1 / (1 + Math.max(0, gain) / usual);
      if (terms && parts) [terms[index], terms[index + lanes]] = [parts.down[row], parts.across[row]];
      else weights[index + lanes] = gain;
      this.diagonals[row] = weights[index + lanes];
    });

    this.arguments = { airPlanes: planes, airWeights: address, airSplits: splits, airRanges: ranges.address };
    const launch = machine.bind(clearAirKernel);
    this.clear = (vector) => launch(planes, { ...this.arguments, blocks: blocksPerRow, ny: shape.y, vector });
  }
}
