// The two rules that keep imports going one way: the order of the layers, and no cycle at any depth.
import type { Import } from './read.ts';

/** Lowest first. `folder/*` is the loose files of a folder. The parts on one line may import each other, one way. */
export const LAYERS = [
  ['assets'],
  ['engine/*'],
  ['engine/compute'],
  ['engine/linalg'],
  ['engine/precond'],
  ['engine/grid'],
  ['engine/traveltime'],
  ['engine/tomography'],
  ['engine/physics'],
  ['engine/methods'],
  ['engine/signal'],
  ['engine/inversion'],
  ['engine/session'],
  ['models'],
  ['app/pictures'],
  ['app/jobs'],
  ['app/workflows'],
  ['app/*'],
  ['app/cli', 'app/server', 'app/desktop', 'app/ui'],
];

/** A broken rule, and the imports that break it. */
export interface Violation {
  message: string;
  imports: Import[];
}

/** What holds a file among the siblings at a depth: a folder, or the loose files of their parent. */
function siblingAt(file: string, depth: number): string {
  const names = file.split('/');
  return [...names.slice(0, depth), depth < names.length - 1 ? names[depth] : '*'].join('/');
}

const layerOf = (file: string): number =>
  LAYERS.findIndex((parts) => parts.includes(siblingAt(file, 0)) || parts.includes(siblingAt(file, 1)));

function grouped(imports: Import[], key: (one: Import) => string): Map<string, Import[]> {
  const groups = new Map<string, Import[]>();
  for (const one of imports) groups.set(key(one), [...(groups.get(key(one)) ?? []), one]);
  return groups;
}

function layerViolations(imports: Import[]): Violation[] {
  const fault = ({ from, to }: Import): string => {
    const unplaced = [from, to].find((file) => layerOf(file) < 0);
    if (unplaced) return `${siblingAt(unplaced, 1)} has no place among the layers of scripts/imports/rules.ts`;
    return layerOf(to) > layerOf(from) ? `${siblingAt(from, 1)} imports the higher layer ${siblingAt(to, 1)}` : '';
  };
  return [...grouped(imports, fault)]
    .filter(([message]) => message)
    .map(([message, imports]) => ({ message, imports }));
}

/** The two siblings that an import joins, where its paths part: two loose files, or folders. */
function siblingsOf({ from, to }: Import): [string, string] {
  for (let depth = 0; depth < from.split('/').length; depth++) {
    if (siblingAt(from, depth) !== siblingAt(to, depth)) return [siblingAt(from, depth), siblingAt(to, depth)];
  }
  return [from, to];
}

/** A cycle of files across folders is also one of those folders, so one graph of siblings finds both kinds. */
function cycleViolations(imports: Import[]): Violation[] {
  const leaving = grouped(imports, (one) => siblingsOf(one)[0]);
  const reached = new Map<string, Set<string>>();
  for (const [start, first] of leaving) {
    const seen = new Set(first.map((one) => siblingsOf(one)[1]));
    for (const node of seen) for (const one of leaving.get(node) ?? []) seen.add(siblingsOf(one)[1]);
    reached.set(start, seen);
  }
  const members = (node: string): string[] =>
    [...(reached.get(node) ?? [])].filter((other) => reached.get(other)?.has(node)).sort();
  const onCycles = imports.filter((one) => reached.get(siblingsOf(one)[1])?.has(siblingsOf(one)[0]));
  return [...grouped(onCycles, (one) => members(siblingsOf(one)[0]).join(', '))].map(([names, all]) => ({
    message: `Cycle among ${names}`,
    // The rarest direction comes first: it is usually the one to remove.
    imports: [...grouped(all, (one) => siblingsOf(one).join()).values()].sort((a, b) => a.length - b.length).flat(),
  }));
}

export function violations(imports: Import[]): Violation[] {
  return [...layerViolations(imports), ...cycleViolations(imports)];
}
