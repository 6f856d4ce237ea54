import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { userAgent } from './download.ts';

const PATIENCE_MILLISECONDS = 20_000;

/** The MD5 that Zenodo, or a host with the same paths, lists for a file. Undefined where none can be had. */
export async function publishedMd5(url: string, signal?: AbortSignal): Promise<string | undefined> {
  const [, record, name] = /^\/records\/(\d+)\/files\/([^/]+)$/.exec(new URL(url).pathname) ?? [];
  if (!record) return undefined;
  try {
    const response = await fetch(new URL(`/api/records/${record}`, url), {
      headers: { 'user-agent': userAgent(), accept: 'application/json' },
      signal: AbortSignal.any([AbortSignal.timeout(PATIENCE_MILLISECONDS), ...(signal ? [signal] : [])]),
    });
    const { files } = (await response.json()) as { files: { key: string; checksum: string }[] };
    const listed = files.find(({ key }) => key === decodeURIComponent(name));
    return /^md5:([0-9a-f]{32})$/.exec(listed?.checksum ?? '')?.[1];
  } catch {
    signal?.throwIfAborted();
    return undefined;
  }
}

export async function md5Of(path: string, signal?: AbortSignal): Promise<string> {
  const hash = createHash('md5');
  await pipeline(createReadStream(path), hash, { signal });
  return hash.digest('hex');
}
