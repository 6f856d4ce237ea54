import { existsSync, readdirSync } from 'node:fs';
import { rm, statfs } from 'node:fs/promises';
import { extname } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import type { Job } from '../../jobs/schema/job.ts';
import { ResultFolder } from '../../jobs/store/folder.ts';
import type { Access } from '../access/access.ts';
import { isActive, type TaskQueue } from '../tasks/queue.ts';
import type { TaskRecord } from '../tasks/task.ts';
import { describePath, type Entry, type Listing, listFolder } from './browse.ts';
import { type Home, saveFile } from './home.ts';

const RECENT_FILES = 10;
const DRAFTS_KEPT = 5;

/** What the methods may use of the server. */
export interface HostState {
  home: Home;
  access: Access;
  queue: TaskQueue;
  /** Called when the list of recent files changes. */
  onRecent?: () => void;
}

/** Work that was not saved. */
export interface Draft {
  id: string;
  job: Job;
  path?: string;
  time: number;
}

export interface Welcome {
  recent: Entry[];
  drafts: Draft[];
  theme?: 'light' | 'dark';
}

export async function recentFiles({ home, access }: HostState): Promise<Entry[]> {
  const paths = (await home.read<string[]>('recent')) ?? [];
  const entries = paths.filter((path) => access.permits(path) && existsSync(path)).map(describePath);
  return entries.filter(({ kind, path }) => kind !== 'folder' || readdirSync(path).length > 0);
}

async function remember(given: string, host: HostState): Promise<void> {
  const path = host.access.check(given);
  await host.home.update<string[]>('recent', (paths = []) => [...new Set([path, ...paths])].slice(0, RECENT_FILES));
  host.onRecent?.();
}

/** Requests that the server answers itself. None may take long: heavy work belongs to the reader or to a task. */
export const HOST_METHODS = {
  'app.welcome': async (_: null, host: HostState): Promise<Welcome> => ({
    recent: await recentFiles(host),
    drafts: (await host.home.read<Draft[]>('drafts')) ?? [],
    theme: await host.home.read('theme'),
  }),

  /** Bytes that runs may still take. */
  'app.freeDisk': (_: null, { home }: HostState): Promise<number> =>
    statfs(home.path).then((disk) => disk.bavail * disk.bsize),

  'app.setTheme': (theme: 'light' | 'dark', { home }: HostState): Promise<string> => home.update('theme', () => theme),

  'app.remember': remember,

  /** Without a job, forgets the draft. */
  'app.keepDraft': async (
    { id, job, path }: { id: string; job?: Job; path?: string },
    host: HostState,
  ): Promise<void> => {
    await host.home.update<Draft[]>('drafts', (drafts = []) => {
      const others = drafts.filter((draft) => draft.id !== id);
      return job ? [{ id, job, path, time: Date.now() }, ...others].slice(0, DRAFTS_KEPT) : others;
    });
  },

  /** Without a folder, the first that is allowed: the one that the app was started in. */
  'path.list': (folder: string | null, { access }: HostState): Listing => listFolder(folder ?? access.roots[0], access),

  'path.check': (path: string, { access }: HostState): string => access.check(path),

  'path.describe': (path: string, { access }: HostState): Entry => describePath(access.check(path)),

  'figure.save': async ({ path, base64 }: { path: string; base64: string }, { access }: HostState): Promise<void> => {
    if (extname(path).toLowerCase() !== '.png') throw new InputError('A figure is a PNG file. End its name in .png.');
    await saveFile(access.check(path), Buffer.from(base64, 'base64'));
  },

  /** Without `folder`, the task gets a new one among the app's runs. */
  'task.start': async (
    { kind, title, folder, params }: { kind: string; title: string; folder?: string; params: unknown },
    host: HostState,
  ): Promise<TaskRecord> => {
    const place = folder ? host.access.check(folder) : await host.home.newFolder('runs', title);
    // At the start, so that a run which never ends can still be found.
    await remember(place, host);
    return host.queue.add({ kind, title, folder: place }, params);
  },

  /** The app's own runs, which it may delete, and those elsewhere that were opened lately. */
  'runs.folders': async (_: null, host: HostState): Promise<{ own: string[]; others: string[] }> => {
    const own = await host.home.runs();
    const recent = (await recentFiles(host)).filter(({ kind }) => kind === 'run' || kind === 'folder');
    return { own, others: recent.map(({ path }) => path).filter((path) => !own.includes(path)) };
  },

  'runs.delete': async (folder: string, { home, queue }: HostState): Promise<void> => {
    if (!(await home.runs()).includes(folder)) {
      throw new InputError(`${folder} is not one of the app's own runs. Delete it with your file manager.`);
    }
    const tasks = queue.records.filter((task) => task.folder === folder);
    if (tasks.some(isActive) || (await new ResultFolder(folder).workers()).length > 0) {
      throw new InputError(`${folder} is still being solved. Cancel the run first.`);
    }
    await rm(folder, { recursive: true, maxRetries: 5 });
    for (const { id } of tasks) queue.dismiss(id);
  },

  'task.cancel': (id: number, { queue }: HostState): void => queue.cancel(id),
  'task.resume': (id: number, { queue }: HostState): void => queue.resume(id),
  'task.dismiss': (id: number, { queue }: HostState): void => queue.dismiss(id),
};
