import type { PerAxis } from '../../axes.ts';
import { TILE_SLOTS } from './kernels/stencil.ts';

/** The bytes of one vector in a tile's plane. With the planes in flight, a tile then stays near the core. */
const PLANE_BYTES = 20 * 1024;
const MOST_FUSED = 8;
/** Below this, waking a second thread costs more than it saves. */
const LEAST_SHARED_BYTES = 48 * 1024;

/**
 * Cuts a mesh into strips along y, or along z where y is short, so that several operations run on each while it is in cache.
 * Each operation works on less at either side than the one before, by one plane or by its reach along y. A second phase fills
 * the wedges between strips.
 */
export class Tiling {
  /** How many operations may be fused. */
  readonly depth: number;
  /** For each phase, the slots of its tiles. */
  readonly phases: [number[], number[]];

  constructor(shape: PerAxis<number>, rowBytes: number, threads: number, reach = 1) {
    const shared = rowBytes * shape.y * shape.z >= LEAST_SHARED_BYTES ? threads : 1;
    const alongY = shape.y >= Math.min(shape.z, 2 * MOST_FUSED * shared);
    const [length, step] = alongY ? [shape.y, reach] : [shape.z, 1];
    const width = alongY ? Math.max(2 * MOST_FUSED, PLANE_BYTES / rowBytes) : Infinity;
    const perThread = Math.max(1, Math.floor(length / width / shared));
    const strips = Math.max(1, Math.min(shared * perThread, Math.floor(length / 2)));
    this.depth = strips === 1 ? MOST_FUSED : Math.min(MOST_FUSED, 1 + Math.floor(length / strips / (2 * step)));

    const edge = (strip: number): number => Math.floor((strip * length) / strips);
    const tile = (from: number, to: number, fromSlope: number, toSlope: number): number[] =>
      alongY
        ? [from, to, 0, shape.z, reach * fromSlope, reach * toSlope, 0, 0]
        : [0, shape.y, from, to, 0, 0, fromSlope, toSlope];
    this.phases = [[], []];
    // Half wedges at the two ends give every thread the same work in both phases.
    const slope = (strip: number): number => (strips > 1 && (shared > 1 || strip % strips > 0) ? 1 : 0);
    for (let strip = 0; strip <= strips; strip++) {
      if (strip < strips) this.phases[0].push(...tile(edge(strip), edge(strip + 1), slope(strip), -slope(strip + 1)));
      if (slope(strip))
        this.phases[1].push(...tile(edge(strip), edge(strip), strip > 0 ? -1 : 0, strip < strips ? 1 : 0));
    }
  }

  tileCount(phase: number): number {
    return this.phases[phase].length / TILE_SLOTS;
  }
}
