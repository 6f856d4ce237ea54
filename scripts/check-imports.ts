// Fails if the source has an import cycle or imports a higher layer. Usage: node scripts/check-imports.ts [--root DIR]
import { parseArgs } from 'node:util';
import { packagePath } from '../engine/package-root.ts';
import { readImports } from './imports/read.ts';
import { violations } from './imports/rules.ts';

const { values } = parseArgs({ options: { root: { type: 'string' } } });
const imports = readImports(values.root ?? packagePath(), ['engine', 'models', 'app']);
const found = violations(imports);
for (const one of found) {
  console.error(one.message);
  for (const { from, to } of one.imports) console.error(`  ${from} -> ${to}`);
}
console.log(`Checked ${imports.length} imports: ${found.length} cycles or layers out of order.`);
process.exitCode = found.length > 0 ? 1 : 0;
