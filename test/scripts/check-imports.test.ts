import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { readImports } from '../../scripts/imports/read.ts';
import { violations } from '../../scripts/imports/rules.ts';

const ROOTS = ['engine', 'models', 'app'];

function project(files: Record<string, string>) {
  const root = mkdtempSync(join(tmpdir(), 'helmwave-imports-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const folder of ROOTS) mkdirSync(join(root, folder));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

const faults = (files: Record<string, string>) =>
  violations(readImports(project(files), ROOTS)).map(({ message }) => message);

describe('the import check', () => {
  it.each([
    "import { a } from './a.ts';",
    "import './a.ts';",
    "import type { A } from './a.ts';",
    "export { a } from './a.ts';",
    "export type * from './a.ts';",
    "const load = () => import('./a.ts');",
    'const load = () => import(`./a.ts`);',
    "type A = typeof import('./a.ts');",
    "const all = import.meta.glob<{ a: 1 }>('./a*.ts');",
  ])('finds a cycle of files closed by %s', (line) => {
    expect(faults({ 'models/a.ts': "import './b.tsx';", 'models/b.tsx': `${line} const b = <p />;` })).toEqual([
      'Cycle among models/a.ts, models/b.tsx',
    ]);
  });

  it('finds a file that imports itself', () => {
    expect(faults({ 'models/a.ts': "import './a.ts';" })).toEqual(['Cycle among models/a.ts']);
  });

  it.each(['models', 'app/ui/views/scene'])('finds a cycle of folders in %s whose files form none', (parent) => {
    expect(
      faults({
        [`${parent}/a/deep/one.ts`]: "import '../../b/two.ts';",
        [`${parent}/b/one.ts`]: "import '../c/two.ts';",
        [`${parent}/c/one.ts`]: "import '../a/two.ts';",
        [`${parent}/d/one.ts`]: "import '../a/two.ts';",
      }),
    ).toEqual([`Cycle among ${parent}/a, ${parent}/b, ${parent}/c`]);
  });

  it('counts the loose files of a folder as one sibling', () => {
    expect(faults({ 'models/open.ts': "import './a/read.ts';", 'models/a/read.ts': "import '../units.ts';" })).toEqual([
      'Cycle among models/*, models/a',
    ]);
  });

  it.each([
    ['engine/errors.ts', './compute/a.ts', 'engine/* imports the higher layer engine/compute'],
    ['engine/precond/a.ts', '../grid/a.ts', 'engine/precond imports the higher layer engine/grid'],
    ['models/io/a.ts', '../../app/jobs/a.ts', 'models/io imports the higher layer app/jobs'],
    ['app/jobs/a.ts', '../workflows/b/a.ts', 'app/jobs imports the higher layer app/workflows'],
    ['app/extra/a.ts', '../jobs/a.ts', 'app/extra has no place among the layers'],
    ['app/cli/a.ts', '../../test/support/a.ts', 'test/support has no place among the layers'],
  ])('refuses %s importing %s', (file, path, message) => {
    expect(faults({ [file]: `import '${path}';` })).toEqual([expect.stringContaining(message)]);
  });

  it('accepts imports that go one way, and ignores comments and strings', () => {
    expect(
      faults({
        'app/cli/a.ts': "import '../server/a.ts'; import '../../models/a.ts'; import 'node:fs';",
        'app/server/a.ts': "import '../../models/a.ts';",
        'models/a.ts': "// import '../app/cli/a.ts';\nconst text = \"import('./a.ts')\";",
      }),
    ).toEqual([]);
  });

  it.each([
    ["import './a.ts';", 1],
    ['', 0],
  ])('exits as a command with the verdict on "%s"', (text, status) => {
    const root = project({ 'models/a.ts': text });
    expect(spawnSync(process.execPath, ['scripts/check-imports.ts', '--root', root]).status).toBe(status);
  });
});
