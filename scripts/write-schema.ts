import { mkdirSync, writeFileSync } from 'node:fs';
import { jobJsonSchema } from '../app/jobs/schema/json-schema.ts';
import { packagePath } from '../engine/package-root.ts';

mkdirSync(packagePath('assets'), { recursive: true });
writeFileSync(packagePath('assets', 'job.schema.json'), `${JSON.stringify(jobJsonSchema(), null, 2)}\n`);
