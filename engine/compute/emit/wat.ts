import { Builder, type Kernel } from '../language.ts';
import type { Target } from '../target.ts';
import { maximumPages, type WasmVariant } from '../wasm-variants.ts';

function watTarget({ precision, memory64, fused }: WasmVariant): Target {
  const [real, shape, lanes] = precision === 'single' ? ['f32', 'f32x4', 4] : ['f64', 'f64x2', 2];
  const realBytes = 16 / lanes;
  const int = memory64 ? 'i64' : 'i32';
  const fromFlag = (flag: string): string => (memory64 ? `(i64.extend_i32_u ${flag})` : flag);
  const isZero = (value: string): string => `(${int}.eqz ${value})`;
  let loops = 0;
  return {
    lanes,
    realBytes,
    parameters: ['args', 'item', 'thread'],
    get: (name) => `(local.get $${name})`,
    intConstant: (value) => `(${int}.const ${value})`,
    vectorConstant: (value) => `(v128.const ${shape} ${`${value} `.repeat(lanes)})`,
    integer(operation, a, b): string {
      if (operation === 'less') return fromFlag(`(${int}.lt_s ${a} ${b})`);
      if (operation === 'equal') return fromFlag(`(${int}.eq ${a} ${b})`);
      if (operation === 'min') return `(select ${a} ${b} (${int}.lt_s ${a} ${b}))`;
      if (operation === 'max') return `(select ${a} ${b} (${int}.gt_s ${a} ${b}))`;
      return `(${int}.${operation === 'div' ? 'div_s' : operation} ${a} ${b})`;
    },
    vector(operation, a, b = '', c = ''): string {
      if (operation !== 'addProduct' && operation !== 'subProduct') return `(${shape}.${operation} ${a} ${b})`;
      const adds = operation === 'addProduct';
      if (fused) return `(${shape}.relaxed_${adds ? 'madd' : 'nmadd'} ${a} ${b} ${c})`;
      return `(${shape}.${adds ? 'add' : 'sub'} ${c} (${shape}.mul ${a} ${b}))`;
    },
    exceeds: (a, b) => fromFlag(`(${real}.gt (${shape}.extract_lane 0 ${a}) (${shape}.extract_lane 0 ${b}))`),
    shuffle(a, b, picks): string {
      const bytes = picks.flatMap((lane) => Array.from({ length: realBytes }, (_, byte) => lane * realBytes + byte));
      return `(i8x16.shuffle ${bytes.join(' ')} (local.get $${a}) (local.get $${b}))`;
    },
    load(kind, address, offset): string {
      const place = `offset=${offset} ${address}`;
      if (kind === 'vector') return `(v128.load ${place})`;
      if (kind === 'splat') return `(v128.load${8 * realBytes}_splat ${place})`;
      const slot = `(f64.load ${place})`;
      if (kind === 'real') return `(${shape}.splat ${real === 'f32' ? `(f32.demote_f64 ${slot})` : slot})`;
      return memory64 ? `(i64.trunc_sat_f64_s ${slot})` : `(i32.wrap_i64 (i64.trunc_sat_f64_s ${slot}))`;
    },
    store(kind, address, offset, value): string {
      const place = `offset=${offset} ${address}`;
      const lane = (index: number): string => `(${shape}.extract_lane ${index} ${value})`;
      if (kind === 'vector') return `(v128.store ${place} ${value})`;
      if (kind === 'int') return `(f64.store ${place} (f64.convert_${int}_s ${value}))`;
      if (kind === 'first') return `(${real}.store ${place} ${lane(0)})`;
      const wide = Array.from({ length: lanes }, (_, i) => (real === 'f32' ? `(f64.promote_f32 ${lane(i)})` : lane(i)));
      return `(f64.store ${place} ${wide.reduce((a, b) => `(f64.add ${a} ${b})`)})`;
    },
    prefetch: () => '',
    assign: (name, expression) => `(local.set $${name} ${expression})`,
    loop(condition, body): string {
      const label = `$loop${loops++}`;
      return `(loop ${label} (if (i32.eqz ${isZero(condition)}) (then\n${body.join('\n')}\n(br ${label}))))`;
    },
    branch: (condition, body, otherwise) =>
      `(if (i32.eqz ${isZero(condition)}) (then\n${body.join('\n')})\n(else\n${otherwise.join('\n')}))`,
    function(name, locals, body): string {
      const parameters = this.parameters.map((parameter) => `(local $${parameter} ${int})`);
      const widen = this.parameters.map((parameter, i) => this.assign(parameter, fromFlag(`(local.get ${i})`)));
      const declarations = locals.map((type, i) => `(local $v${i} ${type === 'int' ? int : 'v128'})`);
      const lines = [...parameters, ...declarations, ...widen, ...body];
      return `(func $${name} (export "${name}") (param i32 i32 i32)\n${lines.join('\n')})`;
    },
  };
}

/** The text of a WebAssembly module that exports each kernel by name. */
export function emitWat(kernels: Kernel[], variant: WasmVariant): string {
  const limits = `${variant.memory64 ? 'i64 ' : ''}1 ${maximumPages(variant.memory64)} shared`;
  const functions = kernels.map((kernel) => Builder.emit(watTarget(variant), kernel));
  return `(module (import "env" "memory" (memory ${limits}))\n${functions.join('\n')})`;
}
