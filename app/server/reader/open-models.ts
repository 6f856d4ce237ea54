import { statSync } from 'node:fs';
import { mapFiles } from '../../jobs/problem/load.ts';
import { type OpenedModel, openModel } from '../../jobs/problem/open-model.ts';
import type { DomainSpec } from '../../jobs/schema/domain.ts';
import { type Job, parseJob } from '../../jobs/schema/job.ts';
import type { ModelSpec } from '../../jobs/schema/model.ts';
import { type Access, checkFiles } from '../access/access.ts';

/** The part of a job that fixes the earth. */
export interface Earth {
  model: ModelSpec;
  domain?: DomainSpec;
}

const MODELS_KEPT = 3;
const cache = new Map<string, { opening: Promise<OpenedModel>; users: number }>();

function closeUnused(): void {
  for (const [key, entry] of [...cache].slice(0, -MODELS_KEPT)) {
    if (entry.users > 0) continue;
    cache.delete(key);
    entry.opening.then((opened) => opened.close()).catch(() => {});
  }
}

/** Models stay open between requests, until their file changes or others push them out. */
export async function withModel<T>(
  earth: Earth,
  access: Access,
  use: (opened: OpenedModel) => T | Promise<T>,
): Promise<T> {
  const model = checkFiles(earth.model, access);
  const stamped = mapFiles(model, (path) => `${path} ${statSync(path, { throwIfNoEntry: false })?.ctimeMs}`);
  const domain = model.bathymetry || model.surface ? earth.domain : undefined;
  const key = JSON.stringify([stamped, domain]);
  const entry = cache.get(key) ?? { opening: openModel(model, process.cwd(), { domain }), users: 0 };
  cache.delete(key);
  cache.set(key, entry);
  entry.users++;
  try {
    const opened = await entry.opening.catch((error) => {
      cache.delete(key);
      throw error;
    });
    // A header may name a second file, which holds the samples.
    for (const file of opened.files) access.check(file);
    return await use(opened);
  } finally {
    entry.users--;
    closeUnused();
  }
}

/** A sound job, all of whose files are allowed. */
export async function checkJob(value: unknown, access: Access): Promise<Job> {
  const job = checkFiles(parseJob(value), access);
  return withModel(job, access, () => job);
}
