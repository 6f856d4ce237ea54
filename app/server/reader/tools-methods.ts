import { existsSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Interval } from '../../../engine/grid/geometry.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { makeWhole } from '../../../models/io/output-file.ts';
import { readJson } from '../../jobs/store/files.ts';
import { RESOLUTION_FILES, type ResolutionRecord } from '../../workflows/inversion/resolution-folder.ts';
import { LINSOLVE_FILES, MATRIX_FILE, RANKING_FILES } from '../../workflows/matrices/files.ts';
import type { LinsolveRecord } from '../../workflows/matrices/linsolve.ts';
import type { Ranking } from '../../workflows/matrices/rank-methods.ts';
import { RESONANCE_FILES, type ResonanceRecord } from '../../workflows/resonances/folder.ts';
import type { Access } from '../access/access.ts';
import { type Cut, planeOf, rangeOf } from '../sampling/planes.ts';
import type { Samples } from '../sampling/samples.ts';

interface Records {
  linsolve: LinsolveRecord;
  ranking: Ranking;
  resonances: ResonanceRecord;
  resolution: ResolutionRecord;
}

export type Tool = keyof Records;
export type ToolResult = { [T in Tool]: { tool: T; record: Records[T] } }[Tool];

const FILES: Record<Tool, { record: string; values?: string }> = {
  linsolve: LINSOLVE_FILES,
  ranking: RANKING_FILES,
  resonances: RESONANCE_FILES,
  resolution: RESOLUTION_FILES,
};

/** What a tool has left in a folder, if one has. A run stays a run, whatever else was written there. */
export async function toolResultIn(folder: string, access: Access): Promise<ToolResult | undefined> {
  if (existsSync(access.check(join(folder, 'run.json')))) return undefined;
  for (const [tool, files] of Object.entries(FILES)) {
    const record = await readJson<object>(access.check(join(folder, files.record)));
    // The comparison of a job's solvers has the same name as a ranking, and no tolerance.
    if (record && (tool !== 'ranking' || 'tolerance' in record)) return { tool, record } as ToolResult;
  }
  return undefined;
}

async function open(folder: string, access: Access): Promise<ToolResult> {
  const result = await toolResultIn(folder, access);
  if (result) return result;
  throw new InputError(`${folder} holds no result of a tool. Run it again.`);
}

function arrayOf(folder: string, { tool }: ToolResult, access: Access): string {
  const { values } = FILES[tool];
  if (values) return access.check(join(folder, values));
  throw new InputError('A ranking holds no array. Solve with one of its methods.');
}

export const TOOLS_METHODS = {
  /** The tool whose folder a path is, or the matrix that it is. */
  'tools.find': async (given: string, access: Access): Promise<{ tool?: Tool; matrix?: string }> => {
    const path = access.check(given);
    return MATRIX_FILE.test(path) ? { matrix: path } : { tool: (await toolResultIn(path, access))?.tool };
  },

  'tools.open': open,

  /** A plane through one of the modes, or through the map of resolution. */
  'tools.section': async (
    { folder, index, cut }: { folder: string; index: number; cut: Cut },
    access: Access,
  ): Promise<{ plane: Samples; range: Interval }> => {
    const result = await open(folder, access);
    if (!('lattice' in result.record)) throw new InputError('This result has no picture.');
    const { lattice } = result.record;
    const [{ values }, nodes] = [await readNpy(arrayOf(folder, result, access)), nodeCount(lattice.shape)];
    const volume = { lattice, values: Float64Array.from(values.subarray(index * nodes, (index + 1) * nodes)) };
    if (volume.values.length !== nodes)
      throw new InputError(`The array in ${folder} is too short. Run the tool again.`);
    return { plane: planeOf(volume, cut), range: rangeOf(volume) };
  },

  'tools.save': async ({ folder, path }: { folder: string; path: string }, access: Access): Promise<void> => {
    const own = arrayOf(folder, await open(folder, access), access);
    await makeWhole(access.check(path), (temporary) => copyFile(own, temporary));
  },
};
