import { existsSync } from 'node:fs';
import { readFile, rename } from 'node:fs/promises';
import { resolve } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { packagePath } from '../../../engine/package-root.ts';
import type { PresetName } from '../../../models/common/layout.ts';
import { writeText } from '../../../models/io/output-file.ts';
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
}

function fileNameOf(url: string, preset: PresetName): string {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address || !/^https?:$/.test(address.protocol))
    throw new InputError(`${url} is not a web address. Give one that starts with https://.`);
  const last = address.pathname.split('/').at(-1)?.replaceAll('%40', '@') ?? '';
  return /^\w[\w.@+-]{0,150}$/.test(last) ? last : preset;
}

/** The preset checks the size of the samples, inside whatever archives hold them. */
async function verify(file: string, preset: PresetName): Promise<void> {
  (await openModel({ vp: { file, preset } }, '.')).close();
}

/** Downloads a benchmark model, checks it, and puts its example job beside it. Nothing that exists is replaced. */
export async function fetchModel(preset: PresetName, options: FetchOptions = {}): Promise<Fetched> {
  const { out = '.', url = PRESETS[preset].url } = options;
  const name = fileNameOf(url, preset);
  const [file, job] = [resolve(out, name), resolve(out, `${preset}.job.json`)];
  const downloaded = !existsSync(file);
  if (downloaded) {
    const partial = `${file}.part`;
    await download(url, partial, options);
    await verify(partial, preset).catch(async (cause) => {
      if (!(cause instanceof InputError)) throw cause;
      await rename(partial, `${file}.rejected`);
      throw new InputError(
        `The download failed its check, and is kept as ${file}.rejected. ${cause.message.replaceAll(`${name}.part`, name)}`,
      );
    });
    await rename(partial, file);
  } else await verify(file, preset);
  if (!existsSync(job)) {
    const example = JSON.parse(await readFile(packagePath('assets', 'examples', `${preset}.job.json`), 'utf8'));
    await writeText(
      job,
      `${JSON.stringify({ ...example, $schema: undefined, model: { vp: { file: name, preset } } }, null, 2)}\n`,
    );
  }
  return { file, job, downloaded };
}
