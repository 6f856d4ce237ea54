import type { Samples } from '../../server/sampling/samples.ts';

interface Surface {
  /** x, y, z of each vertex, in metres. */
  positions: Float32Array;
  triangles: Uint32Array;
}

const SMOOTHING_PASSES = 4;

/** Moves vertices towards their neighbours, which takes the steps out of a body with sharp edges. */
function relax(positions: Float32Array, triangles: number[]): void {
  const sums = new Float32Array(positions.length);
  const counts = new Uint16Array(positions.length / 3);
  for (let corner = 0; corner < triangles.length; corner++) {
    const vertex = triangles[corner];
    const next = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    for (let axis = 0; axis < 3; axis++) sums[3 * vertex + axis] += positions[3 * next + axis];
    counts[vertex]++;
  }
  for (let at = 0; at < positions.length; at++) {
    const count = counts[Math.floor(at / 3)];
    if (count > 0) positions[at] = (positions[at] + sums[at] / count) / 2;
  }
}

/** Where values cross a level, by surface nets (Gibson 1998): a vertex in each cut cell, a quad across each cut edge. */
export function isosurface({ lattice: { shape, spacing, origin }, values }: Samples, level: number): Surface {
  const strides = [1, shape.x, shape.x * shape.y];
  const sizes = [shape.x, shape.y, shape.z];
  const vertexOf = new Map<number, number>();
  const sums: number[] = [];
  const crossings: number[] = [];
  const triangles: number[] = [];

  function vertexIn(cell: number, crossing: number[]): number {
    const vertex = vertexOf.get(cell) ?? vertexOf.size;
    vertexOf.set(cell, vertex);
    crossings[vertex] = (crossings[vertex] ?? 0) + 1;
    for (let axis = 0; axis < 3; axis++) sums[3 * vertex + axis] = (sums[3 * vertex + axis] ?? 0) + crossing[axis];
    return vertex;
  }

  for (let node = 0; node < values.length; node++) {
    for (let axis = 0; axis < 3; axis++) {
      const [here, there] = [values[node], values[node + strides[axis]]];
      if (here >= level === there >= level || Number.isNaN(there - here)) continue;
      const index = [node % shape.x, Math.floor(node / shape.x) % shape.y, Math.floor(node / strides[2])];
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      if (index[axis] === sizes[axis] - 1 || [u, v].some((a) => index[a] === 0 || index[a] === sizes[a] - 1)) continue;
      index[axis] += (level - here) / (there - here);
      const cells = [node, node - strides[u], node - strides[u] - strides[v], node - strides[v]];
      const [a, b, c, d] = (here >= level ? cells : cells.reverse()).map((cell) => vertexIn(cell, index));
      triangles.push(a, b, c, a, c, d);
    }
  }

  const positions = Float32Array.from(sums, (sum, at) => {
    const axis = (['x', 'y', 'z'] as const)[at % 3];
    return origin[axis] + (spacing[axis] * sum) / crossings[Math.floor(at / 3)];
  });
  for (let pass = 0; pass < SMOOTHING_PASSES; pass++) relax(positions, triangles);
  return { positions, triangles: Uint32Array.from(triangles) };
}
