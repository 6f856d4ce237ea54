import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { downloadArtifact, initializeProxy } from '@electron/get';

interface Fetching {
  onProgress(received: number, total?: number): void;
  /** How long the server may stay silent. A firewall that drops packets would otherwise hold the start for minutes. */
  patienceSeconds?: number;
}

const PATIENCE = { seconds: 6, timesOnceBegun: 5 };

/**
 * Installs the binary of the `electron` package in `folder`. Its own installer shows nothing for 30 s and never gives
 * up, so the download is made here, into the cache from which that installer then unpacks it.
 */
export async function fetchElectron(folder: string, options: Fetching): Promise<void> {
  const { onProgress, patienceSeconds = PATIENCE.seconds } = options;
  const [{ version }, checksums] = ['package.json', 'checksums.json'].map((name) =>
    JSON.parse(readFileSync(join(folder, name), 'utf8')),
  );
  if (process.env.HTTPS_PROXY || process.env.https_proxy) initializeProxy();
  const silence = new AbortController();
  const wait = (seconds: number): NodeJS.Timeout =>
    setTimeout(() => silence.abort(new Error(`nothing came for ${seconds} s`)), 1000 * seconds);
  let timer = wait(patienceSeconds);
  await downloadArtifact({
    version,
    checksums,
    artifactName: 'electron',
    cacheRoot: process.env.electron_config_cache,
    downloadOptions: {
      quiet: true,
      signal: silence.signal,
      async getProgressCallback({ transferred, total }: { transferred: number; total: number | null }): Promise<void> {
        clearTimeout(timer);
        timer = wait(PATIENCE.timesOnceBegun * patienceSeconds);
        onProgress(transferred, total ?? undefined);
      },
    },
  }).finally(() => clearTimeout(timer));
  await promisify(execFile)(process.execPath, [join(folder, 'install.js')]).catch(({ stderr, message }) => {
    throw new Error(`unpacking it failed: ${(stderr || message).trim().split('\n')[0]}`);
  });
}
