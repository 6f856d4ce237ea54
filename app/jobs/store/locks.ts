import { readFileSync } from 'node:fs';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import lockfile from 'proper-lockfile';
import { errorCode, readJson, writeJson } from './files.ts';

export interface Holder {
  /** Which lock is held. */
  name: string;
  host: string;
  pid: number;
}

export type Release = () => Promise<void>;

// A holder on another machine is taken for dead after this long without a heartbeat.
const OPTIONS = { stale: 30_000, update: 5000, realpath: false };

/**
 * Named locks in a folder. They keep processes from repeating each other's work; the safety of what is stored does not
 * rest on them.
 */
export class Locks {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  /** Undefined when a live process holds the lock. */
  async tryAcquire(name: string): Promise<Release | undefined> {
    await mkdir(this.#folder, { recursive: true });
    const path = join(this.#folder, name);
    if (isDead(await readHolder(path))) {
      await rm(`${path}.json`, { force: true });
      await rm(`${path}.lock`, { recursive: true, force: true });
    }
    let unlock: Release;
    try {
      unlock = await lockfile.lock(path, { ...OPTIONS, onCompromised: () => {} });
    } catch (cause) {
      if (errorCode(cause) === 'ELOCKED') return undefined;
      throw cause;
    }
    const release = async (): Promise<void> => {
      await rm(`${path}.json`, { force: true });
      await unlock().catch(() => {});
    };
    try {
      await writeJson(`${path}.json`, { name, host: hostname(), pid: process.pid });
    } catch (cause) {
      await release();
      throw cause;
    }
    return release;
  }

  /** Waits for the lock, and holds it while `work` runs. */
  async during<T>(name: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    let release = await this.tryAcquire(name);
    while (!release) {
      await sleep(25 + 50 * Math.random());
      signal?.throwIfAborted();
      release = await this.tryAcquire(name);
    }
    try {
      return await work();
    } finally {
      await release();
    }
  }

  async holders(): Promise<Holder[]> {
    const names = await readdir(this.#folder).catch(() => []);
    const live: Holder[] = [];
    for (const name of names.filter((entry) => entry.endsWith('.json'))) {
      const path = join(this.#folder, name.slice(0, -'.json'.length));
      const holder = await readHolder(path);
      if (holder && !isDead(holder) && (await lockfile.check(path, OPTIONS))) live.push(holder);
    }
    return live;
  }
}

const readHolder = (path: string): Promise<Holder | undefined> =>
  readJson<Holder>(`${path}.json`).catch(() => undefined);

/** A killed process leaves its lock behind. On its own machine that shows at once. */
function isDead(holder: Holder | undefined): boolean {
  if (holder?.host !== hostname()) return false;
  try {
    process.kill(holder.pid, 0);
    return isZombie(holder.pid);
  } catch (cause) {
    return errorCode(cause) === 'ESRCH';
  }
}

/** Until its parent has waited for it, a killed process still answers to its number. */
function isZombie(pid: number): boolean {
  try {
    return /^State:\s*[ZX]/m.test(readFileSync(`/proc/${pid}/status`, 'latin1'));
  } catch {
    return false;
  }
}
