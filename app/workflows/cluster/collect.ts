import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { makeWhole } from '../../../models/io/output-file.ts';
import { isStored, storedHeader } from '../../jobs/results/open-run.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import { writingTo } from '../../jobs/store/files.ts';
import { ResultFolder } from '../../jobs/store/folder.ts';
import { Journal } from '../../jobs/store/journal.ts';
import { isProduct } from '../../jobs/store/names.ts';
import { summarise } from '../solve/summary.ts';

export interface CollectOptions {
  /** Run folders of the same job, from machines that share no disk, whose solves are copied in first. */
  from?: string[];
  /** Writes the receiver values although solves are missing, with NaN in their place. */
  partial?: boolean;
  signal?: AbortSignal;
}

async function copySolves(other: ResultFolder, folder: ResultFolder, signal?: AbortSignal): Promise<void> {
  const header = await storedHeader(other);
  const identity = (await other.manifest())?.identity ?? {};
  const release = await folder.claim({ identity, header, part: 'collect', signal }).catch(async (cause) => {
    if (!(cause instanceof InputError && /different job/.test(cause.message))) throw cause;
    throw new InputError(`${other.dir} and ${folder.dir} hold different jobs. Collect only the shards of one job.`);
  });
  const [theirs, ours] = [other, folder].map(({ journalPath }) => new Journal<SolveRecord>(journalPath));
  try {
    ours.refresh();
    for (const [task, record] of theirs.refresh(() => true).records) {
      signal?.throwIfAborted();
      const paths = Object.values(record.files);
      const isWanted = record.converged ? !isStored(folder.dir, ours.records.get(task)) : !ours.records.has(task);
      if (!isWanted || !paths.every(isProduct)) continue;
      for (const path of paths)
        await makeWhole(join(folder.dir, path), (copy) => copyFile(join(other.dir, path), copy));
      ours.append([{ task, record, values: theirs.values(task) }]);
    }
  } finally {
    ours.close();
    await release();
  }
}

/** Writes the results of a run from the solves stored in its folder. It needs neither the job nor the model. */
export async function collect(dir: string, { from = [], partial, signal }: CollectOptions = {}): Promise<Run> {
  const folder = new ResultFolder(dir);
  return writingTo(folder.dir, async () => {
    for (const other of from) await copySolves(new ResultFolder(other), folder, signal);
    return summarise(folder, await storedHeader(folder), new Journal(folder.journalPath), { partial, signal });
  });
}
