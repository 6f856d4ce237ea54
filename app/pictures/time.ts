import type { Lattice, Point } from '../../engine/grid/geometry.ts';
import type { Terrain } from '../../engine/grid/terrain.ts';
import { figurePng } from './figure.ts';
import { signedScale } from './raster.ts';
import { slicesThrough } from './slices.ts';

const UNTRUSTED = 'NOT CONVERGED: some frequencies missed the tolerance, so this cannot be trusted.';
/** Few traces are drawn as columns of several pixels, so that smoothing does not blend them. */
const LEAST_COLUMNS = 600;

export interface Gather {
  source: number;
  traces: number;
  samples: number;
  /** In seconds. The first sample is at time zero. */
  sampleInterval: number;
  /** Pressure, indexed [trace, sample]. */
  data: Float32Array;
  converged: boolean;
}

export function gatherPicture(gather: Gather): Promise<Uint8Array> {
  const { traces, samples, sampleInterval, data } = gather;
  const repeat = Math.ceil(LEAST_COLUMNS / traces);
  const width = traces * repeat;
  const values = new Float32Array(width * samples).map(
    (_, i) => data[Math.floor((i % width) / repeat) * samples + Math.floor(i / width)],
  );
  const raster = { width, height: samples, values };
  const panel = {
    ...raster,
    title: '',
    x: { label: 'receiver', from: -0.5, to: traces - 0.5 },
    y: { label: 'time (s)', from: -sampleInterval / 2, to: (samples - 0.5) * sampleInterval },
    scale: signedScale([raster], 'pressure', 0.99),
    aspect: 'free' as const,
  };
  const alert = gather.converged ? undefined : UNTRUSTED;
  return figurePng({ title: `Shot gather of source ${gather.source}`, alert, rows: [[panel]] });
}

export function snapshotPicture(
  snapshot: { source: number; time: number; converged: boolean; terrain?: Terrain },
  lattice: Lattice,
  values: Float32Array,
  sources: Point[],
): Promise<Uint8Array> {
  const { shape } = lattice;
  const slices = slicesThrough(
    lattice,
    sources,
    'p',
    (x, y, z) => values[(z * shape.y + y) * shape.x + x],
    snapshot.terrain,
  );
  const scale = signedScale(slices, 'pressure', 0.998);
  return figurePng({
    title: `Pressure at ${snapshot.time} s, source ${snapshot.source}`,
    alert: snapshot.converged ? undefined : UNTRUSTED,
    rows: [slices.map((slice) => ({ ...slice, scale }))],
  });
}
