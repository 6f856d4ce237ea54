import { InputError } from '../../../engine/errors.ts';
import { STEP_METHODS, type TomographySettings } from '../../../engine/tomography/settings.ts';
import { type PickOptions, SECONDS_IN } from '../../../models/picks/listing.ts';

/** All that decides a tomography's result. Each is chosen from the picks unless it is given. */
export type TomographySpec = PickOptions & TomographySettings;

export function checkPositive(values: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(values)) {
    if (value !== undefined && !(typeof value === 'number' && value > 0 && value < Infinity))
      throw new InputError(
        `${name} must be a positive number, not ${JSON.stringify(value)}. Correct it, or leave it out.`,
      );
  }
}

function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value !== undefined && !choices.includes(value))
    throw new InputError(
      `${name} cannot be ${JSON.stringify(value)}. Choose from ${choices.map((one) => JSON.stringify(one)).join(', ')}.`,
    );
}

/** An error of more than this many seconds was meant in milliseconds. */
const LARGEST_ERROR = 0.4;

export function checkSpec(spec: TomographySpec): void {
  const { sources, receivers, timeUnit, dimensions, decimal, method, ...numbers } = spec;
  const { error, spacing, depth, smoothing, verticalWeight, iterations, ...unknown } = numbers;
  const [stray] = Object.keys(unknown);
  if (stray)
    throw new InputError(`Tomography has no setting ${JSON.stringify(stray)}. Correct its name, or leave it out.`);
  checkPositive(numbers);
  checkChoice('timeUnit', timeUnit, Object.keys(SECONDS_IN));
  checkChoice('dimensions', dimensions, [2, 3]);
  checkChoice('decimal', decimal, ['.', ',']);
  checkChoice('method', method, STEP_METHODS);
  if (error !== undefined && error > LARGEST_ERROR)
    throw new InputError(
      `The error is in seconds, and ${error} s is more than any pick has. For ${error} ms, give ${error / 1000}.`,
    );
}
