import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type PlanOptions, shardName, shardRange } from '../../jobs/plan/resources.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { isStored } from '../../jobs/results/open-run.ts';
import type { RunHeader, SolveRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import { writingTo } from '../../jobs/store/files.ts';
import { type FolderOptions, ResultFolder } from '../../jobs/store/folder.ts';
import { identityOf } from '../../jobs/store/identity.ts';
import { Journal } from '../../jobs/store/journal.ts';
import type { Release } from '../../jobs/store/locks.ts';
import type { Finished, RunStore } from './run-store.ts';
import { removeSummary, summarise, writeRecord } from './summary.ts';

/** run.json follows the run at least this far apart, and at no more than this share of the time. */
const CHECKPOINT = { milliseconds: 1000, share: 0.01 };

export class FolderStore implements RunStore {
  readonly #open: OpenJob;
  readonly #header: RunHeader;
  readonly #folder: ResultFolder;
  readonly #journal: Journal<SolveRecord>;
  readonly #release: Release;
  #hasSolved = false;
  #nextCheckpoint = 0;

  private constructor(open: OpenJob, header: RunHeader, folder: ResultFolder, release: Release) {
    this.#open = open;
    this.#header = header;
    this.#folder = folder;
    this.#journal = new Journal(folder.journalPath);
    this.#release = release;
  }

  static async claim(
    dir: string,
    open: OpenJob,
    header: RunHeader,
    options: Omit<FolderOptions, 'out'> & PlanOptions,
  ): Promise<FolderStore> {
    const { shard, overwrite, signal } = options;
    const folder = new ResultFolder(dir);
    const claim = { identity: await identityOf(open), header, part: shard && shardName(shard), overwrite, signal };
    const store = new FolderStore(open, header, folder, await writingTo(dir, () => folder.claim(claim)));
    const [from, to] = shardRange(header.frequencies.length * header.solvesPerFrequency, shard);
    try {
      store.#journal.refresh((task) => task >= from && task < to);
    } catch (cause) {
      await store.close();
      throw cause;
    }
    return store;
  }

  isDone(task: number): boolean {
    return isStored(this.#folder.dir, this.#journal.records.get(task));
  }

  keep({ task, record, values, problem, field }: Finished): Promise<void> {
    const { dir } = this.#folder;
    return writingTo(dir, async () => {
      if (!this.#hasSolved) await removeSummary(dir);
      this.#hasSolved = true;
      if (field) {
        const { writeWavefield } = await import('../../jobs/results/wavefield-files.ts');
        record.files = await writeWavefield(dir, this.#open, problem, record, field);
      }
      const replaced = Object.values(this.#journal.records.get(task)?.files ?? {});
      // The journal comes last: a solve counts only once its files are whole.
      this.#journal.append([{ task, record, values }]);
      for (const path of replaced.filter((old) => !Object.values(record.files).includes(old))) {
        await rm(join(dir, path), { force: true });
      }
      if (performance.now() >= this.#nextCheckpoint) await this.#checkpoint();
    });
  }

  finish(signal?: AbortSignal): Promise<Run> {
    return writingTo(this.#folder.dir, () => summarise(this.#folder, this.#header, this.#journal, { signal }));
  }

  async salvage(): Promise<void> {
    // The fault that ended the run may be a full disk. The journal alone is enough to go on from.
    if (this.#hasSolved) await this.#checkpoint().catch(() => {});
  }

  async close(): Promise<void> {
    this.#journal.close();
    await this.#release();
  }

  async #checkpoint(): Promise<void> {
    const started = performance.now();
    this.#nextCheckpoint = Infinity;
    await writeRecord(this.#folder, this.#header, this.#journal);
    const now = performance.now();
    this.#nextCheckpoint = now + Math.max(CHECKPOINT.milliseconds, (now - started) / CHECKPOINT.share);
  }
}
