// Fails if the source has an import cycle or imports a higher layer.
// Usage: node scripts/check-imports.ts [--all] [--root DIR] [FOLDER ...], to report only on imports within some folders.
import { parseArgs } from 'node:util';
import { packagePath } from '../engine/package-root.ts';
import { readImports } from './imports/read.ts';
import { violations } from './imports/rules.ts';

const SHOWN = 12;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { all: { type: 'boolean' }, root: { type: 'string' } },
});
const isChosen = (file: string): boolean =>
  positionals.length === 0 || positionals.some((folder) => file.startsWith(folder));

const imports = readImports(values.root ?? packagePath(), ['engine', 'models', 'app']);
const found = violations(imports).filter((one) => one.imports.some(({ from }) => isChosen(from)));
for (const one of found) {
  console.error(one.message);
  const shown = values.all ? one.imports : one.imports.slice(0, SHOWN);
  for (const { from, to } of shown) console.error(`  ${from} -> ${to}`);
  if (shown.length < one.imports.length) console.error(`  and ${one.imports.length - shown.length} more (--all)`);
}
console.log(`Checked ${imports.length} imports: ${found.length} cycles or layers out of order.`);
process.exitCode = found.length > 0 ? 1 : 0;
