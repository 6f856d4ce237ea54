import { readdirSync, readFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../engine/package-root.ts';
import { scratch, start } from '../support/jobs.ts';
import { findPythons, type Python } from '../support/python.ts';

const pythons = findPythons();
const having = (...modules: string[]) => pythons.filter((one) => modules.every((name) => one.modules.includes(name)));
const ENV = { PYTHONPATH: [packagePath('python'), packagePath('test/python')].join(delimiter), OMP_NUM_THREADS: '1' };

/** From outside the checkout. */
const IN_FOLDER =
  'import os, runpy, sys; os.chdir(sys.argv.pop(1)); runpy.run_path(sys.argv.pop(1), run_name="__main__")';
const run = ({ path }: Python, script: string) => start([path, '-c', IN_FOLDER, scratch(), script], ENV).ended;

/** A file that is not listed needs SciPy, and runs on every Python. Some do not depend on the version of NumPy. */
const FILES: Record<string, { needs: string[]; once?: boolean }> = {
  'test_process.py': { needs: [], once: true },
  'test_install.py': { needs: ['pip'], once: true },
  'test_tomography.py': { needs: [], once: true },
  'test_xarray.py': { needs: ['xarray'] },
  'test_torch.py': { needs: ['torch'] },
};

describe.each(readdirSync(packagePath('test/python')).filter((name) => /^test_.*\.py$/.test(name)))('%s', (name) => {
  const { needs, once } = FILES[name] ?? { needs: ['scipy'] };
  const able = having(...needs);
  test.for(able.length ? able.slice(0, once ? 1 : undefined) : [undefined])('on $version', async (python, context) => {
    if (!python) return context.skip(`needs Python 3.11 with ${['numpy', ...needs].join(' and ')}`);
    const { status, stderr } = await run(python, packagePath('test/python', name));
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/Ran [1-9]\d* tests?/);
  });
});

describe.each(['scipy', 'torch'])('the example with %s', (module) => {
  const path = packagePath(`examples/python/invert_with_${module}.py`);

  test('is short, and stands in the manual as it is', () => {
    const text = readFileSync(path, 'utf8');
    expect(text.split('\n').length).toBeLessThan(40);
    expect(readFileSync(packagePath('docs/python.md'), 'utf8')).toContain(text);
  });

  test('lowers the error of its model by a third', async (context) => {
    const python = having(module).at(-1);
    if (!python) return context.skip(`needs Python 3.11 with numpy and ${module}`);
    const { status, stdout, stderr } = await run(python, path);
    expect([status, stderr]).toEqual([0, '']);
    const [before, after] = (/from ([\d.]+) to ([\d.]+)/.exec(stdout) ?? []).slice(1).map(Number);
    expect(after / before).toBeLessThan(2 / 3);
  });
});
