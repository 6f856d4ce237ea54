/** What a model holds above a terrain is ignored: each column's first cell of ground continues upward in its place. */

import { type Axis, nodeCount, perAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import { once } from '../once.ts';
import { cellIndex, type IndexBox, type Property } from './property.ts';
import { depthAt, type Terrain } from './terrain.ts';

const SLAB_CELLS = 1 << 20;
/** A node this share of a cell above the surface lies on it but for rounding. */
const ROUNDING = 1e-3;

/** The node of each cell, for samples that are evenly spaced. */
function nodesOf(interfaces: Float64Array): Float64Array {
  const last = interfaces.length - 1;
  const half = last > 0 ? (interfaces[last] - interfaces[0]) / last / 2 : 0;
  return Float64Array.from({ length: last + 2 }, (_, i) =>
    i === 0 ? interfaces[0] - half : i > last ? interfaces[last] + half : (interfaces[i - 1] + interfaces[i]) / 2,
  );
}

/**
 * For each column of cells, the first that is ground. A sample is ground if its node is, and a flat layer if any of it is.
 * Along an axis in which the property does not vary, the highest ground decides.
 */
export function firstGroundOf(
  { interfaces }: Pick<Property, 'interfaces'>,
  terrain: Terrain,
  isSampled: boolean,
): Int32Array {
  const [xs, ys] = (['x', 'y'] as const).map((axis) =>
    interfaces[axis].length > 0 ? Array.from(nodesOf(interfaces[axis]), (node) => [node]) : [terrain[axis]],
  );
  const nodes = nodesOf(interfaces.z);
  const rounding = ROUNDING * (nodes[1] - nodes[0] || 0);
  const first = new Int32Array(xs.length * ys.length);
  for (let column = 0; column < first.length && interfaces.z.length > 0; column++) {
    let depth = Infinity;
    for (const y of ys[Math.floor(column / xs.length)])
      for (const x of xs[column % xs.length]) depth = Math.min(depth, depthAt(terrain, x, y));
    first[column] = Math.min(
      interfaces.z.length,
      isSampled ? cellIndex(nodes, depth - rounding) : cellIndex(interfaces.z, depth),
    );
  }
  return first;
}

/** The value of each column's first cell of ground. */
async function readTops(property: Property, first: Int32Array): Promise<Float64Array> {
  const { interfaces, slabAxis } = property;
  const [from, to] = [Math.min, Math.max].map((pick) => first.reduce((a, b) => pick(a, b)));
  const band = { x: interfaces.x.length + 1, y: interfaces.y.length + 1, z: to + 1 - from };
  const thickness = Math.max(1, Math.floor((SLAB_CELLS * band[slabAxis]) / nodeCount(band)));
  const tops = new Float64Array(first.length);
  for (let done = 0; done < band[slabAxis]; done += thickness) {
    const start = perAxis((axis: Axis) => (axis === 'z' ? from : 0) + (axis === slabAxis ? done : 0));
    const shape = { ...band, [slabAxis]: Math.min(thickness, band[slabAxis] - done) };
    const values = await property.read({ start, shape });
    for (let y = 0; y < shape.y; y++) {
      for (let x = 0; x < shape.x; x++) {
        const column = (start.y + y) * band.x + start.x + x;
        const z = first[column] - start.z;
        if (z >= 0 && z < shape.z) tops[column] = values[(z * shape.y + y) * shape.x + x];
      }
    }
  }
  return tops;
}

export function underground(property: Property, firstGround: Int32Array): Property {
  const deepest = firstGround.reduce((a, b) => Math.max(a, b));
  if (deepest === 0) return { ...property, firstGround };
  const width = property.interfaces.x.length + 1;
  const topValues = once(() => readTops(property, firstGround));
  async function read(box: IndexBox): Promise<FloatArray> {
    const { start, shape } = box;
    if (start.z >= deepest) return property.read(box);
    const tops = await topValues();
    const values = (await property.read(box)).slice();
    for (let z = 0, at = 0; z < Math.min(shape.z, deepest - start.z); z++) {
      for (let y = 0; y < shape.y; y++) {
        const row = (start.y + y) * width + start.x;
        for (let x = 0; x < shape.x; x++, at++) if (start.z + z < firstGround[row + x]) values[at] = tops[row + x];
      }
    }
    return values;
  }
  return { ...property, firstGround, read };
}

/** The index among a property's samples of the one that stands for a cell. */
export function sampleFor({ interfaces, firstGround }: Property, x: number, y: number, z: number): number {
  const column = y * (interfaces.x.length + 1) + x;
  return (
    (firstGround ? Math.max(z, firstGround[column]) : z) * (interfaces.x.length + 1) * (interfaces.y.length + 1) +
    column
  );
}
