import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { type AppServer, startServer } from '../../../app/server/server.ts';
import { scratchFolder } from '../../support/app/app.ts';

const root = scratchFolder();
const [allowed, outside, pages] = ['allowed', 'allowed-not', 'pages'].map((name) => join(root, name));
const secret = join(outside, 'model.bin');
const RAW = { shape: { x: 20, z: 20 }, spacing: 10, order: 'zx' };
const JOB = {
  model: { vp: 1500 },
  domain: { x: [0, 190], z: [0, 190] },
  frequencies: [10],
  sources: [{ x: 50, z: 50 }],
};
let server: AppServer;
let url: URL;

beforeAll(async () => {
  for (const folder of [allowed, outside, pages]) mkdirSync(folder);
  writeFileSync(join(pages, 'index.html'), '<p>page</p>');
  writeFileSync(secret, new Float32Array(400).fill(2000));
  symlinkSync(secret, join(allowed, 'link.bin'));
  symlinkSync(join(outside, 'new.json'), join(allowed, 'dangling.json'));
  writeFileSync(join(allowed, 'header.rsf'), `n1=20 n2=20 d1=10 d2=10 data_format="native_float" in="${secret}"\n`);
  server = await startServer({ allow: [allowed], home: join(root, 'home'), pages });
  url = new URL(server.url);
});
afterAll(async () => {
  await server.close();
  rmSync(root, { recursive: true });
});

async function fetchRaw(path, headers = {}, body = undefined) {
  const [response] = await once(
    request({ host: url.hostname, port: url.port, path, headers, method: body ? 'POST' : 'GET' }).end(body),
    'response',
  );
  return { status: response.statusCode, headers: response.headers, text: (await response.toArray()).join('') };
}

const ask = (method, params) => server.host.answer({ id: 0, method, params });

describe('the door', () => {
  test('is on loopback, with a new token at each launch', async () => {
    const second = await startServer({ home: join(root, 'home'), pages });
    await second.close();
    expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{48}\/$/);
    expect(new URL(second.url).pathname).not.toBe(url.pathname);
  });

  test('serves its pages under a strict content policy, also through a tunnel on another port', async () => {
    const { status, text, headers } = await fetchRaw(url.pathname, { Host: 'localhost:9' });
    expect([status, text]).toEqual([200, '<p>page</p>']);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/);
  });

  test('refuses a missing token, a wrong one, and a foreign Host or Origin', async () => {
    const replies = await Promise.all([
      fetchRaw('/'),
      fetchRaw(`/${'0'.repeat(48)}/`),
      fetchRaw(url.pathname, { Host: 'other.invalid' }),
      fetchRaw(url.pathname, { Host: 'localhost.other.invalid' }),
      fetchRaw(url.pathname, { Origin: 'http://other.invalid' }),
      fetchRaw(`${url.pathname}upload?name=a`, {}, 'no origin'),
    ]);
    expect(replies.map(({ status }) => status)).toEqual(Array(6).fill(403));
  });

  test('serves nothing above its pages', async () => {
    for (const up of ['../', '%2e%2e%2f'])
      expect((await fetchRaw(`${url.pathname}${up}allowed-not/model.bin`)).status).toBe(404);
  });

  test('opens its socket to its own pages only', async () => {
    const open = (path, origin) => {
      const socket = new WebSocket(`ws://${url.host}${path}socket`, { origin });
      return once(socket, 'open').then(
        () => socket.close() ?? 'open',
        (error) => error.message,
      );
    };
    expect(await open(url.pathname, url.origin)).toBe('open');
    expect(await open(url.pathname, 'http://other.invalid')).toMatch(/403/);
    expect(await open(url.pathname, undefined)).toMatch(/403/);
    expect(await open('/wrong/', url.origin)).toMatch(/403/);
  });

  test('says so when its port is taken', async () => {
    await expect(startServer({ port: Number(url.port), home: join(root, 'home'), pages })).rejects.toThrow(/is in use/);
  });
});

