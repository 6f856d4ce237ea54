/** Nested dissection (George 1973) of any graph. */
import { groupsOf, joined, range } from '../indices.ts';
import { seededRandom } from '../random.ts';
import { degreeOf, type Graph, subgraph } from './graph.ts';
import { separate } from './separator.ts';

const LEAF = 24;

/** An order of elimination that keeps exact factors sparse. */
export function dissectionOrder(graph: Graph): Int32Array {
  const random = seededRandom(1);
  const order = (part: Graph, names: Int32Array): Int32Array[] => {
    const isDense = part.start[part.size] > part.size ** 2 / 3;
    const groups = part.size > LEAF && !isDense ? groupsOf(separate(part, random), 3) : [];
    if (!(groups[0]?.length > 0 && groups[1].length > 0)) {
      const fewestFirst = range(0, part.size).sort((u, v) => degreeOf(part, u) - degreeOf(part, v));
      return [fewestFirst.map((v) => names[v])];
    }
    const named = groups.map((group) => group.map((v) => names[v]));
    return [...[0, 1].flatMap((side) => order(subgraph(part, groups[side]), named[side])), named[2]];
  };
  return joined(order(graph, range(0, graph.size)));
}

/** At most `count` domains of which no two are joined, and the vertices that separate them, innermost first. */
export function dissect(graph: Graph, count: number, seed = 1): { domains: Int32Array[]; separator: Int32Array } {
  const random = seededRandom(seed);
  const [domains, separators]: Int32Array[][] = [[], []];
  const divide = (part: Graph, names: Int32Array, pieces: number): void => {
    const first = Math.floor(pieces / 2);
    const groups = pieces > 1 && part.size > 2 ? groupsOf(separate(part, random, 3, first / pieces), 3) : [];
    if (!(groups[0]?.length > 0 && groups[1].length > 0)) {
      if (part.size > 0) domains.push(names);
      return;
    }
    const named = groups.map((group) => group.map((v) => names[v]));
    divide(subgraph(part, groups[0]), named[0], first);
    divide(subgraph(part, groups[1]), named[1], pieces - first);
    separators.push(named[2]);
  };
  divide(graph, range(0, graph.size), count);
  return { domains, separator: joined(separators) };
}
