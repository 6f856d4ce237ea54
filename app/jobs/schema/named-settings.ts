import { InputError } from '../../../engine/errors.ts';

/** A number, list or object as in JSON, or else a word. */
function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Splits at commas or colons, but not within brackets. */
export const splitAt = (text: string, mark: ',' | ':'): string[] =>
  text.split(new RegExp(`${mark}(?![^[{]*[\\]}])`)).map((part) => part.trim());

/** Reads NAME or NAME:KEY=VALUE:... */
export function parseNamed(text: string, example: string): { name: string; entries: [string, unknown][] } {
  const [name, ...pairs] = splitAt(text, ':');
  const entries = pairs.map((pair): [string, unknown] => {
    const [, key, value] = /^([^=]+)=(.+)$/.exec(pair) ?? [];
    if (key) return [key.trim(), parseValue(value.trim())];
    throw new InputError(
      `${JSON.stringify(pair)} in ${JSON.stringify(text)} is no setting. Write KEY=VALUE, as in ${example}.`,
    );
  });
  return { name, entries };
}
