import { z } from 'zod';
import { jobSchema } from './job.ts';
import { modelFileSchema } from './model.ts';

/** The JSON Schema of a job file. It checks the form; rules that join several keys are left to `plan`. */
export function jobJsonSchema(): Record<string, unknown> {
  const inFile = z.strictObject({ ...jobSchema.shape, model: modelFileSchema });
  const schema = z.toJSONSchema(inFile, { io: 'input', target: 'draft-7', reused: 'ref' });
  return {
    ...schema,
    title: 'Helmwave job',
    oneOf: [{ required: ['frequencies'] }, { required: ['time', 'wavelet'] }],
  };
}
