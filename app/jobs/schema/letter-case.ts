import { readFileSync } from 'node:fs';
import { once } from '../../../engine/once.ts';
import { packagePath } from '../../../engine/package-root.ts';

interface Schema {
  $ref?: string;
  definitions?: Record<string, Schema>;
  allOf?: Schema[];
  properties?: Record<string, Schema>;
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
  enum?: unknown[];
  const?: unknown;
}

const published = once((): Schema => JSON.parse(readFileSync(packagePath('assets', 'job.schema.json'), 'utf8')));

function alternatives(schema: Schema): Schema[] {
  const { $ref, allOf = [], anyOf = [], oneOf = [] } = schema;
  const referred = $ref ? (published().definitions?.[$ref.slice($ref.lastIndexOf('/') + 1)] ?? []) : [];
  return [schema, ...[referred, allOf, anyOf, oneOf].flat().flatMap(alternatives)];
}

/** The known word that the text differs from only in case or outer spaces, or else the text. */
function respelled(text: string, known: unknown[]): string {
  const folded = text.trim().toLowerCase();
  return known.includes(text)
    ? text
    : ((known.find((word) => typeof word === 'string' && word.toLowerCase() === folded) as string) ?? text);
}

function follow(value: unknown, given: Schema[]): unknown {
  const schemas = given.flatMap(alternatives);
  if (typeof value === 'string')
    return respelled(
      value,
      schemas.flatMap((schema) => schema.enum ?? [schema.const]),
    );
  if (typeof value !== 'object' || value === null || schemas.length === 0) return value;
  if (Array.isArray(value)) {
    const items = schemas.flatMap((schema) => schema.items ?? []);
    return value.map((item) => follow(item, items));
  }
  const properties = schemas.flatMap((schema) => Object.entries(schema.properties ?? {}));
  const [names, taken] = [properties.map(([name]) => name), new Set(Object.keys(value))];
  const entries = Object.entries(value).map(([written, item]) => {
    // Two spellings of one key stay apart, so that the job is refused and neither is dropped.
    const known = respelled(written, names);
    const key = taken.has(known) ? written : known;
    taken.add(key);
    return [
      key,
      follow(
        item,
        properties.filter(([name]) => name === key).map(([, schema]) => schema),
      ),
    ];
  });
  return Object.fromEntries(entries);
}

/** A job with its keys and keywords in the letter case of the published schema. Names and paths are left alone. */
export function inSchemaCase(job: object): unknown {
  return follow(job, [published()]);
}
