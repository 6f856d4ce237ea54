import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '../../../engine/errors.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { PRESETS } from '../../../models/presets/index.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { Plan } from '../../jobs/plan/describe.ts';
import { Datums } from '../../jobs/problem/datums.ts';
import { resolveDomain } from '../../jobs/problem/geometry.ts';
import { takeJob } from '../../jobs/problem/load.ts';
import { expandPoints } from '../../jobs/problem/points.ts';
import { towedBy } from '../../jobs/problem/spreads.ts';
import { type Job, parseJob } from '../../jobs/schema/job.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';
import { plan } from '../../workflows/inversion/plan.ts';
import { type Access, checkFiles, relativeTo } from '../access/access.ts';
import { describeFailure } from '../transport/failure.ts';
import { checkJob, type Earth, withModel } from './open-models.ts';

export interface Example {
  id: string;
  job: Job;
  /** Present when the user has to supply the model's file. */
  preset?: { title: string; description: string; credit: string; page: string };
}

export const JOB_METHODS = {
  'job.examples': async (_: null): Promise<Example[]> => {
    const folder = packagePath('assets', 'examples');
    const names = (await readdir(folder)).filter((name) => name.endsWith('.job.json'));
    return Promise.all(
      names.map(async (name) => {
        const job = await takeJob(join(folder, name));
        const { vp } = job.model;
        const preset = typeof vp === 'object' && 'file' in vp && vp.preset ? PRESETS[vp.preset] : undefined;
        const about = preset && {
          title: preset.title,
          description: preset.description,
          credit: preset.credit,
          page: preset.page,
        };
        return { id: name.replace('.job.json', ''), job, preset: about };
      }),
    );
  },

  'job.open': (path: string, access: Access): Promise<Job> => takeJob(access.check(path)),

  'job.save': async ({ path, job }: { path: string; job: Job }, access: Access): Promise<void> => {
    if (!/\.(json|ya?ml)$/i.test(path)) throw new InputError('End the name of a job file in .json or .yaml.');
    parseJob(job);
    const portable = relativeTo(job, access.check(path));
    const text = /\.json$/i.test(path) ? `${JSON.stringify(portable, null, 2)}\n` : stringify(portable);
    await writeAtomically(access.check(path), text);
  },

  /** Each entry is expanded apart, so that one bad line does not hide the rest. Receivers are those of `source`. */
  'job.points': (
    {
      earth,
      role,
      entries,
      dimensions,
      source,
    }: { earth: Earth; role: Role; entries: PointsEntry[]; dimensions: 2 | 3; source?: Point },
    access: Access,
  ): Promise<{ points: Point[]; error?: string }[]> =>
    withModel(earth, access, (opened) =>
      Promise.all(
        entries.map(async (entry) => {
          try {
            const options = { role, baseDir: process.cwd(), dimensions, map: opened.map, datum: opened.surface?.datum };
            const { points } = await expandPoints(checkFiles({ ...entry, receivers: undefined }, access), options);
            const shown = points
              .filter(({ shot }) => shot === points[0].shot)
              .map((point) => towedBy(point, source ?? { x: 0, z: 0 }));
            const hangs = shown.some(({ datum }) => datum);
            const placed = hangs
              ? await new Datums(opened, resolveDomain(earth.domain, opened.extent)).settle(shown, () => 'This')
              : shown;
            return { points: placed.map(({ x, y, z }) => ({ x, y, z })) };
          } catch (error) {
            return { points: [], error: describeFailure(error) };
          }
        }),
      ),
    ),

  'job.plan': async (job: Job, access: Access): Promise<Plan> => plan(await checkJob(job, access)),
};
