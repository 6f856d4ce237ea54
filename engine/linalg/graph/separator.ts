/** A small set of vertices that parts a graph: one side of an edge cut, improved by moves (Ashcraft and Liu 1994). */
import { IndexedHeap } from '../heap.ts';
import { bisect } from './bisection.ts';
import type { Graph } from './graph.ts';

export const SEPARATOR = 2;
const LARGEST_SIDE = 0.6;
const MOST_IDLE_PASSES = 2;

/** Moves separator vertices to one side, which draws their neighbours on the other in. Gives whether that gained. */
function push({ size, start, index }: Graph, side: Uint8Array, to: number, heap: IndexedHeap): boolean {
  const other = 1 - to;
  const [drawn, counts, log] = [new Int32Array(size), [0, 0, 0], [] as number[]];
  const enter = (v: number): void => {
    drawn[v] = 0;
    for (let k = start[v]; k < start[v + 1]; k++) if (side[index[k]] === other) drawn[v]++;
    heap.set(v, -drawn[v]);
  };
  const assign = (v: number, label: number): void => {
    counts[side[v]]--;
    counts[label]++;
    side[v] = label;
  };
  heap.clear();
  for (let v = 0; v < size; v++) {
    counts[side[v]]++;
    if (side[v] === SEPARATOR) enter(v);
  }
  const cost = (): number => counts[SEPARATOR] + Math.abs(counts[0] - counts[1]) / (size + 1);
  const patience = Math.min(400, 3 * counts[SEPARATOR]);
  let [best, kept] = [cost(), 0];
  for (let idle = 0; heap.count > 0 && idle < patience && counts[to] + 1 <= LARGEST_SIDE * size; idle++) {
    const v = heap.pop();
    assign(v, to);
    log.push(v);
    for (let k = start[v]; k < start[v + 1]; k++) {
      const u = index[k];
      if (side[u] !== other) continue;
      assign(u, SEPARATOR);
      log.push(u);
      for (let m = start[u]; m < start[u + 1]; m++) if (heap.has(index[m])) heap.set(index[m], -(--drawn[index[m]]));
      enter(u);
    }
    if (cost() < best) [best, kept, idle] = [cost(), log.length, -1];
  }
  for (const v of log.slice(kept).reverse()) side[v] = side[v] === to ? SEPARATOR : other;
  return kept > 0;
}

/** The label of each vertex: 0, 1 or `SEPARATOR`. No edge joins 0 to 1. The best of so many trials is taken. */
export function separate(graph: Graph, random: () => number, trials = 1, share = 0.5): Uint8Array {
  const { size, start, index } = graph;
  const heap = new IndexedHeap(size);
  const results = Array.from({ length: trials }, () => {
    const side = bisect(graph, { share, slack: 0.05 }, random);
    for (let v = 0; v < size; v++) {
      for (let k = start[v]; side[v] === 0 && k < start[v + 1]; k++) if (side[index[k]] === 1) side[v] = SEPARATOR;
    }
    for (let pass = 0, idle = 0; idle < MOST_IDLE_PASSES && pass < 10; pass++) {
      idle = push(graph, side, pass % 2, heap) ? 0 : idle + 1;
    }
    return { side, count: side.reduce((total, label) => total + (label >> 1), 0) };
  });
  return results.reduce((best, result) => (result.count < best.count ? result : best)).side;
}
