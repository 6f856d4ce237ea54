import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Access } from '../../../app/server/access/access.ts';
import { TOOLS_METHODS } from '../../../app/server/reader/tools-methods.ts';
import { scratch } from '../../support/jobs.ts';

test.each([
  [{ 'comparison.json': { tolerance: 1e-8 } }, 'ranking'],
  [{ 'comparison.json': { threads: 1 } }, undefined],
  [{ 'resolution.json': {} }, 'resolution'],
  [{ 'resolution.json': {}, 'run.json': {} }, undefined],
])('the folder of %j belongs to the tool %s', async (files, tool) => {
  const folder = scratch();
  for (const [name, record] of Object.entries(files)) writeFileSync(join(folder, name), JSON.stringify(record));
  expect(await TOOLS_METHODS['tools.find'](folder, new Access([folder]))).toEqual({ tool });
});