describe('files', () => {
  const earthOf = (file) => ({ model: { vp: { file, ...RAW } } });
  const box = { x: [0, 1], y: [0, 0], z: [0, 1] };

  test.each([
    ['path.list', outside],
    ['path.describe', `${allowed}/../allowed-not/model.bin`],
    ['model.describe', earthOf(secret)],
    ['model.describe', earthOf(join(allowed, 'link.bin'))],
    [
      'model.sample',
      { earth: { model: { vp: { file: join(allowed, 'header.rsf') } } }, quantity: 'vp', box, budget: 9 },
    ],
    ['model.preview', { path: join(allowed, 'header.rsf'), layout: {}, quantity: 'vp' }],
    [
      'field.sample',
      {
        field: {
          path: secret,
          lattice: { shape: { x: 1, y: 1, z: 1 }, spacing: { x: 1, y: 1, z: 1 }, origin: { x: 0, y: 0, z: 0 } },
        },
        box,
        budget: 9,
      },
    ],
    ['job.plan', { ...JOB, receivers: { file: secret } }],
    ['job.open', secret],
    ['job.save', { path: join(outside, 'new.json'), job: JOB }],
    ['job.save', { path: join(allowed, 'dangling.json'), job: JOB }],
    ['figure.save', { path: join(outside, 'new.png'), base64: '' }],
    ['run.open', outside],
    ['task.start', { kind: 'solve', title: 'x', folder: outside, params: JOB }],
  ])('%s does not reach outside what is allowed (%#)', async (method, params) => {
    expect((await ask(method, params)).error).toMatch(/outside the folders that Helmwave may use/);
    expect(existsSync(join(outside, 'new.json'))).toBe(false);
  });

  test('a listing leaves out links that lead outside', async () => {
    expect((await ask('path.list', allowed)).result.entries.map(({ name }) => name)).toEqual(['header.rsf']);
  });

  test('an upload is stored under its own name, and nowhere but in the uploads folder', async () => {
    const send = (query) =>
      fetchRaw(`${url.pathname}upload?${new URLSearchParams(query)}`, { Origin: url.origin }, 'content');
    const { text: path } = await send({ name: 'a b.bin' });
    expect(path).toBe(join(root, 'home', 'uploads', 'a-b.bin-1', 'a b.bin'));
    expect(readFileSync(path, 'utf8')).toBe('content');
    expect((await send({ name: '../a.bin' })).status).toBe(400);
    expect((await send({ name: 'a.bin', beside: secret })).status).toBe(400);
    expect((await send({ name: 'a b.bin', beside: path })).text).toMatch(/given twice/);
  });

  test.each(['json', 'yaml'])(
    'a job saved as %s names its files relative to itself, and opens as it was',
    async (kind) => {
      const [path, job] = [join(allowed, `saved.${kind}`), { ...JOB, ...earthOf(join(allowed, 'data', 'vp.bin')) }];
      await ask('job.save', { path, job });
      expect(readFileSync(path, 'utf8')).toMatch(/file"?: "?data\/vp\.bin/);
      expect((await ask('job.open', path)).result).toEqual(job);
    },
  );
});

test('queued runs take turns, and a cancelled one is skipped until it is resumed', async () => {
  const { queue } = server.host;
  const tasks = [];
  for (const title of ['first', 'second', 'third']) {
    tasks.push(
      (await ask('task.start', { kind: 'solve', title, params: title === 'third' ? { ...JOB, frequencies: [] } : JOB }))
        .result,
    );
  }
  const states = () => tasks.map(({ state }) => state);
  expect(states()).toEqual(['running', 'queued', 'queued']);
  queue.cancel(tasks[1].id);
  await expect.poll(states, { timeout: 120_000 }).toEqual(['done', 'cancelled', 'failed']);
  expect(tasks[2].message).toMatch(/frequencies/);
  queue.resume(tasks[1].id);
  await expect.poll(states, { timeout: 120_000 }).toEqual(['done', 'done', 'failed']);
  expect((await ask('run.open', tasks[1].folder)).result.status).toBe('complete');
});

test('a run whose engine was killed can be resumed at once, and ends complete', async () => {
  const params = { ...JOB, frequencies: { from: 10, to: 30, step: 0.1 }, output: { pictures: 0 } };
  const { result: task } = await ask('task.start', { kind: 'solve', title: 'killed', params });
  await expect.poll(() => task.progress?.stored ?? 0, { timeout: 120_000, interval: 5 }).toBeGreaterThan(0);
  process.kill(task.pid, 'SIGKILL');
  await expect.poll(() => task.state, { timeout: 120_000 }).toBe('failed');
  server.host.queue.resume(task.id);
  await expect
    .poll(() => [task.state, task.message], { timeout: 120_000 })
    .toEqual(['done', expect.stringMatching(/^201 solves/)]);
});
