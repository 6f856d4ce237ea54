import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { npyHeader } from '../../../models/formats/npy/write.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import { fileRows, folderRun } from '../../jobs/results/open-run.ts';
import { describeMiss, type RunHeader, type RunRecord, recordOf, type SolveRecord } from '../../jobs/results/record.ts';
import { ledgerRows, type RowReader, type Run } from '../../jobs/results/run.ts';
import { GATHERS_STEM, marked, RECEIVERS_FILE, RECORD_FILE, UNCONVERGED_FILE } from '../../jobs/store/files.ts';
import type { ResultFolder } from '../../jobs/store/folder.ts';
import type { Journal } from '../../jobs/store/journal.ts';

const VALUES_PER_WRITE = 2 ** 16;

/** In pieces, since the sources' own spreads may be many megabytes. */
function* jobText({ sources, ...rest }: RunRecord['job']): Generator<string> {
  let text = `${JSON.stringify(rest).slice(0, -1)},"sources":[`;
  for (const [index, source] of sources.entries()) {
    text += `${index ? ',' : ''}${JSON.stringify(source)}`;
    if (text.length < 2 ** 16) continue;
    yield text;
    text = '';
  }
  yield `${text}]}`;
}

/** One line for each solve: short enough to read, and never held whole. */
function* recordText({ solves, reciprocalSolves, ...rest }: RunRecord): Generator<string> {
  let text = '{';
  for (const [index, [key, value]] of Object.entries(rest)
    .filter(([, value]) => value !== undefined)
    .entries()) {
    yield `${text}${index ? ',' : ''}\n  "${key}": `;
    text = '';
    yield* key === 'job' ? jobText(rest.job) : [JSON.stringify(value)];
  }
  for (const [key, list] of Object.entries({ solves, reciprocalSolves })) {
    if (!list) continue;
    text += `,\n  "${key}": [`;
    for (const [index, solve] of list.entries()) {
      text += `${index ? ',' : ''}\n    ${JSON.stringify(solve)}`;
      if (text.length < 2 ** 18) continue;
      yield text;
      text = '';
    }
    text += '\n  ]';
  }
  yield `${text}\n}\n`;
}

function* receiverBytes(header: RunHeader, rows: RowReader): Generator<Uint8Array> {
  const [frequencies, shots, receivers] = [header.frequencies.length, header.shots.length, spreadsOf(header).channels];
  yield npyHeader([frequencies, shots, receivers], { complex: true, double: true });
  // Under reciprocity any row needs every solve of its frequency.
  const step = header.reciprocity ? shots : Math.ceil(VALUES_PER_WRITE / Math.max(1, receivers));
  for (let frequencyIndex = 0; frequencyIndex < frequencies; frequencyIndex++) {
    for (let first = 0; first < shots; first += step) {
      yield new Uint8Array(rows(frequencyIndex, first, Math.min(step, shots - first)).buffer);
    }
  }
}

async function markMisses(dir: string, record: RunRecord): Promise<void> {
  const path = join(dir, UNCONVERGED_FILE);
  const misses = (record.reciprocalSolves ?? record.solves).filter(({ converged }) => !converged);
  if (misses.length === 0) return rm(path, { force: true });
  const lines = misses.map((solve) => describeMiss(solve, record));
  await writeAtomically(path, `These solves missed the tolerance. Do not trust their values.\n\n${lines.join('\n')}\n`);
}

/** What was made from all the solves goes out of date with the next one. */
export async function removeSummary(dir: string): Promise<void> {
  const gathers = [true, false].flatMap((converged) =>
    ['sgy', 'png'].map((end) => `${marked(GATHERS_STEM, converged)}.${end}`),
  );
  await Promise.all([RECORD_FILE, RECEIVERS_FILE, ...gathers].map((name) => rm(join(dir, name), { force: true })));
}

/** Brings run.json up to date while solves are still to do. Once none is, the file is for `summarise` to write. */
export async function writeRecord(
  folder: ResultFolder,
  header: RunHeader,
  journal: Journal<SolveRecord>,
): Promise<void> {
  const isWhole = (): boolean => journal.records.size === header.frequencies.length * header.solvesPerFrequency;
  if (isWhole()) return;
  await folder.exclusively(async () => {
    journal.refresh();
    if (!isWhole()) await writeAtomically(join(folder.dir, RECORD_FILE), recordText(recordOf(header, journal.records)));
  });
}

/** Writes run.json and, once every solve is there, the receiver values, gathers and snapshots. */
export function summarise(
  folder: ResultFolder,
  header: RunHeader,
  journal: Journal<SolveRecord>,
  { partial = false, signal }: { partial?: boolean; signal?: AbortSignal } = {},
): Promise<Run> {
  const { dir } = folder;
  return folder.exclusively(async () => {
    const record = recordOf(header, journal.refresh().records);
    let rows = ledgerRows(header, journal);
    await markMisses(dir, record);
    if (record.status !== 'incomplete' || partial || existsSync(join(dir, RECEIVERS_FILE))) {
      await writeAtomically(join(dir, RECEIVERS_FILE), receiverBytes(header, rows));
      record.files.receivers = RECEIVERS_FILE;
      rows = await fileRows(dir, record);
    }
    const run = folderRun(dir, record, rows);
    if (record.status !== 'incomplete' && header.job.time) {
      const { writeTimeProducts } = await import('../gathers/products.ts');
      await writeTimeProducts(run, dir, signal);
    }
    await writeAtomically(join(dir, RECORD_FILE), recordText(record));
    return run;
  }, signal);
}
