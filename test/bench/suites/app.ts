import { join } from 'node:path';
import { latticeOf } from '../../../app/jobs/results/run.ts';
import { extent } from '../../../app/server/sampling/samples.ts';
import { button, openApp, reopen, settle } from '../../support/app/app.ts';
import { readerPeakBytes, writeLargeRun } from '../../support/app/large-field.ts';
import { Unavailable } from '../command.ts';
import type { Measurement } from '../measurement.ts';

async function secondsOf(action: () => Promise<unknown>) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1000;
}

export default async function app(): Promise<Measurement[]> {
  if (process.platform !== 'linux') throw new Unavailable("reads a process's peak memory from /proc");
  const { page, server, folder, close } = await openApp();
  try {
    const firstWavefield = await secondsOf(async () => {
      await reopen(page);
      await button(page, 'Solve and see the waves').click();
      await page.getByRole('img', { name: '3D scene' }).waitFor({ timeout: 600_000 });
      await settle(page);
    });
    const { queue } = server.host;
    await button(page.getByRole('banner'), 'Solve').click();
    await page.getByRole('img', { name: 'Relative residual against Iteration' }).waitFor();
    const cancel = await secondsOf(async () => {
      queue.cancel(queue.records[1].id);
      while (queue.busy) await new Promise((resolve) => setTimeout(resolve, 5));
    });

    const { files, grid } = await writeLargeRun(join(folder, 'large'), { x: 500, y: 400, z: 250 });
    const field = { path: join(folder, 'large', files.npy), lattice: latticeOf(grid) };
    const slices: Measurement[] = [];
    for (const axis of ['x', 'y', 'z']) {
      const times: number[] = [];
      for (const at of [333, 777, 1111, 1555, 1999]) {
        const params = { field, box: { ...extent(field.lattice), [axis]: [at, at] }, budget: 500_000 };
        const slice = async () => {
          const reply = await server.host.answer({ id: 0, method: 'field.sample', params });
          if ('error' in reply) throw new Error(reply.error);
        };
        times.push(await secondsOf(slice));
      }
      const value = times.toSorted((a, b) => a - b)[2];
      slices.push({
        name: `50 million points, reading a slice of constant ${axis}`,
        value,
        unit: 's',
        note: 'median of 5, file cached',
      });
    }
    return [
      {
        name: 'start screen to the salt dome wavefield on screen',
        value: firstWavefield,
        unit: 's',
        atMost: 60,
        note: 'WebGL in software',
      },
      { name: 'cancelling a running 3D solve', value: cancel, unit: 's', atMost: 1 },
      ...slices,
      {
        name: '50 million points (381 MiB), peak memory of the reader',
        value: readerPeakBytes(server) / 2 ** 20,
        unit: 'MiB',
        atMost: 381,
      },
    ];
  } finally {
    await close();
  }
}
