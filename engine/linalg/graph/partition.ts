import { groupsOf, joined, labelsOf, range } from '../indices.ts';
import { seededRandom } from '../random.ts';
import { bisect } from './bisection.ts';
import { type Graph, neighboursOf, subgraph } from './graph.ts';

/** At most `count` parts of nearly equal size, with few edges between them, by recursive bisection. None is empty. */
export function partition(graph: Graph, count: number, seed = 1): Int32Array[] {
  const random = seededRandom(seed);
  const divide = (part: Graph, names: Int32Array, pieces: number): Int32Array[] => {
    if (pieces <= 1 || part.size <= 1) return part.size > 0 ? [names] : [];
    const first = Math.floor(pieces / 2);
    const halves = groupsOf(bisect(part, { share: first / pieces, slack: 0.015 }, random), 2);
    return halves.flatMap((half, side) => {
      const halfNames = half.map((v) => names[v]);
      return divide(subgraph(part, half), halfNames, side === 0 ? first : pieces - first);
    });
  };
  return divide(graph, range(0, graph.size), Math.min(count, graph.size));
}

/** The unknowns with every part's interior first, and then every part's interface. */
export interface Substructure {
  order: Int32Array;
  /** How many are interior. */
  interior: number;
  /** The part of each, in the new order. */
  labels: Int32Array;
}

/** A vertex is on the interface if it has a neighbour in another part. */
export function substructure(graph: Graph, parts: Int32Array[]): Substructure {
  const labels = labelsOf(parts, graph.size);
  const isInterior = (v: number): boolean => neighboursOf(graph, v).every((u) => labels[u] === labels[v]);
  const all = joined(parts);
  const inside = all.filter(isInterior);
  const order = joined([inside, all.filter((v) => !isInterior(v))]);
  return { order, interior: inside.length, labels: order.map((v) => labels[v]) };
}
