import { basename } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import { readTextFile } from '../../../models/formats/text/decode.ts';
import { inSchemaCase } from './letter-case.ts';

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"`;
const STRING_OR_COMMENT = new RegExp(String.raw`${STRING}|(\/\/|#).*|\/\*[^]*?(\*\/|$)`, 'g');
const STRING_OR_LAST_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[}\]])`, 'g');
const TOKEN = new RegExp(String.raw`(${STRING})(\s*:)?|[{}]`, 'g');

const lineAt = (text: string, offset: number): number => text.slice(0, offset).split('\n').length;

/** Blanks out comments and trailing commas, so that every other character keeps its line. */
function strictJson(text: string): string {
  const blank = (match: string): string => (match.startsWith('"') ? match : match.replace(/[^\n]/g, ' '));
  return text.replace(STRING_OR_COMMENT, blank).replace(STRING_OR_LAST_COMMA, blank);
}

/** JSON.parse keeps the last of two equal keys without a word. */
function refuseRepeatedKeys(name: string, json: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of json.matchAll(TOKEN)) {
    if (token === '{') open.push(new Set());
    else if (token === '}') open.pop();
    else if (colon && open.at(-1)?.has(key)) {
      throw new InputError(`${name} gives ${key} twice, again at line ${lineAt(json, index)}. Keep one of them.`);
    } else if (colon) open.at(-1)?.add(key);
  }
}

function jsonFault(name: string, json: string, cause: Error): InputError {
  const position = /at position (\d+)/.exec(cause.message)?.[1];
  const snippet = /^Unexpected token .*?, (?:\.\.\.)?"(.*?)"(?:\.\.\.)? is not/s.exec(cause.message)?.[1];
  const offset = position
    ? Number(position)
    : snippet
      ? json.indexOf(snippet) + Math.min(10, snippet.length)
      : json.length;
  const line = lineAt(json, offset);
  const text = json.split('\n')[line - 1];
  const hints: [RegExp, string][] = [
    [/[\u201c\u201d\u2018\u2019]|'[^"]*'\s*:/, 'Put names and text in straight double quotes.'],
    [/\\[^"\\/bfnrt]/, 'Write paths with forward slashes, or double each backslash.'],
    [/:\s*-?\d+,\d/, 'Write numbers with a decimal point.'],
  ];
  const hint = hints.find(([pattern]) => pattern.test(text))?.[1] ?? 'Check the commas, quotes and brackets there.';
  const what = cause.message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, '').replace(/\s+/g, ' ');
  return new InputError(`${name} is not valid JSON at line ${line} (${what}). ${hint}`);
}

function parseJson(name: string, text: string): unknown {
  const json = strictJson(text).replace(new RegExp(`${STRING}|\u00a0`, 'g'), (match) => match.replace(/^\u00a0$/, ' '));
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch (cause) {
    throw jsonFault(name, json, cause as Error);
  }
  refuseRepeatedKeys(name, json);
  return value;
}

async function parseYaml(name: string, text: string): Promise<unknown> {
  const { parse } = await import('yaml');
  try {
    return parse(text.replace(/:\u00a0/g, ': '), { merge: true, logLevel: 'error' });
  } catch (cause) {
    const [what] = (cause as Error).message.split('\n');
    throw new InputError(
      `${name} is not valid YAML (${what.replace(/:$/, '')}). Check the indentation and the colons.`,
    );
  }
}

/** The content of a job file, JSON or YAML, before any check of its form. JSON may have comments. */
export async function readJobFile(path: string): Promise<unknown> {
  const [name, text] = [basename(path), readTextFile(path)];
  const start = strictJson(text).trimStart();
  if (start === '') throw new InputError(`${name} is empty. A job needs "model", "frequencies" and "sources".`);
  const isJson = !/\.ya?ml$/i.test(name) && (/^[{[]/.test(start) || (/\.json$/i.test(name) && /^\s*\{/m.test(start)));
  const value = isJson ? parseJson(name, text) : await parseYaml(name, text);
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return inSchemaCase(value);
  throw new InputError(
    `${name} is not a job. That is a JSON or YAML object with "model", "frequencies" and "sources".`,
  );
}
