import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cpuQuota } from '../../../app/jobs/plan/cores.ts';
import { scratch } from '../../support/jobs.ts';

const V1 = '5:memory:/docker/a\n4:cpu,cpuacct:/docker/a\n3:cpuset:/';

test.each([
  ['a container', '0::/', { 'cpu.max': '250000 100000' }, 2.5],
  ['no limit', '0::/', { 'cpu.max': 'max 100000' }, Infinity],
  ['a limit on a parent', '0::/a/b', { 'a/b/cpu.max': '800000 100000', 'a/cpu.max': '150000 50000' }, 3],
  ['version 1', V1, { 'cpu/cpu.cfs_quota_us': '200000', 'cpu/cpu.cfs_period_us': '100000' }, 2],
  ['version 1 with no limit', V1, { 'cpu/cpu.cfs_quota_us': '-1', 'cpu/cpu.cfs_period_us': '100000' }, Infinity],
  ['no control groups', '', {}, Infinity],
])('the CPU quota is read for %s', (_, groups, files, cores) => {
  const root = scratch();
  const limits = Object.entries(files).map(([path, text]) => [`sys/fs/cgroup/${path}`, text]);
  for (const [path, text] of [['proc/self/cgroup', groups], ...limits]) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  expect(cpuQuota(root)).toBe(cores);
});
