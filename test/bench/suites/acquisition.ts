import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../../../app/index.ts';
import { scratchFolder, timeCommand } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const sea = {
  model: {
    vp: {
      layers: [
        { top: 0, value: 1500 },
        { top: 400, value: 2200 },
      ],
    },
  },
  domain: { x: [0, 30_000], z: [0, 2000] },
  boundaries: { top: 'free' },
  frequencies: [5],
  output: { wavefield: [] },
} satisfies Partial<Job>;

function run(command: string, job: Job, ...flags: string[]) {
  const folder = scratchFolder();
  const [path, out] = [join(folder, 'job.json'), join(folder, 'run')];
  writeFileSync(path, JSON.stringify(job));
  return { out, ...timeCommand(command, path, '--out', out, '--quiet', '--threads', '1', ...flags) };
}

/** The shots are so spaced that no two share a receiver's position. */
const shotAt = (shot: number) => ({ x: 24.97 * shot, z: 8 });
const cable = (from: number) => ({
  line: { from: { x: from + 200, z: 20 }, to: { x: from + 3187.5, z: 20 }, count: 240 },
});

function streamer(kind: string, surveyOf: (shots: number[]) => Pick<Job, 'sources' | 'receivers'>): Measurement[] {
  const [few, many] = [100, 1000].map((count) => run('solve', { ...sea, ...surveyOf([...Array(count).keys()]) }));
  const name = `1,000 shots of 240 channels over 100, ${kind}`;
  const mebibytes = [many, few].map(({ peakBytes }) => (peakBytes / 2 ** 20).toFixed(0)).join(' and ');
  const seconds = [many, few].map((one) => one.seconds.toFixed(1)).join(' and ');
  return [
    { name: `${name}: memory`, value: many.peakBytes / few.peakBytes, unit: 'x', atMost: 2, note: `${mebibytes} MiB` },
    { name: `${name}: time`, value: many.seconds / few.seconds, unit: 'x', atMost: 11, note: `${seconds} s` },
  ];
}

function nodes(): Measurement[] {
  const job: Job = {
    ...sea,
    model: { vp: { builtin: 'wedge' } },
    domain: undefined,
    frequencies: [20],
    sources: { line: { from: { x: 0, z: 8 }, to: { x: 600, z: 8 }, count: 2000 } },
    receivers: { line: { from: { x: 10, z: 300 }, to: { x: 590, z: 300 }, count: 20 } },
  };
  const { out } = run('gradient', job, '--observed', run('solve', job).out);
  const { solves } = JSON.parse(readFileSync(join(out, 'run.json'), 'utf8'));
  const value = Number(/(\d+) solves/.exec(solves[0].notes.join())?.[1]);
  return [{ name: 'A gradient of 2,000 shots and 20 nodes', value, unit: 'solves', atMost: 40 }];
}

export default async function acquisition(): Promise<Measurement[]> {
  return [
    ...streamer('relative to the source', (shots) => ({
      sources: shots.map(shotAt),
      receivers: { ...cable(0), relativeTo: 'source' },
    })),
    ...streamer('listed shot by shot', (shots) => ({
      sources: shots.map(shotAt).map((at) => ({ ...at, receivers: cable(at.x) })),
    })),
    ...nodes(),
  ];
}
