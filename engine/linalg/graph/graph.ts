import { inverseOrder } from '../indices.ts';

/** Undirected and without loops. The neighbours of v are `index[start[v]]` to before `index[start[v + 1]]`. */
export interface Graph {
  size: number;
  start: Int32Array;
  index: Int32Array;
}

/** Joins i and j where a square matrix holds either entry. */
export function graphOf({ rows, start, index }: { rows: number; start: Int32Array; index: Int32Array }): Graph {
  const first = new Int32Array(rows + 1);
  const eachEntry = (visit: (i: number, j: number) => void): void => {
    for (let i = 0; i < rows; i++) for (let k = start[i]; k < start[i + 1]; k++) if (index[k] !== i) visit(i, index[k]);
  };
  eachEntry((i, j) => {
    first[i + 1]++;
    first[j + 1]++;
  });
  for (let i = 0; i < rows; i++) first[i + 1] += first[i];
  const [next, both] = [first.slice(), new Int32Array(first[rows])];
  eachEntry((i, j) => {
    both[next[i]++] = j;
    both[next[j]++] = i;
  });
  const [seen, kept] = [new Int32Array(rows).fill(-1), new Int32Array(rows + 1)];
  for (let i = 0, at = 0; i < rows; i++) {
    for (let k = first[i]; k < first[i + 1]; k++) {
      if (seen[both[k]] === i) continue;
      seen[both[k]] = i;
      both[at++] = both[k];
    }
    kept[i + 1] = at;
  }
  return { size: rows, start: kept, index: both.slice(0, kept[rows]) };
}

export const degreeOf = ({ start }: Graph, v: number): number => start[v + 1] - start[v];

export const neighboursOf = ({ start, index }: Graph, v: number): Int32Array => index.subarray(start[v], start[v + 1]);

/** The graph among some vertices, which are numbered by their place in the list. */
export function subgraph(graph: Graph, vertices: Int32Array): Graph {
  const place = inverseOrder(vertices, graph.size);
  const start = new Int32Array(vertices.length + 1);
  const index = new Int32Array(vertices.reduce((total, v) => total + degreeOf(graph, v), 0));
  for (let i = 0, at = 0; i < vertices.length; i++) {
    for (let k = graph.start[vertices[i]]; k < graph.start[vertices[i] + 1]; k++) {
      if (place[graph.index[k]] >= 0) index[at++] = place[graph.index[k]];
    }
    start[i + 1] = at;
  }
  return { size: vertices.length, start, index };
}
