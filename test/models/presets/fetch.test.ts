import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { loadJob } from '../../../app/jobs/problem/load.ts';
import { fetchModel } from '../../../app/workflows/files/fetch-model.ts';
import { download } from '../../../models/presets/download.ts';
import { writeIbmSegy } from '../../bench/large-files.ts';
import { refusal, scratch } from '../../support/model-files.ts';

const { path } = scratch();
const BODY = Buffer.from(Array.from({ length: 30_000 }, (_, i) => (i * i) % 251));

async function serve(listener: RequestListener) {
  const server = createServer(listener);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/model.segy`;
}

/** Sends at most `most` bytes a request, and then drops the line or falls silent. */
function fileServer(state: {
  body: Buffer;
  most?: number;
  etag?: string;
  ranges?: boolean;
  silent?: boolean;
  starts?: number[];
}): RequestListener {
  return ({ headers }, response) => {
    const { body, most = Infinity, etag = '"1"', ranges = true } = state;
    const start = ranges && headers['if-range'] === etag ? Number(/\d+/.exec(headers.range)[0]) : 0;
    state.starts?.push(start);
    const range = start ? { 'content-range': `bytes ${start}-${body.length - 1}/${body.length}` } : {};
    response.writeHead(start ? 206 : 200, { etag, 'content-length': body.length - start, ...range });
    if (start + most >= body.length) response.end(body.subarray(start));
    else
      response.write(
        body.subarray(start, start + most),
        () => state.silent || setTimeout(() => response.destroy(), 100),
      );
  };
}

async function interrupted(url: string, partial: string) {
  const stop = new AbortController();
  await expect(download(url, partial, { signal: stop.signal, onProgress: () => stop.abort() })).rejects.toThrow(
    /abort/i,
  );
}

test('a download goes on after each dropped connection, and reports its progress', async () => {
  const [starts, seen] = [[], []];
  await download(await serve(fileServer({ body: BODY, most: 7000, starts })), path('dropped'), {
    onProgress: (...counts) => seen.push(counts),
  });
  expect(readFileSync(path('dropped')).equals(BODY)).toBe(true);
  expect(starts.at(-1)).toBe(28_000);
  expect(seen.at(-1)).toEqual([30_000, 30_000]);
});

test.for([
  ['resumes', {}, 9000],
  ['starts again if the server cannot resume', { ranges: false }, 0],
  ['starts again if the file has changed', { etag: '"2"', body: BODY.toReversed() }, 0],
] as const)('after an interruption, a download %s', async ([name, change, start]) => {
  const state = { body: BODY, most: 9000, silent: true, starts: [] };
  const url = await serve(fileServer(state));
  await interrupted(url, path(name));
  Object.assign(state, { most: Infinity }, change);
  await download(url, path(name));
  expect(state.starts).toEqual([0, start]);
  expect(readFileSync(path(name)).equals(state.body)).toBe(true);
});

test('a server that fails, stalls or lacks the file gets a clear message', async () => {
  expect(await refusal(download(await serve((_, response) => response.writeHead(404).end()), path('a')))).toMatch(
    /404.*--url/,
  );
  expect(await refusal(download(await serve((_, response) => response.writeHead(503).end()), path('b')))).toMatch(
    /503/,
  );
  expect(await refusal(download(await serve(() => {}), path('c'), { stallSeconds: 0.1 }))).toMatch(/nothing came/);
  const neverWhole = await serve(fileServer({ body: BODY, most: 500, ranges: false }));
  expect(await refusal(download(neverWhole, path('d')))).toMatch(/500 bytes are kept/);
  expect(await refusal(fetchModel('marmousi2', { url: 'model.segy' }))).toMatch(/not a web address/);
});

test('a file of the wrong size is not passed off as the model', async () => {
  const url = await serve(fileServer({ body: BODY }));
  expect(await refusal(fetchModel('marmousi2', { url, out: path('wrong') }))).toMatch(/30,000 bytes.*155,653,444/);
  expect(readdirSync(path('wrong'))).toEqual(['model.segy.rejected']);
});

test('a model is fetched once, in our name, against its published checksum, with a job that names it', async () => {
  const state = { body: readFileSync(writeIbmSegy(path('served'), { x: 13601, y: 1, z: 2801 })), starts: [] };
  const files = [{ key: 'model.segy', checksum: `md5:${createHash('md5').update(state.body).digest('hex')}` }];
  const agents = new Set();
  const address = await serve((request, response) => {
    agents.add(request.headers['user-agent']);
    if (request.url === '/api/records/7') response.end(JSON.stringify({ files }));
    else fileServer(request.url.includes('damaged') ? { body: BODY } : state)(request, response);
  });
  const options = { url: new URL('/records/7/files/model.segy', address).href, out: path('right') };
  await expect(fetchModel('marmousi2', { url: `${options.url}?damaged`, out: path('damaged') })).rejects.toThrow(
    /rejected.*Its MD5 is \w{32}, but the host publishes/,
  );
  const { file, job, checksumVerified } = await fetchModel('marmousi2', options);
  expect([checksumVerified, [...agents]]).toEqual([true, [expect.stringMatching(/^Helmwave\/\d/)]]);
  expect((await loadJob(job)).job.model.vp).toEqual({ file: 'model.segy', preset: 'marmousi2' });
  expect([existsSync(file), readdirSync(options.out).length]).toEqual([true, 2]);
  expect([(await fetchModel('marmousi2', options)).downloaded, state.starts]).toEqual([false, [0]]);
});
