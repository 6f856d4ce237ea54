import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { StoredVolume } from '../../volume/stored-volume.ts';
import type { LineRange } from './trace-grid.ts';

/** The crossline number along x, and the inline number along y, as offset + factor * metres. */
export type LineNumbers = Partial<Record<'x' | 'y', { offset: number; factor: number }>>;

/** Of a volume whose trace headers number its lines. */
export function lineNumbersOf({ details }: StoredVolume, { shape, spacing, origin }: Lattice): LineNumbers | undefined {
  const ranges = { x: details.crosslines, y: details.inlines } as Partial<Record<'x' | 'y', LineRange>>;
  const numbered = (['x', 'y'] as const).flatMap((axis) => {
    const { first = 0, step = 0, count = 0 } = ranges[axis] ?? {};
    const factor = step / spacing[axis];
    return count > 1 && count === shape[axis] ? [[axis, { offset: first - factor * origin[axis], factor }]] : [];
  });
  return numbered.length > 0 ? Object.fromEntries(numbered) : undefined;
}
