// Which files each source file imports, read from its syntax tree.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { type ESTree, parseSync, Visitor } from 'rolldown/utils';

/** One file's import of another. Paths are from the project's root, with forward slashes. */
export interface Import {
  from: string;
  to: string;
}

/** The text of a string, or of each string in a list. A computed name gives nothing. */
function literals(node: ESTree.Argument | null | undefined): string[] {
  if (node?.type === 'Literal' && typeof node.value === 'string') return [node.value];
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return [node.quasis[0].value.raw];
  return node?.type === 'ArrayExpression' ? node.elements.flatMap(literals) : [];
}

/** Every module that a file names: static, type-only and dynamic imports, re-exports, and Vite's glob patterns. */
function specifiers(file: string, text: string): string[] {
  const { program, errors } = parseSync(file, text);
  if (errors.length > 0) throw new Error(`${file} cannot be parsed: ${errors[0].message}`);
  const found: string[] = [];
  const addSource = (node: { source: ESTree.Argument | null }): void => void found.push(...literals(node.source));
  new Visitor({
    ImportDeclaration: addSource,
    ImportExpression: addSource,
    ExportAllDeclaration: addSource,
    ExportNamedDeclaration: addSource,
    TSImportType: addSource,
    CallExpression: ({ callee, arguments: [pattern] }) => {
      if (text.slice(callee.start, callee.end) === 'import.meta.glob') found.push(...literals(pattern));
    },
  }).visit(program);
  return found;
}

/** The relative imports of all TypeScript files under the given folders of `root`. */
export function readImports(root: string, folders: string[]): Import[] {
  const files = folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((name) => `${folder}/${name}`),
    )
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => /\.tsx?$/.test(file))
    .sort();
  return files.flatMap((from) =>
    specifiers(from, readFileSync(join(root, from), 'utf8'))
      .filter((name) => name.startsWith('.'))
      .map((name) => posix.join(posix.dirname(from), name))
      .flatMap((path) => (path.includes('*') ? files.filter((file) => posix.matchesGlob(file, path)) : [path]))
      .map((to) => ({ from, to })),
  );
}
