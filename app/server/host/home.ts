import { mkdir, readdir, readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { writeAtomically } from '../../../models/io/atomic.ts';

const FORMAT_VERSION = 1;

export const defaultHome = (): string => resolve(process.env.HELMWAVE_HOME || join(homedir(), 'Helmwave'));

/** What the user has typed cannot be computed again, so it is flushed. */
export const saveFile = (path: string, content: string | Uint8Array): Promise<void> =>
  writeAtomically(path, content, { flush: true }).catch((error) => {
    throw Object.assign(error, { path });
  });

/** A name that is safe as one part of a path on every system. */
export function plainName(name: string): string {
  return (
    name
      .replace(/[^\p{L}\p{N}._-]+/gu, '-')
      .replace(/^[.-]+|[.-]+$/g, '')
      .slice(0, 60) || 'untitled'
  );
}

/** The app's own folder: runs, uploaded files, and the small records that outlive a launch. */
export class Home {
  readonly path: string;
  private writes: Promise<unknown> = Promise.resolve();

  constructor(path: string) {
    this.path = path;
  }

  /** A record that is missing, damaged or from another version reads as absent. */
  async read<T>(name: string): Promise<T | undefined> {
    try {
      const { formatVersion, value } = JSON.parse(await readFile(join(this.path, '.state', `${name}.json`), 'utf8'));
      return formatVersion === FORMAT_VERSION ? value : undefined;
    } catch {
      return undefined;
    }
  }

  /** Updates take turns, so that none is lost. */
  update<T>(name: string, change: (value: T | undefined) => T): Promise<T> {
    const write = async (): Promise<T> => {
      const value = change(await this.read<T>(name));
      await mkdir(join(this.path, '.state'), { recursive: true });
      const text = JSON.stringify({ formatVersion: FORMAT_VERSION, value });
      await saveFile(join(this.path, '.state', `${name}.json`), text);
      return value;
    };
    const written = this.writes.then(write, write);
    this.writes = written;
    return written;
  }

  async runs(): Promise<string[]> {
    const entries = await readdir(join(this.path, 'runs'), { withFileTypes: true }).catch(() => []);
    return entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(this.path, 'runs', name));
  }

  /** Makes `<kind>/<name>-1`, or the next number that is free. */
  async newFolder(kind: 'runs' | 'uploads', name: string): Promise<string> {
    await mkdir(join(this.path, kind), { recursive: true });
    for (let number = 1; ; number++) {
      const folder = join(this.path, kind, `${plainName(name)}-${number}`);
      try {
        await mkdir(folder);
        return folder;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
  }
}
