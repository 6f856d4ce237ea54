/** What a caller needs to put axes on the arrays that it is given. */
import type { Lattice } from '../../../../engine/grid/geometry.ts';
import type { GridRecord, Xyz } from '../../../jobs/problem/geometry.ts';
import { type Receiver, spreadsOf } from '../../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../../jobs/results/record.ts';

export function gridOf({ shape, spacing, origin }: Lattice): GridRecord {
  const axes = ({ x, y, z }: Xyz): Xyz => (shape.y > 1 ? { x, y, z } : { x, z });
  return { shape: axes(shape), spacing: axes(spacing), origin: axes(origin) };
}

interface Coordinate {
  dims: string[];
  values: Float64Array | string[];
  units?: string;
}

export interface DataLabels {
  frequencies: number[];
  coordinates: Record<string, Coordinate>;
}

/** A shot of several sources stands at the first of them. NaN and an empty text pad a short spread. */
export function dataLabels(record: RunRecord): DataLabels {
  const { job, shots, frequencies } = record;
  const coordinates: DataLabels['coordinates'] = {};
  const add = (role: string, dims: string[], points: (Xyz | undefined)[]): void => {
    for (const axis of job.domain.y ? (['x', 'y', 'z'] as const) : (['x', 'z'] as const)) {
      const values = Float64Array.from(points, (point) => point?.[axis] ?? Number.NaN);
      coordinates[`${role}_${axis}`] = { dims, values, units: 'm' };
    }
  };
  const sources = shots.map(([first]) => job.sources[first]);
  add('source', ['source'], sources);
  const spreads = spreadsOf(record);
  const padded = (shot: number): (Receiver | undefined)[] => {
    const spread = spreads.of(shot);
    return Array.from({ length: spreads.channels }, (_, channel) => spread[channel]);
  };
  const receivers = spreads.fixed ?? shots.flatMap((_, shot) => padded(shot));
  const dims = spreads.fixed ? ['receiver'] : ['source', 'receiver'];
  add('receiver', dims, receivers);
  if (receivers.some((one) => one?.component)) {
    coordinates.component = { dims, values: receivers.map((one) => (one ? (one.component ?? 'p') : '')) };
  }
  return { frequencies, coordinates };
}
