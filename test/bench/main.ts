import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { basename } from 'node:path';
import { Unavailable } from './command.ts';
import { type Measurement, meetsTarget } from './measurement.ts';

const folder = new URL('suites/', import.meta.url);
const all = readdirSync(folder)
  .filter((file) => file.endsWith('.ts'))
  .map((file) => basename(file, '.ts'));
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Choose from: ${all.join(', ')}.`);
  process.exit(2);
}

function describe(row: Measurement) {
  const bound =
    row.atMost !== undefined ? `at most ${row.atMost}` : row.atLeast !== undefined && `at least ${row.atLeast}`;
  const verdict = bound ? `${meetsTarget(row) ? 'met' : 'MISSED'}: ${bound}` : '';
  const value = `${Number(row.value.toPrecision(3))} ${row.unit}`;
  return `  ${row.name.padEnd(58)} ${value.padEnd(18)} ${verdict.padEnd(22)} ${row.note ?? ''}`.trimEnd();
}

const memory = (totalmem() / 2 ** 30).toFixed(0);
console.log(`${cpus()[0].model}, ${cpus().length} cores, ${memory} GiB, ${process.platform}, Node ${process.version}`);
for (const name of asked.length ? asked : all) {
  console.log(`\n${name}`);
  try {
    const rows: Measurement[] = await (await import(new URL(`${name}.ts`, folder).href)).default();
    for (const row of rows) console.log(describe(row));
    if (!rows.every(meetsTarget)) process.exitCode = 1;
  } catch (cause) {
    if (!(cause instanceof Unavailable)) throw cause;
    console.log(`  skipped: ${cause.message}`);
  }
}
