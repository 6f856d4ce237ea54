import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { ProgressDisplay } from '../../../app/cli/terminal/progress.ts';
import * as library from '../../../app/index.ts';
import { jobJsonSchema } from '../../../app/jobs/schema/json-schema.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { helmwave, recordIn, saveJob, scratch, survey } from '../../support/jobs.ts';

const job = survey({ frequencies: [6] });

test('solve --json prints the record alone, and --wavefield keeps what the job does not', async () => {
  const out = scratch();
  const flags = ['--json', '--threads', '1', '--backend', 'wasm', '--wavefield', 'npy,rsf'];
  const { status, stdout, stderr } = await helmwave('solve', saveJob(job), '--out', out, ...flags);
  expect([status, JSON.parse(stdout)]).toEqual([0, recordIn(out)]);
  const { backend, threads, solves } = recordIn(out);
  expect([backend, threads]).toEqual(['wasm', 1]);
  for (const format of ['npy', 'rsf', 'png']) expect(existsSync(join(out, solves[2].files[format]))).toBe(true);
  expect(stderr).toContain('6 Hz, source 2: ');
  expect(stderr.includes('\r') || stderr.includes('\x1b')).toBe(false);
});

test('a missed tolerance exits 3, and is marked wherever its results are', async () => {
  const out = scratch();
  const starved = { ...job, output: { pictures: 0 }, solver: { method: 'deflation', maxIterations: 1 } };
  const { status, stderr } = await helmwave('solve', saveJob(starved), '--out', out, '--threads', '1');
  expect([status, stderr]).toEqual([3, expect.stringContaining('3 of 3 solves missed the tolerance')]);
  expect(recordIn(out).solves[0]).toMatchObject({
    converged: false,
    files: { npy: expect.stringMatching(/-unconverged/) },
  });
  expect(readFileSync(join(out, 'UNCONVERGED.txt'), 'utf8')).toContain('NOT CONVERGED');
});

test('plan --json gives the fixed fields', async () => {
  const { status, stdout } = await helmwave('plan', saveJob(job), '--json');
  const { peakMemoryBytes, diskBytes, grids, warnings } = JSON.parse(stdout);
  expect([status, peakMemoryBytes > 0, diskBytes > 0, warnings]).toEqual([0, true, true, []]);
  expect(grids).toMatchObject([{ frequency: 6, unknowns: grids[0].shape.x * grids[0].shape.z }]);
  expect(grids[0].spacing.x).toBeLessThanOrEqual(1500 / 6 / 6);
});

test('plan gives the figures of a job that cannot fit, and exits 2', async () => {
  const { status, stdout, stderr } = await helmwave('plan', saveJob({ ...job, frequencies: [1e6] }), '--json');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^Error: .*Hz would fit.*\n$/)]);
  expect(JSON.parse(stdout).peakMemoryBytes).toBeGreaterThan(2 ** 40);
});

test('bad input exits 2 with one line and no stack', async () => {
  const [broken, out] = [join(scratch(), 'broken.json'), scratch()];
  writeFileSync(broken, '{"model": ');
  const calls: [string[], string][] = [
    [['solve', broken, '--out', out], 'broken.json'],
    [['solve', saveJob({ ...job, frequencies: [1e6] }), '--out', out, '--json'], 'Hz would fit'],
    [['solve', broken, '--out', out, '--shard', '0/2'], 'I from 1 to N'],
    [['status', out], 'not a run folder'],
  ];
  for (const [args, words] of calls) {
    const { status, stdout, stderr } = await helmwave(...args);
    expect([status, stdout, stderr]).toEqual([2, '', expect.stringMatching(/^Error: [^\n]+\n$/)]);
    expect(stderr).toContain(words);
  }
});

test('a terminal gets a bar that fits its width and is cleared at the end', () => {
  vi.stubEnv('TERM', 'xterm');
  const written: string[] = [];
  const display = new ProgressDisplay({ isTTY: true, columns: 40, write: (text) => written.push(text) });
  display.update('A label that is far too long for the line', 0.5);
  display.close();
  vi.unstubAllEnvs();
  expect(written).toEqual([`\r\x1b[2K${'█'.repeat(12)}${'░'.repeat(12)}  50%  A label `, '\r\x1b[2K']);
});

test('the packaged JSON Schema describes the present job', () => {
  expect(JSON.parse(readFileSync(packagePath('assets', 'job.schema.json'), 'utf8'))).toEqual(jobJsonSchema());
});

test('the manual describes every export of the library', () => {
  const pages = readdirSync(packagePath('docs')).filter((name) => name.endsWith('.md'));
  const manual = pages.map((name) => readFileSync(packagePath('docs', name), 'utf8')).join();
  expect(Object.keys(library).filter((name) => !manual.includes(`\`${name}`))).toEqual([]);
});
