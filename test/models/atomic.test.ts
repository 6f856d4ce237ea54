import { readdirSync, readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { writeAtomically } from '../../models/io/atomic.ts';
import { scratch } from '../support/jobs.ts';

vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  return { ...real, rename: vi.fn(real.rename) };
});
afterEach(() => vi.restoreAllMocks());

function refuse(platform, ...codes) {
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  for (const code of codes) vi.mocked(rename).mockRejectedValueOnce(Object.assign(new Error(code), { code }));
}

test('on Windows a file that a scanner holds is renamed once it lets go', async () => {
  const path = join(scratch(), 'held');
  refuse('win32', 'EPERM', 'EBUSY', 'EACCES');
  await writeAtomically(path, 'whole');
  expect(readFileSync(path, 'utf8')).toBe('whole');
});

test.each([
  ['win32', 'ENOSPC'],
  ['linux', 'EPERM'],
])('on %s, %s is final and leaves nothing behind', async (platform, code) => {
  const folder = scratch();
  refuse(platform, code);
  await expect(writeAtomically(join(folder, 'refused'), 'whole')).rejects.toThrow(code);
  expect(readdirSync(folder)).toEqual([]);
});
