import { range } from '../indices.ts';
import { degreeOf, type Graph } from './graph.ts';

/** Reverse Cuthill-McKee order (George and Liu 1981), which keeps the entries near the diagonal. */
export function bandOrder(graph: Graph): Int32Array {
  const { size, start, index } = graph;
  const [order, visit] = [new Int32Array(size), new Int32Array(size)];
  let [done, search] = [0, 0];
  /** Lists a component breadth first, and gives where the list ends. */
  const spread = (root: number): number => {
    let end = done;
    order[end++] = root;
    visit[root] = ++search;
    for (let at = done; at < end; at++) {
      const first = end;
      for (let k = start[order[at]]; k < start[order[at] + 1]; k++) {
        const v = index[k];
        if (visit[v] === search) continue;
        visit[v] = search;
        let place = end++;
        for (; place > first && degreeOf(graph, order[place - 1]) > degreeOf(graph, v); place--)
          order[place] = order[place - 1];
        order[place] = v;
      }
    }
    return end;
  };
  // Each search starts where the last one ended, which leads to one end of the component.
  for (let v = 0; v < size; v++) if (visit[v] === 0) done = spread(order[spread(order[spread(v) - 1]) - 1]);
  return order.reverse();
}

/** The first colour that no earlier neighbour has, for each vertex in turn. Colour 0 is a maximal independent set. */
export function colouring(
  { size, start, index }: Graph,
  order = range(0, size),
): { colours: Int32Array; count: number } {
  const [colours, takenFor] = [new Int32Array(size).fill(-1), new Int32Array(size + 1).fill(-1)];
  let count = 0;
  for (const v of order) {
    for (let k = start[v]; k < start[v + 1]; k++) if (colours[index[k]] >= 0) takenFor[colours[index[k]]] = v;
    for (colours[v] = 0; takenFor[colours[v]] === v; ) colours[v]++;
    count = Math.max(count, colours[v] + 1);
  }
  return { colours, count };
}

/** Vertices of which no two are joined (van der Ploeg 1994, Algorithm 3.1), and the rest. */
export function independentSet(graph: Graph, order?: Int32Array): [chosen: Int32Array, rest: Int32Array] {
  const [{ colours }, all] = [colouring(graph, order), range(0, graph.size)];
  return [all.filter((v) => colours[v] === 0), all.filter((v) => colours[v] > 0)];
}
