import { readFileSync } from 'node:fs';
import { mkdir, open, readFile, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import { packagePath } from '../../engine/package-root.ts';
import { LIMITS } from '../common/limits.ts';
import { messageOf, whole } from '../common/notes.ts';

export interface DownloadOptions {
  signal?: AbortSignal;
  onProgress?: (received: number, total: number | undefined) => void;
  /** How long a connection may stay silent. */
  stallSeconds?: number;
}

/** What a partial file is a part of. */
interface Origin {
  formatVersion: 1;
  url: string;
  /** The server's mark for this version of the file. */
  validator?: string;
  total?: number;
}

/** Attempts in a row that may bring nothing new. */
const FRUITLESS_ATTEMPTS = 3;

/** Archives turn away programs that do not say who they are. */
export const userAgent = (): string =>
  `Helmwave/${JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version}`;

const sizeOf = async (path: string): Promise<number> => (await stat(path).catch(() => undefined))?.size ?? 0;

async function readOrigin(path: string, url: string): Promise<Origin | undefined> {
  const origin: Origin | undefined = await readFile(path, 'utf8')
    .then(JSON.parse)
    .catch(() => undefined);
  return origin?.url === url ? origin : undefined;
}

/** Where a response's bytes belong, or undefined if they do not continue the partial file. */
function placeOf(response: Response, held: number, origin?: Origin): { start: number; total?: number } | undefined {
  if (response.status === 200) {
    const length = response.headers.has('content-encoding') ? null : response.headers.get('content-length');
    return { start: 0, total: length ? Number(length) : undefined };
  }
  const [start, total] = (/^bytes (\d+)-\d+\/(\d+)/.exec(response.headers.get('content-range') ?? '') ?? [])
    .slice(1)
    .map(Number);
  return start === held && total === (origin?.total ?? total) ? { start, total } : undefined;
}

/** One request, from where the partial file ends. True when the file is whole. */
async function attempt(
  url: string,
  partial: string,
  { signal, onProgress, stallSeconds = 60 }: DownloadOptions,
): Promise<boolean> {
  const origin = await readOrigin(`${partial}.json`, url);
  const held = origin ? await sizeOf(partial) : 0;
  if (held === origin?.total) return true;
  const stalled = new AbortController();
  const timer = setTimeout(() => stalled.abort(new Error(`nothing came for ${stallSeconds} s`)), 1000 * stallSeconds);
  try {
    const range = held ? { range: `bytes=${held}-`, ...(origin?.validator && { 'if-range': origin.validator }) } : {};
    const response = await fetch(url, {
      headers: { 'user-agent': userAgent(), 'accept-encoding': 'identity', ...range },
      signal: AbortSignal.any([stalled.signal, ...(signal ? [signal] : [])]),
    });
    if (response.status >= 500 || response.status === 429) throw new Error(`the server answered ${response.status}`);
    if (!response.ok && response.status !== 416)
      throw new InputError(
        `${url} answered ${response.status} ${response.statusText}. The link may have moved: give another with --url.`,
      );
    const place = response.ok ? placeOf(response, held, origin) : undefined;
    if (!place) {
      await rm(`${partial}.json`, { force: true });
      throw new Error('the server would not resume');
    }
    const tag = response.headers.get('etag');
    const validator = (tag?.startsWith('W/') ? null : tag) ?? response.headers.get('last-modified') ?? undefined;
    const file = await open(partial, place.start ? 'a' : 'w');
    let received = place.start;
    try {
      await writeFile(
        `${partial}.json`,
        JSON.stringify({ formatVersion: 1, url, validator, total: place.total } satisfies Origin),
      );
      for await (const chunk of response.body ?? []) {
        timer.refresh();
        received += chunk.length;
        if (received > (place.total ?? LIMITS.unpackedBytes))
          throw new InputError(
            `${url} sends more than the ${whole(place.total ?? LIMITS.unpackedBytes)} bytes expected. Give another link with --url.`,
          );
        await file.writeFile(chunk);
        onProgress?.(received, place.total);
      }
    } finally {
      await file.close();
    }
    return received === (place.total ?? received);
  } finally {
    clearTimeout(timer);
    stalled.abort();
  }
}

/** Downloads into `partial`, going on from what an earlier call left there, until it has the size that the server states. */
export async function download(url: string, partial: string, options: DownloadOptions = {}): Promise<void> {
  let [most, reason] = [await sizeOf(partial), 'the connection closed early'];
  for (let fruitless = 0; fruitless < FRUITLESS_ATTEMPTS; fruitless++) {
    try {
      await mkdir(dirname(partial), { recursive: true });
      if (await attempt(url, partial, options)) return await rm(`${partial}.json`);
    } catch (cause) {
      options.signal?.throwIfAborted();
      if (cause instanceof InputError) throw cause;
      const { syscall, code } = cause as NodeJS.ErrnoException;
      if (syscall)
        throw new InputError(`${partial} cannot be written (${code}). Check the folder and the room on its disk.`);
      reason = messageOf((cause as Error).cause ?? cause);
    }
    const held = await sizeOf(partial);
    if (held > most) [most, fruitless] = [held, -1];
    await new Promise((resolve) => setTimeout(resolve, 200 * (fruitless + 1)));
  }
  throw new InputError(
    `${url} could not be downloaded (${reason}). ${most ? `${whole(most)} bytes are kept: run the same command to go on.` : 'Check the connection, or give another link with --url.'}`,
  );
}
