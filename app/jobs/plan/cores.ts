import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** A group is also bound by those that hold it. In a container, the top of the mount is the container's own group. */
const withParents = (group: string): string[] =>
  group === '/' ? [group] : [group, ...withParents(posix.dirname(group))];

/** The cores' worth of time that Linux control groups, of either version, grant this process. */
export function cpuQuota(root = ''): number {
  const groups = [...textOf(`${root}/proc/self/cgroup`).matchAll(/^\d+:([^:]*):(\/.*)$/gm)];
  const quotas = groups.flatMap(([, controllers, own]) => {
    if (controllers && !controllers.split(',').includes('cpu')) return [];
    const [mount, files] = controllers ? ['/cpu', ['cpu.cfs_quota_us', 'cpu.cfs_period_us']] : ['', ['cpu.max']];
    return withParents(own).map((group) => {
      const texts = files.map((file) => textOf(`${root}/sys/fs/cgroup${mount}${group}/${file}`));
      const [quota, period] = texts.join(' ').split(/\s+/).map(Number);
      return quota / period;
    });
  });
  return Math.min(...quotas.filter((quota) => quota > 0));
}

/** Node 20 counts the host's cores in a container, and threads beyond the quota stall each other at every barrier. */
export const usableCores = (): number => Math.max(1, Math.min(availableParallelism(), Math.floor(cpuQuota())));
