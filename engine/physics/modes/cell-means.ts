/** A model's compliance and buoyancy, averaged over the cells of a lattice from samples within each. */
import { AXES, eachNode, nodeCount, type PerAxis, perAxis } from '../../axes.ts';
import type { Lattice } from '../../grid/geometry.ts';
import { cellIndex, type EarthModel, type Property } from '../../grid/property.ts';

export interface CellMeans {
  /** 1 / (rho c^2) */
  compliance: Float64Array;
  /** 1 / rho for flow along each axis: layers across the flow add their densities, and layers along it their buoyancies. */
  buoyancy: PerAxis<Float64Array>;
}

export const cellCounts = ({ shape }: Lattice): PerAxis<number> => perAxis((axis) => Math.max(1, shape[axis] - 1));

/** The values at the given places along x and y, at one depth. */
async function planeOf(
  property: Property | undefined,
  places: PerAxis<number[]>,
  z: number,
): Promise<(x: number, y: number) => number> {
  if (!property) return () => 1;
  const [xs, ys] = (['x', 'y'] as const).map((axis) =>
    places[axis].map((at) => cellIndex(property.interfaces[axis], at)),
  );
  const start = { x: xs[0], y: ys[0], z: cellIndex(property.interfaces.z, places.z[z]) };
  const shape = { x: xs[xs.length - 1] - xs[0] + 1, y: ys[ys.length - 1] - ys[0] + 1, z: 1 };
  const values = await property.read({ start, shape });
  return (x, y) => values[(ys[y] - ys[0]) * shape.x + xs[x] - xs[0]];
}

export async function cellMeans({ vp, density }: EarthModel, lattice: Lattice): Promise<CellMeans> {
  const cells = cellCounts(lattice);
  const within = perAxis((axis) => (lattice.shape[axis] === 1 ? 1 : lattice.shape.y === 1 ? 16 : 6));
  const places = perAxis((axis) =>
    Array.from({ length: cells[axis] * within[axis] }, (_, i) =>
      lattice.shape[axis] === 1
        ? lattice.origin[axis]
        : lattice.origin[axis] + (lattice.spacing[axis] * (i + 0.5)) / within[axis],
    ),
  );
  const samples = nodeCount(within);
  const means = {
    compliance: new Float64Array(nodeCount(cells)),
    buoyancy: perAxis(() => new Float64Array(nodeCount(cells))),
  };
  // The sum of the densities along each line of samples through a cell.
  const lines = perAxis(() => new Float64Array(samples));
  for (let z = 0; z < cells.z; z++) {
    const [speeds, densities] = await Promise.all(
      [vp, density].map((property) =>
        Promise.all(Array.from({ length: within.z }, (_, k) => planeOf(property, places, z * within.z + k))),
      ),
    );
    eachNode({ ...cells, z: 1 }, (x, y) => {
      const cell = (z * cells.y + y) * cells.x + x;
      eachNode(within, (i, j, k) => {
        const rho = densities[k](x * within.x + i, y * within.y + j);
        means.compliance[cell] += 1 / (samples * rho * speeds[k](x * within.x + i, y * within.y + j) ** 2);
        lines.x[k * within.y + j] += rho;
        lines.y[k * within.x + i] += rho;
        lines.z[j * within.x + i] += rho;
      });
      for (const axis of AXES) {
        const count = samples / within[axis];
        for (let line = 0; line < count; line++)
          means.buoyancy[axis][cell] += within[axis] / (count * lines[axis][line]);
        lines[axis].fill(0, 0, count);
      }
    });
  }
  return means;
}
