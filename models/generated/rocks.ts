import type { Rock } from './generated-model.ts';

export const SEA_WATER: Rock = { vp: 1500, density: 1025, q: 10_000 };

/** Density from velocity by the rule of Gardner, Gardner and Gregory (1974). */
export function sediment(vp: number, q: number): Rock {
  return { vp, density: 310 * Math.sqrt(Math.sqrt(vp)), q };
}

export const bell = (distance: number, width: number): number => Math.exp(-((distance / width) ** 2));

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function ramp(value: number, from: number, to: number): number {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}
