import { INSTRUCTION_SETS, type InstructionSet } from '../instruction-sets.ts';
import { Builder, type Kernel } from '../language.ts';
import type { Precision } from '../precision.ts';
import type { Target } from '../target.ts';

const INFIX = { add: '+', sub: '-', mul: '*', div: '/', less: '<', equal: '==', and: '&' };
const PRECISIONS: Precision[] = ['single', 'double'];

/** C with the vector extensions of GCC and Clang, which lower to any of the instruction sets. */
function cTarget(set: InstructionSet, precision: Precision): Target {
  const [real, realBytes] = precision === 'single' ? ['float', 4] : ['double', 8];
  const lanes = set.vectorBytes / realBytes;
  const vector = `${real}x${lanes}`;
  const splat = (value: string): string => `((${real})(${value}) - (${vector}){0})`;
  const place = (type: string, address: string, offset: number): string => `*(${type} *)(m + ${address} + ${offset})`;
  return {
    lanes,
    realBytes,
    parameters: ['args', 'item', 'thread'],
    get: (name) => name,
    intConstant: (value) => `(ptrdiff_t)${value}`,
    vectorConstant: (value) => splat(String(value)),
    integer(operation, a, b): string {
      if (operation === 'min' || operation === 'max')
        return `(${a} ${operation === 'min' ? '<' : '>'} ${b} ? ${a} : ${b})`;
      return `(${a} ${INFIX[operation]} ${b})`;
    },
    vector(operation, a, b, c): string {
      if (operation === 'addProduct') return `${c} + ${a} * ${b}`;
      if (operation === 'subProduct') return `${c} - ${a} * ${b}`;
      if (operation === 'abs') return `(${vector})((${vector}_bits)${a} & INT${8 * realBytes}_MAX)`;
      if (operation === 'sqrt') {
        return `(${vector}){${Array.from({ length: lanes }, (_, lane) => `__builtin_sqrt(${a}[${lane}])`).join(', ')}}`;
      }
      return `${a} ${INFIX[operation]} ${b}`;
    },
    exceeds: (a, b) => `(${a}[0] > ${b}[0])`,
    shuffle(a, b, picks): string {
      // GCC does not see that AVX-512 slides one vector into another in a single instruction.
      const slides = set.vectorBytes === 64 && picks.every((pick, lane) => pick === picks[0] + lane);
      if (slides && picks[0] < lanes) return `SLIDE(${vector}, ${a}, ${b}, ${(picks[0] * realBytes) / 4})`;
      return `SHUFFLE(${vector}_bits, ${a}, ${b}, ${picks.join(', ')})`;
    },
    prefetch: (address, offset) => `__builtin_prefetch(m + ${address} + ${offset}, 0, 2);`,
    load(kind, address, offset): string {
      if (kind === 'vector') return place(`${vector}_loose`, address, offset);
      if (kind === 'int') return `(ptrdiff_t)${place('double', address, offset)}`;
      return splat(place(kind === 'splat' ? real : 'double', address, offset));
    },
    store(kind, address, offset, value): string {
      if (kind === 'vector') return `${place(`${vector}_loose`, address, offset)} = ${value};`;
      if (kind === 'int') return `${place('double', address, offset)} = ${value};`;
      if (kind === 'first') return `${place(real, address, offset)} = ${value}[0];`;
      const terms = Array.from({ length: lanes }, (_, lane) => `(double)${value}[${lane}]`);
      return `${place('double', address, offset)} = ${terms.join(' + ')};`;
    },
    assign: (name, expression) => `${name} = ${expression};`,
    loop: (condition, body) => `while (${condition}) {\n${body.join('\n')}\n}`,
    branch: (condition, body, otherwise) =>
      `if (${condition}) {\n${body.join('\n')}\n} else {\n${otherwise.join('\n')}\n}`,
    function(name, locals, body): string {
      const attribute = set.features ? `__attribute__((target("${set.features.join(',')}"))) ` : '';
      const declarations = locals.map((type, i) => `${type === 'int' ? 'ptrdiff_t' : vector} v${i};`);
      const header = `${attribute}static void ${name}_${set.name}_${precision}(KERNEL_PARAMETERS)`;
      return `${header} {\n${[...declarations, ...body].join('\n')}\n}`;
    },
  };
}

function emitVariant(kernels: Kernel[], set: InstructionSet, precision: Precision): string {
  const functions = kernels.map((kernel) => Builder.emit(cTarget(set, precision), kernel));
  const names = kernels.map(({ name }) => `${name}_${set.name}_${precision}`);
  return `${functions.join('\n')}\nstatic const kernel ${set.name}_${precision}[] = {${names.join(', ')}};`;
}

/** One C file with every variant of the kernels, and the table from which addon.h picks at run time. */
export function emitC(kernels: Kernel[]): string {
  const guarded = (text: (set: InstructionSet) => string): string[] =>
    INSTRUCTION_SETS.map((set) => `#if ${set.compiledIf}\n${text(set)}\n#endif`);
  const supported = ({ features }: InstructionSet): string =>
    features?.map((feature) => `__builtin_cpu_supports("${feature}")`).join(' && ') ?? '1';
  return [
    '#include "addon.h"',
    ...guarded((set) => PRECISIONS.map((precision) => emitVariant(kernels, set, precision)).join('\n')),
    'static const kernel *variant(const char *name, bool wide) {',
    ...guarded(
      (set) =>
        `if (!strcmp(name, "${set.name}") && ${supported(set)}) return wide ? ${set.name}_double : ${set.name}_single;`,
    ),
    'return NULL;\n}\n',
  ].join('\n');
}
