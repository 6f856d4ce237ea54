import { range } from '../indices.ts';
import type { Graph } from './graph.ts';

export interface WeightedGraph extends Graph {
  vertexWeights: Int32Array;
  edgeWeights: Int32Array;
}

/** Merges each vertex, in random order, with the free neighbour to which its edge is heaviest. */
export function coarsen(
  { size, start, index, vertexWeights, edgeWeights }: WeightedGraph,
  heaviest: number,
  random: () => number,
): { coarse: WeightedGraph; parent: Int32Array } {
  const [order, mate] = [range(0, size), new Int32Array(size).fill(-1)];
  let lonely = -1;
  for (let i = 0; i < size; i++) {
    const pick = i + Math.floor(random() * (size - i));
    const v = order[pick];
    order[pick] = order[i];
    if (mate[v] >= 0) continue;
    let best = v;
    for (let k = start[v], weight = 0; k < start[v + 1]; k++) {
      const u = index[k];
      if (mate[u] >= 0 || edgeWeights[k] <= weight || vertexWeights[u] + vertexWeights[v] > heaviest) continue;
      best = u;
      weight = edgeWeights[k];
    }
    if (start[v] === start[v + 1] && 2 * vertexWeights[v] <= heaviest) {
      // Vertices without edges are paired with each other, or the graph would not shrink.
      if (lonely >= 0) best = lonely;
      lonely = lonely >= 0 ? -1 : v;
    }
    mate[v] = best;
    mate[best] = v;
  }
  const parent = new Int32Array(size);
  let count = 0;
  for (let v = 0; v < size; v++) parent[v] = mate[v] >= v ? count++ : parent[mate[v]];
  const coarse: WeightedGraph = {
    size: count,
    start: new Int32Array(count + 1),
    index: new Int32Array(start[size]),
    vertexWeights: new Int32Array(count),
    edgeWeights: new Int32Array(start[size]),
  };
  const slot = new Int32Array(count).fill(-1);
  for (let v = 0, at = 0; v < size; v++) {
    if (mate[v] < v) continue;
    const c = parent[v];
    for (let u = v; ; u = mate[v]) {
      coarse.vertexWeights[c] += vertexWeights[u];
      for (let k = start[u]; k < start[u + 1]; k++) {
        const d = parent[index[k]];
        if (d === c) continue;
        if (slot[d] < coarse.start[c]) {
          slot[d] = at;
          coarse.index[at++] = d;
        }
        coarse.edgeWeights[slot[d]] += edgeWeights[k];
      }
      if (u === mate[v]) break;
    }
    coarse.start[c + 1] = at;
  }
  return { coarse, parent };
}
