/**
 * Multilevel bisection (Karypis and Kumar 1998): coarsen by matching, grow one side on the coarsest graph, and refine on
 * the way back by the moves of Fiduccia and Mattheyses (1982).
 */
import { IndexedHeap } from '../heap.ts';
import { coarsen, type WeightedGraph } from './coarsen.ts';
import type { Graph } from './graph.ts';

const COARSEST = 40;
const MOST_PASSES = 6;

export interface Balance {
  /** The part of the vertices that side 0 should hold. */
  share: number;
  /** By what part of all vertices it may miss that. */
  slack: number;
}

/** Moves vertices across, best gain first, and keeps the best state met. Gives the cut, plus a fine for imbalance. */
function refine(graph: WeightedGraph, side: Uint8Array, target: number, allowed: number): number {
  const { size, start, index, vertexWeights, edgeWeights } = graph;
  const [gain, outside] = [new Int32Array(size), new Int32Array(size)];
  let [cut, excess, heaviest] = [0, -target, 0];
  for (let v = 0; v < size; v++) {
    for (let k = start[v]; k < start[v + 1]; k++) {
      const crosses = side[index[k]] !== side[v];
      gain[v] += crosses ? edgeWeights[k] : -edgeWeights[k];
      if (crosses) outside[v] += edgeWeights[k];
    }
    cut += outside[v] / 2;
    if (side[v] === 0) excess += vertexWeights[v];
    heaviest = Math.max(heaviest, vertexWeights[v]);
  }
  const slack = Math.max(allowed, heaviest / 2);
  const cost = (): number => cut + 1e9 * Math.max(0, Math.abs(excess) - slack) + Math.abs(excess) / (slack + 1);
  const heaps = [new IndexedHeap(size), new IndexedHeap(size)];
  const [movedIn, moves] = [new Int32Array(size), new Int32Array(size)];
  const move = (v: number, pass: number): void => {
    cut -= gain[v];
    excess += side[v] === 0 ? -vertexWeights[v] : vertexWeights[v];
    side[v] ^= 1;
    outside[v] -= gain[v];
    gain[v] = -gain[v];
    for (let k = start[v]; k < start[v + 1]; k++) {
      const u = index[k];
      const change = side[u] === side[v] ? -edgeWeights[k] : edgeWeights[k];
      gain[u] += 2 * change;
      outside[u] += change;
      if (pass > 0 && movedIn[u] !== pass) heaps[side[u]].set(u, gain[u]);
    }
  };
  const patience = Math.min(150, Math.max(15, size / 50));
  for (let pass = 1, kept = 1; pass <= MOST_PASSES && kept > 0; pass++) {
    for (const heap of heaps) heap.clear();
    for (let v = 0; v < size; v++) if (outside[v] > 0) heaps[side[v]].set(v, gain[v]);
    let [best, count, spare] = [cost(), 0, 0];
    for (kept = 0; count - kept < patience; ) {
      let from = excess > 0 ? 0 : 1;
      const [heavy, light] = [heaps[from], heaps[1 - from]];
      if (heavy.count === 0 && Math.abs(excess) > slack) {
        // A side has swallowed its component, so it starts on another.
        while (spare < size && (side[spare] !== from || movedIn[spare] === pass)) spare++;
        if (spare < size) heavy.set(spare, gain[spare]);
      }
      const mayLean = light.count > 0 && Math.abs(excess) + vertexWeights[light.top] <= slack;
      if (mayLean && (heavy.count === 0 || gain[light.top] > gain[heavy.top])) from = 1 - from;
      if (heaps[from].count === 0) break;
      const v = heaps[from].pop();
      movedIn[v] = pass;
      moves[count++] = v;
      move(v, pass);
      if (cost() < best) [best, kept] = [cost(), count];
    }
    while (count > kept) move(moves[--count], 0);
  }
  return cost();
}

/** The side, 0 or 1, of each vertex. */
export function bisect(graph: Graph, { share, slack }: Balance, random: () => number): Uint8Array {
  const [target, allowed] = [share * graph.size, slack * graph.size];
  const split = (fine: WeightedGraph): Uint8Array => {
    const level = fine.size > COARSEST ? coarsen(fine, Math.ceil((3 * graph.size) / COARSEST), random) : undefined;
    if (level && level.coarse.size < 0.95 * fine.size) {
      const coarseSide = split(level.coarse);
      const side = new Uint8Array(fine.size).map((_, v) => coarseSide[level.parent[v]]);
      refine(fine, side, target, allowed);
      return side;
    }
    const trials = Array.from({ length: graph.size > 200 ? 6 : 2 }, () => {
      const side = new Uint8Array(fine.size).fill(1);
      side[Math.floor(random() * fine.size)] = 0;
      return { side, cost: refine(fine, side, target, allowed) };
    });
    return trials.reduce((best, trial) => (trial.cost < best.cost ? trial : best)).side;
  };
  const vertexWeights = new Int32Array(graph.size).fill(1);
  return split({ ...graph, vertexWeights, edgeWeights: new Int32Array(graph.start[graph.size]).fill(1) });
}
