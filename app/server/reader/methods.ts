import { FIELD_METHODS } from './field-methods.ts';
import { INVERSION_METHODS } from './inversion-methods.ts';
import { JOB_METHODS } from './job-methods.ts';
import { MODEL_METHODS } from './model-methods.ts';
import { RUN_METHODS } from './run-methods.ts';

/** Requests that the reader process answers. Each is `(params, access: Access) => Promise<result>`. */
export const READER_METHODS = {
  ...FIELD_METHODS,
  ...INVERSION_METHODS,
  ...JOB_METHODS,
  ...MODEL_METHODS,
  ...RUN_METHODS,
};
