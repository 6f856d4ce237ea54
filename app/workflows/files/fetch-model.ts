import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { packagePath } from '../../../engine/package-root.ts';
import type { PresetName } from '../../../models/common/layout.ts';
import { renamePatiently } from '../../../models/io/atomic.ts';
import { writeText } from '../../../models/io/output-file.ts';
import { md5Of, publishedMd5 } from '../../../models/presets/checksum.ts';
import { type DownloadOptions, download } from '../../../models/presets/download.ts';
import { PRESETS } from '../../../models/presets/index.ts';
import { openModel } from '../../jobs/problem/open-model.ts';

export interface FetchOptions extends DownloadOptions {
  /** The folder to download to; the working directory by default. */
  out?: string;
  /** Another address of the model, in any of the forms that the preset opens. */
  url?: string;
}

export interface Fetched {
  file: string;
  /** An example job that uses the file. */
  job: string;
  /** False if the file was there already. */
  downloaded: boolean;
  /** The download has the checksum that its host publishes. False where none was to be had, or nothing was fetched. */
  checksumVerified: boolean;
}

function fileNameOf(url: string, preset: PresetName): string {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address || !/^https?:$/.test(address.protocol))
    throw new InputError(`${url} is not a web address. Give one that starts with https://.`);
  const last = address.pathname.split('/').at(-1)?.replaceAll('%40', '@') ?? '';
  return /^\w[\w.@+-]{0,150}$/.test(last) ? last : preset;
}

/** The preset checks the size of the samples, inside whatever archives hold them. */
async function verify(file: string, preset: PresetName, md5?: string, signal?: AbortSignal): Promise<void> {
  const found = md5 && (await md5Of(file, signal));
  if (found !== md5) throw new InputError(`Its MD5 is ${found}, but the host publishes ${md5}. Fetch it again.`);
  (await openModel({ vp: { file, preset } }, '.')).close();
}

/** Downloads a benchmark model, checks it, and puts its example job beside it. Nothing that exists is replaced. */
export async function fetchModel(preset: PresetName, options: FetchOptions = {}): Promise<Fetched> {
  const { out = '.', url = PRESETS[preset].url } = options;
  const name = fileNameOf(url, preset);
  const [file, job] = [resolve(out, name), resolve(out, `${preset}.job.json`)];
  const downloaded = !existsSync(file);
  let md5: string | undefined;
  if (downloaded) {
    const partial = `${file}.part`;
    await download(url, partial, options);
    md5 = await publishedMd5(url, options.signal);
    await verify(partial, preset, md5, options.signal).catch(async (cause) => {
      if (!(cause instanceof InputError)) throw cause;
      await renamePatiently(partial, `${file}.rejected`);
      throw new InputError(
        `The download failed its check, and is kept as ${file}.rejected. ${cause.message.replaceAll(`${name}.part`, name)}`,
      );
    });
    await renamePatiently(partial, file);
  } else await verify(file, preset);
  if (!existsSync(job)) {
    const example = JSON.parse(await readFile(packagePath('assets', 'examples', `${preset}.job.json`), 'utf8'));
    await writeText(
      job,
      `${JSON.stringify({ ...example, $schema: undefined, model: { vp: { file: name, preset } } }, null, 2)}\n`,
    );
  }
  return { file, job, downloaded, checksumVerified: md5 !== undefined };
}
