import { realpathSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { checkShard, shardName } from '../../jobs/plan/shard.ts';
import { type OpenJob, openJob } from '../../jobs/problem/open.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { explainWriteFault } from '../../jobs/store/atomic.ts';
import type { FolderOptions } from '../../jobs/store/folder.ts';
import { type Identity, ResultFolder } from '../../jobs/store/folder.ts';
import { identityOf } from '../../jobs/store/identity.ts';
import { isProduct } from '../../jobs/store/names.ts';
import { DataMisfit } from './data-misfit.ts';
import { Experiment } from './experiment.ts';
import type { FitOptions } from './observed.ts';
import { loadObserved } from './observed.ts';

/** A job and the data that it is to fit. */
export interface Fitting {
  open: OpenJob;
  experiment: Experiment;
  data: DataMisfit;
}

export async function withFitting<T>(
  job: Job | string,
  options: FitOptions,
  work: (fitting: Fitting) => Promise<T>,
): Promise<T> {
  const open = await openJob(job, options);
  let experiment: Experiment | undefined;
  try {
    experiment = new Experiment(open, options);
    const data = new DataMisfit(open, await loadObserved(open, options), options.misfit);
    return await work({ open, experiment, data });
  } finally {
    open.close();
    await experiment?.close();
  }
}

function realPath(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

function refuseOverwritingInputs({ open, data }: Fitting, out: string, products: string[]): void {
  const { mask, trueModel } = open.job.inversion ?? {};
  const truth = typeof trueModel === 'object' && 'file' in trueModel ? trueModel.file : undefined;
  const input = [data.observed.path, mask?.file, truth, ...open.opened.files].find((path) => {
    const [top] = path ? relative(realPath(out), realPath(path)).split(sep) : ['..'];
    return top === '' || isProduct(top) || products.includes(top);
  });
  if (input)
    throw new InputError(`Writing to ${out} would replace ${input}, which this job reads. Choose another folder.`);
}

/** Holds the folder for this work, or this shard of it, while `work` runs. */
export async function inFolder<T>(
  fitting: Fitting,
  { out, overwrite, shard, signal }: FolderOptions & FitOptions,
  claim: { identity: Identity; products: string[] },
  work: (folder: ResultFolder) => Promise<T>,
): Promise<T> {
  if (!out) throw new InputError('The name of the results folder is empty. Give a folder for the results.');
  if (shard && overwrite) {
    throw new InputError('A shard that overwrites would remove what the others have done. Use a new folder.');
  }
  refuseOverwritingInputs(fitting, out, claim.products);
  const folder = new ResultFolder(out);
  const identity = { ...(await identityOf(fitting.open)), ...fitting.data.identity, ...claim.identity };
  const part = shard && shardName(checkShard(shard));
  try {
    const release = await folder.claim({ ...claim, identity, header: {}, part, overwrite, signal });
    return await work(folder).finally(release);
  } catch (cause) {
    throw explainWriteFault(cause, out);
  }
}
