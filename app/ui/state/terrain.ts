import type { Domain } from '../../../engine/grid/geometry.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { StoredSurfaceSpec } from '../../jobs/schema/model.ts';
import { depthHolders } from '../../jobs/schema/points.ts';
import { fileName } from '../common/format.ts';
import { call } from './connection.ts';
import { edit, useDocument } from './document.ts';
import { begin, choosePath, firstFrequency } from './files.ts';
import { defaultEntry } from './points.ts';

/** In m/s and kg/m3. */
const ROCK = { vp: 3500, density: 2500 };

async function chooseSurface(): Promise<StoredSurfaceSpec | undefined> {
  const file = await choosePath({ mode: 'open', title: 'Choose a GeoTIFF DEM, a profile or a table of stations' });
  // A DEM that has been reprojected has gaps at its edges. Filling them is warned of.
  return file ? { file, fill: 'nearest' } : undefined;
}

/** Starts a job of uniform rock under a surface, with a buried shot and a line of geophones. */
export async function beginWithSurface(): Promise<void> {
  const surface = await chooseSurface();
  if (!surface) return;
  const model = { ...ROCK, surface };
  const { domain } = await call('model.describe', { model });
  const job: Job = {
    name: fileName(surface.file).replace(/(?<=.)\.[^.]*$/, ''),
    model,
    boundaries: { top: 'free' },
    frequencies: [firstFrequency(domain, ROCK.vp)],
    sources: [defaultEntry('point', 'sources', domain, true)],
    receivers: [defaultEntry('line', 'receivers', domain, true)],
  };
  begin(job, { unsaved: true });
}

/**
 * Lays a surface on the open job. Where its elevations rise above a model whose depths begin at 0 or below, the datum
 * puts its summit at the model's top. Points keep their depth under the ground.
 */
export async function addSurface(before?: Domain): Promise<void> {
  const chosen = await chooseSurface();
  if (!chosen) return;
  const { model, domain } = useDocument.getState().job;
  const [top] = before?.z ?? [0];
  // A file that cannot be read as it is goes in all the same, so that the fields for it appear beside the reason.
  const found = await call('model.describe', { model: { ...model, surface: chosen }, domain }).catch(() => undefined);
  const summit = found?.terrain?.shallowest ?? top;
  const surface = top >= 0 && summit < 0 ? { ...chosen, datum: Math.ceil(top - summit) } : chosen;
  edit((job) => {
    job.model.surface = surface;
    job.boundaries = { ...job.boundaries, top: 'free' };
    for (const holder of [...job.sources, ...job.receivers].flatMap((entry) =>
      'file' in entry ? [] : depthHolders(entry),
    )) {
      if (typeof holder.z !== 'number') continue;
      holder.belowSurface = Math.max(0, holder.z - top);
      delete holder.z;
    }
  });
}
