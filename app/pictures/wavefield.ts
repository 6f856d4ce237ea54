import { extent } from 'd3-array';
import type { FloatArray } from '../../engine/compute/precision.ts';
import { countOf, formatHertz, roundTo } from '../../engine/format.ts';
import { describePoint, type Point } from '../../engine/grid/geometry.ts';
import { mediumIndex } from '../../engine/grid/medium.ts';
import type { Problem } from '../../engine/session/protocol.ts';
import { figurePng, type Panel } from './figure.ts';
import { type ColourScale, signedScale } from './raster.ts';
import { slicesThrough } from './slices.ts';

function velocityPanels({ grid, medium }: Problem, sources: Point[]): Panel[] {
  const start = grid.windowStart;
  const velocityAt = (x: number, y: number, z: number): number => {
    const index = mediumIndex(medium, start.x + x, start.y + y, start.z + z);
    return roundTo(1 / Math.sqrt(medium.compliance[index] * (medium.density?.[index] ?? 1)), 5);
  };
  const slices = slicesThrough(grid.window, sources, 'vp', velocityAt, grid.terrain);
  const [min = 0, most = 0] = extent(slices.flatMap(({ values }) => extent(values as Float64Array) as number[]));
  // The filter overshoots at a sharp contrast, which must not stretch the scale.
  const max = Math.min(most, 1.1 * min * grid.contrast);
  const scale: ColourScale = { map: 'sequential', min, max, label: 'vp on the grid (m/s)' };
  return slices.map((slice) => ({ ...slice, scale }));
}

/** Slices of a wavefield through its source, over those of the velocity that the solver saw. */
export function wavefieldPicture(
  name: string | undefined,
  problem: Problem,
  solve: { source: number; residual: number | null; converged: boolean },
  field: FloatArray,
  sources: Point[],
): Promise<Uint8Array> {
  const { window, domain, step, terrain } = problem.grid;
  const { shape } = window;
  const slices = slicesThrough(
    window,
    sources,
    'Re p',
    (x, y, z) => field[2 * ((z * shape.y + y) * shape.x + x)],
    terrain,
  );
  const scale = signedScale(slices, 'real part of pressure');
  const where =
    sources.length === 1 ? `Source at ${describePoint(sources[0], domain)}` : countOf(sources.length, 'source');
  const residual = solve.residual?.toExponential(1) ?? 'not finite';
  return figurePng({
    title: `${name ? `${name.slice(0, 50)}: pressure` : 'Pressure'} at ${formatHertz(problem.frequency)}, source ${solve.source}`,
    subtitle: `${where}. Grid spacing ${roundTo(step)} m. Residual ${residual}.`,
    alert: solve.converged ? undefined : 'NOT CONVERGED: this field missed the tolerance and cannot be trusted.',
    rows: [slices.map((slice) => ({ ...slice, scale })), velocityPanels(problem, sources)],
  });
}
