import { dirname, join, resolve } from 'node:path';
import { mapFiles } from '../jobs/problem/load.ts';
import { readJobFile } from '../jobs/schema/job-file.ts';
import { describePath } from '../server/host/browse.ts';

/**
 * What the user allows by opening a path in a native dialog or by dropping it: its folder, where a header's data lie,
 * and, for a job or a run, the files that it names.
 */
export async function grantsFor(opened: string): Promise<string[]> {
  const { kind, path } = describePath(opened);
  if (kind === 'folder') return [path];
  const folder = kind === 'run' ? path : dirname(path);
  const grants = [folder];
  if (kind === 'file') return grants;
  // The page reports a file that cannot be read.
  const content = await readJobFile(kind === 'run' ? join(path, 'run.json') : path).catch(() => undefined);
  mapFiles(content, (file) => {
    const named = resolve(folder, file);
    if (isFile(named)) grants.push(named);
    return file;
  });
  return grants;
}

function isFile(path: string): boolean {
  try {
    return describePath(path).kind === 'file';
  } catch {
    return false;
  }
}
