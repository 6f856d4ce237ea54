import { InputError } from '../../engine/errors.ts';

/** What a reader has to tell the user, in whole sentences. */
export interface Notes {
  /** Choices made where the file is silent. */
  assumptions: string[];
  /** Signs that the reading may be wrong. */
  warnings: string[];
  /** Why the file, though it can be looked at, cannot be solved on as described. */
  problems: string[];
}

export const emptyNotes = (): Notes => ({ assumptions: [], warnings: [], problems: [] });

export const brief = (value: number): string => String(Number(value.toPrecision(6)));

export const whole = (value: number): string => value.toLocaleString('en-US');

/** Text from a file, made fit for one line of a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}...` : text);
}

export function listed(names: readonly string[], most = 12): string {
  const shown = names.slice(0, most).map((name) => JSON.stringify(name.slice(-120)));
  return shown.join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');
}

export const messageOf = (cause: unknown): string => (cause instanceof Error ? cause.message : String(cause));

/** Puts a library's failure in the user's terms. One that is already meant for the user passes as it is. */
export function explained<T>(work: () => T, describe: (cause: unknown) => string): T {
  const fail = (cause: unknown): never => {
    throw cause instanceof InputError ? cause : new InputError(describe(cause), { cause });
  };
  try {
    const result = work();
    return result instanceof Promise ? (result.catch(fail) as T) : result;
  } catch (cause) {
    return fail(cause);
  }
}

/** A file holds several things that could be meant, and the user has to pick one. */
export class ChoiceError extends InputError {
  readonly key: 'member' | 'dataset';
  readonly choices: string[];

  constructor(cause: string, key: ChoiceError['key'], choices: string[]) {
    super(`${cause}. Set "${key}" to one of: ${listed(choices)}.`);
    this.key = key;
    this.choices = choices;
  }
}

const BRACKETED = /^(.*?)\s*[([]\s*(.*?)\s*[)\]]$/;
const SUFFIXED =
  /^(.+?)[\s_/,-]+(?:in[\s_])?(m|km|cm|mm|k?ft|(?:us_?)?(?:ft|feet)(?:us)?|(?:kilo)?met(?:er|re)s|deg(?:rees)?|ms|m?sec|(?:milli)?seconds|(?:k?m|ft)\/s|km?ps|mps|kms|g\/?cc|g\/?cm3|kg\/?m3)$/;
/** A bare s is a unit only after a time: v_s is a shear velocity. */
const IN_SECONDS = /^(t|twtt?|time)[\s_/,-]+(s)$/;

/** A column's name in lower case, and the unit after it, if any. */
export function parseHeading(heading: string): { name: string; unit?: string } {
  const text = heading.normalize('NFKC').trim().toLowerCase().replaceAll('"', '').slice(0, 200);
  const parts = BRACKETED.exec(text) ?? SUFFIXED.exec(text) ?? IN_SECONDS.exec(text);
  return { name: (parts?.[1] ?? text).replace(/[\s_.-]+/g, ''), unit: parts?.[2] };
}

export function parseJson(text: unknown): unknown {
  try {
    return JSON.parse(String(text));
  } catch {
    return undefined;
  }
}
