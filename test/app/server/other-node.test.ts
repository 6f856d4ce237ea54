import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test, vi } from 'vitest';
import { Host } from '../../../app/server/host/host.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { scratch } from '../../support/jobs.ts';

const JOB = {
  model: { vp: 1500 },
  domain: { x: [0, 190], z: [0, 190] },
  frequencies: [10],
  sources: [{ x: 50, z: 50 }],
};

const otherNode = () =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'node'))
    .filter(existsSync)
    .find(
      (node) => execFileSync(node, ['-p', 'process.versions.v8'], { encoding: 'utf8' }).trim() !== process.versions.v8,
    );

test("the server reads and solves in a Node with another V8, and never uses V8's own format", async (context) => {
  const node = process.platform !== 'win32' && otherNode();
  context.skip(!node, 'needs a second Node on the PATH');
  const home = scratch();
  const wrapper = join(home, 'node');
  const hook = pathToFileURL(packagePath('scripts', 'setup', 'typescript.js'));
  // Released Nodes share one version of that format, so the child stands in for Electron by refusing it.
  writeFileSync(
    wrapper,
    `#!/bin/sh\n[ "$NODE_CHANNEL_SERIALIZATION_MODE" = json ] && NODE_OPTIONS=--import=${hook} exec "${node}" "$@"\n`,
  );
  chmodSync(wrapper, 0o755);
  vi.stubEnv('HELMWAVE_NODE', wrapper);
  const host = new Host(home, [], () => {});
  context.onTestFinished(() => host.close());

  const box = { ...JOB.domain, y: [0, 0] };
  const params = { earth: JOB, quantity: 'vp', box, budget: 10 };
  expect((await host.answer({ id: 0, method: 'model.sample', params })).result.values).toEqual(Float32Array.of(1500));
  await host.answer({ id: 0, method: 'task.start', params: { kind: 'solve', title: 'Small', params: JOB } });
  await vi.waitUntil(() => !host.queue.busy, { timeout: 150_000 });
  expect(host.queue.records).toMatchObject([{ state: 'done', progress: { stored: 1 } }]);
});
