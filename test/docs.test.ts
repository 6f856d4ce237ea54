import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../engine/package-root.ts';

const manual = readdirSync(packagePath('docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', ...manual.map((name) => `docs/${name}`)];
const read = (page: string) => readFileSync(packagePath(page), 'utf8');
const found = (text: string, pattern: RegExp) => [...text.matchAll(pattern)].map((match) => match[1]);

const SOURCE_PATH = /(?<![\w./-])((?:engine|models|app|assets|scripts|test|examples|docs|\.ci)\/[\w./-]*\w)/g;
const RELATIVE_LINK = /\]\((?!\w+:)([^)]+)\)/g;

const anchorsOf = (page: string) =>
  found(read(page), /^#+ (.+)$/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function deadEnds(page: string, text: string) {
  const leadsNowhere = (link: string) => {
    const [file, anchor] = link.split('#');
    const target = file ? join(dirname(page), file) : page;
    return !existsSync(packagePath(target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  };
  return [
    ...found(text, SOURCE_PATH).filter((path) => !existsSync(packagePath(path))),
    ...found(text, RELATIVE_LINK).filter(leadsNowhere),
  ];
}

test.each(pages)('the paths and links of %s exist', (page) => {
  expect(deadEnds(page, read(page))).toEqual([]);
});

test('a lost path, page or heading is found', () => {
  const text = '`engine/lost.ts`, `engine/axes.ts`, [a](lost.md), [b](jobs.md#lost), [c](jobs.md#keys)';
  expect(deadEnds('docs/app.md', text)).toEqual(['engine/lost.ts', 'lost.md', 'jobs.md#lost']);
});

test('the README leads to every page', () => {
  expect(found(read('README.md'), RELATIVE_LINK)).toEqual(expect.arrayContaining(pages.slice(1)));
});
