import { FIELD_METHODS } from './field-methods.ts';
import { FILM_METHODS } from './film-methods.ts';
import { INVERSION_METHODS } from './inversion-methods.ts';
import { JOB_METHODS } from './job-methods.ts';
import { MODEL_METHODS } from './model-methods.ts';
import { OBSERVED_METHODS } from './observed-methods.ts';
import { RUN_METHODS } from './run-methods.ts';
import { RUNS_METHODS } from './runs-methods.ts';
import { TOMOGRAPHY_METHODS } from './tomography-methods.ts';
import { TOOLS_METHODS } from './tools-methods.ts';

/** Requests that the reader process answers. Each is `(params, access: Access) => Promise<result>`. */
export const READER_METHODS = {
  ...FIELD_METHODS,
  ...FILM_METHODS,
  ...INVERSION_METHODS,
  ...JOB_METHODS,
  ...MODEL_METHODS,
  ...OBSERVED_METHODS,
  ...RUN_METHODS,
  ...RUNS_METHODS,
  ...TOMOGRAPHY_METHODS,
  ...TOOLS_METHODS,
};
