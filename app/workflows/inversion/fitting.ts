import { realpathSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { checkShard, refuseOverwritingShard, shardName } from '../../jobs/plan/resources.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { isProduct, writingTo } from '../../jobs/store/files.ts';
import { type FolderOptions, type Identity, ResultFolder } from '../../jobs/store/folder.ts';
import { identityOf } from '../../jobs/store/identity.ts';
import type { DataMisfit } from './data-misfit.ts';
import { Modelling } from './modelling.ts';
import type { FitOptions } from './observed.ts';
import { balanceWarnings } from './trace-weights.ts';

/** A job and the data that it is to fit. */
export interface Fitting {
  open: OpenJob;
  modelling: Modelling;
  data: DataMisfit;
}

export async function withModelling<T>(
  open: OpenJob,
  options: FitOptions,
  work: (modelling: Modelling) => Promise<T>,
): Promise<T> {
  const modelling = new Modelling(open, options);
  return work(modelling).finally(() => modelling.close());
}

/** Those of the data, and that of an unknown wavelet unless the job asks for the source to be estimated. */
export function dataWarnings({ open, data }: Fitting): string[] {
  const { unknownWavelet } = data.observed;
  const warnings = [...data.observed.warnings, ...balanceWarnings(open, data.observed)];
  if (!unknownWavelet || open.job.inversion?.sourceEstimation) return warnings;
  const outcome = data.estimatesSource
    ? 'The source is estimated instead; give "wavelet" if it is known.'
    : 'No model can fit the data so. Give the job their "wavelet", or set inversion.sourceEstimation to true.';
  return [...warnings, `${unknownWavelet} ${outcome}`];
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
  refuseOverwritingShard({ shard, overwrite });
  refuseOverwritingInputs(fitting, out, claim.products);
  const folder = new ResultFolder(out);
  const identity = { ...(await identityOf(fitting.open)), ...fitting.data.identity, ...claim.identity };
  const part = shard && shardName(checkShard(shard));
  return writingTo(out, async () => {
    const release = await folder.claim({ ...claim, identity, header: {}, part, overwrite, signal });
    return work(folder).finally(release);
  });
}
