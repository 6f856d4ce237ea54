import type { Work } from '../compute/task-pool.ts';
import type { Point } from '../grid/geometry.ts';
import type { SparseArrays } from '../linalg/sparse/matrix.ts';
import { Eikonal } from './eikonal.ts';
import type { Ground } from './ground.ts';
import type { Mesh } from './mesh.ts';
import { RayTracer } from './rays.ts';

/** A source, and the receivers whose times are wanted. */
export interface Fan {
  source: Point;
  receivers: Point[];
}

export interface FanTimes {
  times: Float64Array;
  rows?: SparseArrays;
}

/** What every thread is given once. The buffers are shared. */
export interface MarcherSetup {
  ground: Ground;
  slowness: SharedArrayBuffer;
  /** With these, rays are traced too. */
  rays?: { mesh: Mesh; coverage: SharedArrayBuffer };
}

/** One thread's means to solve fan after fan. */
function createMarcher({ ground, slowness, rays }: MarcherSetup): (fan: Fan) => FanTimes {
  const values = new Float64Array(slowness);
  const eikonal = new Eikonal(ground, values);
  const tracer = rays && new RayTracer(ground, values, rays.mesh, new Int32Array(rays.coverage));
  return (fan) => {
    const times = eikonal.march(fan.source, fan.receivers);
    return { times, rows: tracer?.trace({ ...fan, times, directions: eikonal.directions }) };
  };
}

export const marching: Work<MarcherSetup, Fan, FanTimes> = { name: 'marching', start: createMarcher };
