// Run by a packaged program as Node, with the folder of its app: solves an example with the files that were packaged.
import { equal } from 'node:assert/strict';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const inApp = (path) => resolve(process.argv[2], path);
const { solve } = await import(pathToFileURL(inApp('dist/app/index.js')).href);
const { record } = await solve(inApp('assets/examples/salt-dome.job.json'));
equal(record.status, 'complete');
