import { AXES } from '../../../engine/axes.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { FileSpec } from '../../jobs/schema/model.ts';
import { fileName } from '../common/format.ts';
import { boxOf } from '../common/geometry.ts';
import { finiteRange } from '../render/paint.ts';
import { call } from './connection.ts';
import { defaultEntry } from './points.ts';

const POINTS_PER_WAVELENGTH = 6;
/** A first solve of about this many nodes takes seconds. */
const FIRST_NODES = { flat: 60_000, solid: 200_000 };

/** A job that runs at once on a model that was just imported. */
export async function starterJob(vp: FileSpec): Promise<Job> {
  const earth = { model: { vp } };
  const { domain } = await call('model.describe', earth);
  const box = boxOf(domain);
  const { values } = await call('model.sample', { earth, quantity: 'vp', box, budget: 50_000 });
  const lengths = AXES.map((axis) => box[axis][1] - box[axis][0]).filter((length) => length > 0);
  const size = lengths.reduce((product, length) => product * length);
  const spacing = (size / FIRST_NODES[domain.y ? 'solid' : 'flat']) ** (1 / lengths.length);
  const frequency = finiteRange(values)[0] / (POINTS_PER_WAVELENGTH * spacing);
  return {
    name: fileName(vp.file).replace(/(?<=.)\.[^.]*(\.gz)?$/, ''),
    model: { vp },
    frequencies: [frequency > 0 ? Number(frequency.toPrecision(1)) : 5],
    sources: [defaultEntry('point', 'sources', domain)],
    receivers: [defaultEntry('line', 'receivers', domain)],
  };
}

export const LAYERED_JOB: Job = {
  name: 'Flat layers',
  model: {
    vp: {
      layers: [
        { top: 0, value: 1500 },
        { top: 400, value: 2200 },
        { top: 1000, value: 3200 },
      ],
    },
  },
  domain: { x: [0, 3000], y: [0, 2000], z: [0, 1500] },
  boundaries: { top: 'free' },
  frequencies: [5],
  sources: [{ x: 1500, y: 1000, z: 100 }],
  receivers: [{ line: { from: { x: 100, y: 1000, z: 400 }, to: { x: 2900, y: 1000, z: 400 }, count: 57 } }],
};
