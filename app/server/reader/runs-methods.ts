import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import { readJson } from '../../jobs/store/files.ts';
import { ResultFolder } from '../../jobs/store/folder.ts';
import type { InversionRecord } from '../../workflows/inversion/record.ts';
import type { Access } from '../access/access.ts';
import { describeFailure } from '../transport/failure.ts';
import { openAllowedRun } from './run-methods.ts';
import { type Tool, toolResultIn } from './tools-methods.ts';

/** One line of the list of runs. */
export interface RunSummary {
  folder: string;
  kind: 'solve' | 'inversion' | 'tomography' | 'tools';
  state: RunRecord['status'] | 'unreadable';
  /** What it holds, in a few words. */
  content: string;
  bytes: number;
  /** Of its last change, in milliseconds. */
  time: number;
  /** The largest expected relative error over its frequencies. */
  estimate?: number;
  /** Another program is solving in it. */
  busy: boolean;
}

type Described = Pick<RunSummary, 'kind' | 'state' | 'content' | 'estimate'>;

function describeSolves({ status, frequencies, shots, solves, accuracy = [] }: RunRecord): Described {
  const [low, high] = [Math.min(...frequencies), Math.max(...frequencies)].map((one) => roundTo(one, 3));
  const band = low === high ? formatHertz(low) : `${low} to ${formatHertz(high)}`;
  const done = status === 'incomplete' ? `; ${solves.length} of ${frequencies.length * shots.length} solves` : '';
  const estimates = accuracy.flatMap(({ estimate, beyond }) => beyond?.estimate ?? estimate ?? []);
  return {
    kind: 'solve',
    state: status,
    content: `${countOf(shots.length, 'shot')}, ${band}${done}`,
    estimate: estimates.length > 0 ? Math.max(...estimates) : undefined,
  };
}

const TOOL_CONTENTS: Record<Tool, string> = {
  linsolve: 'Linear system',
  ranking: 'Ranking of methods',
  resonances: 'Resonances',
  resolution: 'Map of resolution',
};

async function describe(folder: string, access: Access): Promise<Described> {
  const read = <T>(name: string): Promise<T | undefined> => readJson<T>(access.check(join(folder, name)));
  const inversion = await read<InversionRecord>('inversion.json');
  if (inversion) {
    const iterations = inversion.steps.filter(({ iteration }) => iteration > 0).length;
    return { kind: 'inversion', state: inversion.status, content: `Inversion, ${countOf(iterations, 'iteration')}` };
  }
  if (await read('tomography.json')) return { kind: 'tomography', state: 'complete', content: 'Tomography' };
  const result = await toolResultIn(folder, access);
  if (result) {
    const missed = 'converged' in result.record && !result.record.converged;
    return { kind: 'tools', state: missed ? 'unconverged' : 'complete', content: TOOL_CONTENTS[result.tool] };
  }
  return describeSolves((await openAllowedRun(folder, access)).record);
}

async function summarise(folder: string, access: Access): Promise<RunSummary> {
  let [bytes, time] = [0, (await stat(access.check(folder))).mtimeMs];
  for (const name of await readdir(folder, { recursive: true })) {
    // A run that is going on renames its files meanwhile.
    const file = await stat(join(folder, name)).catch(() => undefined);
    if (file?.isFile()) [bytes, time] = [bytes + file.size, Math.max(time, file.mtimeMs)];
  }
  const described = await describe(folder, access).catch(
    (error): Described => ({
      kind: 'solve',
      state: 'unreadable',
      content: bytes ? describeFailure(error) : 'Nothing stored',
    }),
  );
  return { folder, bytes, time, busy: (await new ResultFolder(folder).workers()).length > 0, ...described };
}

export const RUNS_METHODS = {
  /** Newest first. A folder that has gone is left out. */
  'runs.list': async (folders: string[], access: Access): Promise<RunSummary[]> => {
    const summaries: RunSummary[] = [];
    for (const folder of folders)
      await summarise(folder, access).then(
        (one) => summaries.push(one),
        () => {},
      );
    return summaries.sort((a, b) => b.time - a.time);
  },
};
