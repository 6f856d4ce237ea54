import { existsSync, statSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import type { Shard } from '../plan/resources.ts';
import { isProduct, isTemporary, PRODUCT_FOLDERS, readJson, STATE_FOLDER } from './files.ts';
import { type Holder, Locks, type Release } from './locks.ts';

export interface FolderOptions {
  out: string;
  /** Replaces results that the folder holds. Without this the same work resumes, and any other is refused. */
  overwrite?: boolean;
  /** Shares the work with other processes that use the same folder. */
  shard?: Shard;
}

const STORE_VERSION = 1;
const WHOLE = 'all';
const HOUSEKEEPING = 'folder';

/** Named digests of all that decides a run's numbers. The names are shown to the user when one changes. */
export type Identity = Record<string, string>;

interface Manifest<H> {
  formatVersion: number;
  identity: Identity;
  header: H;
}

interface Claim<H> {
  identity: Identity;
  /** Kept in the manifest, for whoever reads the folder without the job. */
  header: H;
  /** The share of the work that this process does; all of it unless given. */
  part?: string;
  overwrite?: boolean;
  /** Names at the top of the folder that this kind of run writes, beside those of a solve. */
  products?: string[];
  signal?: AbortSignal;
}

/** A folder of results that belongs to one job, and that several processes may fill. */
export class ResultFolder {
  readonly dir: string;
  readonly journalPath: string;
  readonly #manifestPath: string;
  readonly #locks: Locks;

  constructor(dir: string) {
    this.dir = resolve(dir);
    this.journalPath = join(this.dir, STATE_FOLDER, 'journal');
    this.#manifestPath = join(this.dir, STATE_FOLDER, 'manifest.json');
    this.#locks = new Locks(join(this.dir, STATE_FOLDER, 'locks'));
  }

  async manifest<H>(): Promise<Manifest<H> | undefined> {
    const manifest = await readJson<Manifest<H>>(this.#manifestPath);
    if (manifest === undefined || manifest?.formatVersion === STORE_VERSION) return manifest;
    throw new InputError(`${this.dir} was made by another version of Helmwave. Use that version, or another folder.`);
  }

  /** The processes that are solving here now. */
  async workers(): Promise<Holder[]> {
    return (await this.#locks.holders()).filter(({ name }) => name !== HOUSEKEEPING);
  }

  /** Runs `work` while no other process claims the folder or rewrites its summary files. */
  exclusively<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    return this.#locks.during(HOUSEKEEPING, work, signal);
  }

  /** Starts or resumes a run, or refuses because the folder holds another or a live process does the same work. */
  async claim<H>(claim: Claim<H>): Promise<Release> {
    const { identity, header, part = WHOLE, overwrite = false, products = [], signal } = claim;
    if (statSync(this.dir, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new InputError(`${this.dir} is a file. Give a folder for the results.`);
    }
    // Checked first without the lock, so that a refusal leaves no trace in someone else's folder.
    if (!overwrite && !existsSync(join(this.dir, STATE_FOLDER))) await this.#checkOwner(identity, products);
    return this.exclusively(async () => {
      const workers = await this.workers();
      const rival = workers.find(({ name }) => overwrite || part === WHOLE || name === WHOLE || name === part);
      if (rival) throw this.#busy(rival);
      if (overwrite) await this.#clear(products);
      const resumed = await this.#checkOwner(identity, products);
      if (workers.length === 0) await this.#remove(isTemporary);
      if (!resumed || workers.length === 0) {
        // Not indented, since it may list millions of receivers.
        await writeAtomically(this.#manifestPath, JSON.stringify({ formatVersion: STORE_VERSION, identity, header }));
      }
      const release = await this.#locks.tryAcquire(part);
      if (!release) throw this.#busy();
      return release;
    }, signal);
  }

  #busy(rival?: Holder): InputError {
    const who = rival ? `Process ${rival.pid} on ${rival.host}` : 'Another process';
    return new InputError(
      `${who} is solving in ${this.dir}. Wait for it or stop it, or share the work between processes with --shard.`,
    );
  }

  /** True when the folder holds this very run. */
  async #checkOwner(identity: Identity, products: string[]): Promise<boolean> {
    const remedy = 'Choose another folder, or add --overwrite to replace them.';
    const manifest = await this.manifest();
    if (!manifest) {
      const found = (await this.#list()).find((path) => isProduct(path) || products.includes(path));
      if (found) throw new InputError(`${this.dir} already holds other results (${found}). ${remedy}`);
      await rm(this.journalPath, { recursive: true, force: true });
      return false;
    }
    const names = new Set([...Object.keys(identity), ...Object.keys(manifest.identity)]);
    const changed = [...names].filter((name) => identity[name] !== manifest.identity[name]);
    if (changed.length === 0) return true;
    throw new InputError(
      `${this.dir} holds the results of a different job (changed: ${changed.join(', ')}). ${remedy}`,
    );
  }

  /** Removes what a run writes, and leaves the user's own files. */
  async #clear(products: string[]): Promise<void> {
    // The journal goes first: if this is cut short, no old value can pass for a new one.
    await rm(this.journalPath, { recursive: true, force: true });
    await this.#remove((path) => isProduct(path) || products.includes(path));
    await rm(this.#manifestPath, { force: true });
  }

  async #remove(isUnwanted: (path: string) => boolean): Promise<void> {
    for (const path of (await this.#list()).filter(isUnwanted)) {
      await rm(join(this.dir, path), { recursive: true, force: true });
    }
  }

  async #list(): Promise<string[]> {
    const inside = (folder: string): Promise<string[]> => readdir(join(this.dir, folder)).catch(() => []);
    const nested = PRODUCT_FOLDERS.map(async (folder) => (await inside(folder)).map((name) => `${folder}/${name}`));
    return [await inside('.'), ...(await Promise.all(nested))].flat();
  }
}
