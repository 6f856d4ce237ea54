import { distance } from 'fastest-levenshtein';
import { z } from 'zod';

export interface JobProblem {
  path: (string | number)[];
  /** A whole sentence, which names the place. */
  message: string;
}

type Issue = z.core.$ZodIssue;
type Path = JobProblem['path'];

/** Turns the schema's findings into sentences. Unknown keys come first, since a misspelt key also leaves one missing. */
export function explainIssues(root: z.ZodType, issues: readonly Issue[]): JobProblem[] {
  const flat = issues.flatMap((issue) => narrowUnion(issue));
  const isUnknownKey = (issue: Issue): number => Number(issue.code === 'unrecognized_keys');
  return flat.sort((a, b) => isUnknownKey(b) - isUnknownKey(a)).flatMap((issue) => explain(root, issue));
}

/** Of the forms that a value could take, reports on the one that it comes closest to. */
function narrowUnion(issue: Issue): Issue[] {
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return [issue];
  const forms = issue.errors.map((form) => form.flatMap(narrowUnion)).filter((form) => !form.some(isWrongKind));
  if (forms.length === 0) return [issue];
  const closest = forms.reduce((best, form) => (misfit(form) < misfit(best) ? form : best));
  return closest.map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }));
}

const isWrongKind = ({ path, code }: Issue): boolean =>
  path.length === 0 && (code === 'invalid_type' || code === 'invalid_value' || code === 'invalid_union');

function misfit(form: Issue[]): number {
  const weigh = (issue: Issue): number => {
    if (issue.code === 'unrecognized_keys') return issue.keys.length;
    return issue.input === undefined ? 0.9 : 0.1;
  };
  return form.reduce((sum, issue) => sum + weigh(issue), 0);
}

function explain(root: z.ZodType, issue: Issue): JobProblem[] {
  const path = issue.path as Path;
  if (issue.code !== 'unrecognized_keys') {
    const sentence = `${placeOf(path)} ${complaint(issue)}`;
    return [{ path, message: /[.?]$/.test(sentence) ? sentence : `${sentence}.` }];
  }
  const known = [...new Set(schemasAt(root, path).flatMap((schema) => Object.keys(shapeOf(schema))))];
  return issue.keys.map((key) => {
    const unused = known.filter((name) => name !== '$schema' && issue.input?.[name] === undefined);
    const remedy = known.includes(key) ? 'It does not go with the keys beside it.' : suggest(key, unused, known);
    const place = path.length ? placeOf(path) : 'the job';
    return { path: [...path, key], message: `Unknown key ${show(key)} in ${place}. ${remedy}` };
  });
}

function suggest(word: string, candidates: string[], all: string[]): string {
  const near = nearest(word, candidates);
  return near ? `Did you mean "${near}"?` : `The keys here are ${all.filter((key) => key !== '$schema').join(', ')}.`;
}

const SYNONYMS: Record<string, string> = { velocity: 'vp', rho: 'density', ppw: 'pointsPerWavelength', depth: 'z' };

export function nearest(word: string, candidates: readonly string[]): string | undefined {
  const typed = word.toLowerCase();
  if (candidates.includes(SYNONYMS[typed])) return SYNONYMS[typed];
  const score = (candidate: string): number => {
    const name = candidate.toLowerCase();
    const isAbbreviation =
      Math.min(typed.length, name.length) >= 3 && (name.startsWith(typed) || typed.startsWith(name));
    const share = distance(typed, name) / Math.max(typed.length, name.length);
    return isAbbreviation ? Math.min(share, 0.3) : share;
  };
  return candidates.filter((name) => score(name) <= 0.5).sort((a, b) => score(a) - score(b))[0];
}

const KINDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'an object',
};

function complaint(issue: Issue): string {
  const found = `not ${show(issue.input)}`;
  const isOwnMessage = !/^(Invalid|Too (small|big))/.test(issue.message);
  if (issue.code === 'custom') return isOwnMessage ? joinMessage(issue.message) : 'is not valid';
  if (issue.input === undefined) return 'is missing; add it';
  if (isOwnMessage) return typeof issue.input === 'object' ? joinMessage(issue.message) : `${issue.message}, ${found}`;
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${KINDS[issue.expected] ?? issue.expected}, ${found}`;
    case 'invalid_value': {
      const near = typeof issue.input === 'string' && nearest(issue.input, issue.values.map(String));
      return `must be one of ${issue.values.join(', ')}, ${found}${near ? `. Did you mean "${near}"?` : ''}`;
    }
    case 'too_small':
      if (issue.origin === 'array')
        return `needs at least ${issue.minimum} ${issue.minimum === 1 ? 'entry' : 'entries'}`;
      if (issue.origin === 'string') return 'must not be empty';
      return `must be ${issue.inclusive ? 'at least' : 'greater than'} ${issue.minimum}, ${found}`;
    case 'too_big':
      if (issue.origin === 'array') return `may have at most ${issue.maximum} entries`;
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}, ${found}`;
    case 'invalid_union':
      if ('options' in issue && Array.isArray(issue.options)) return `must be one of ${issue.options.join(', ')}`;
      return `must be ${expectedKinds(issue).join(' or ')}, ${found}`;
    default:
      return `is not valid: ${issue.message}`;
  }
}

const joinMessage = (message: string): string =>
  /^(must|is|holds|needs|does)\b/.test(message) ? message : `is not valid: ${message}`;

function expectedKinds(issue: Issue): string[] {
  if (issue.code === 'invalid_type') return [KINDS[issue.expected] ?? issue.expected];
  if (issue.code === 'invalid_value') return issue.values.map(show);
  if (issue.code !== 'invalid_union') return [];
  return [...new Set(issue.errors.flat().filter(isWrongKind).flatMap(expectedKinds))];
}

function show(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

function placeOf(path: Path): string {
  if (path.length === 0) return 'The job';
  return path.map((step, i) => (typeof step === 'number' ? `[${step}]` : i ? `.${step}` : step)).join('');
}

const shapeOf = (schema: z.core.$ZodType): z.ZodRawShape => (schema instanceof z.ZodObject ? schema.shape : {});

function alternatives(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(alternatives);
  if (schema instanceof z.ZodPipe) return [...alternatives(schema.in), ...alternatives(schema.out)];
  const isWrapper = schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodLazy;
  return isWrapper ? alternatives(schema.unwrap()) : [schema];
}

function schemasAt(root: z.core.$ZodType, [step, ...rest]: Path): z.core.$ZodType[] {
  if (step === undefined) return alternatives(root);
  return alternatives(root).flatMap((schema) => {
    const child = schema instanceof z.ZodArray ? schema.element : shapeOf(schema)[step];
    return child ? schemasAt(child, rest) : [];
  });
}
