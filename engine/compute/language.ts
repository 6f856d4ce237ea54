/**
 * The language in which kernels are described. A description is a function that is run once for each back end, at
 * build time, and whose calls append statements. It knows integers (counts, and addresses in bytes) and SIMD vectors of
 * the working precision; `lanes` and `realBytes` are ordinary numbers while it runs.
 */
import type { IntOperation, LoadKind, StoreKind, Target, ValueType, VectorOperation } from './target.ts';

export type Int = number | { readonly int: string };
export interface Vec {
  readonly vec: string;
}

export type Signature = Record<string, 'int' | 'real'>;
/** A real argument arrives in every lane. */
export type Arguments<S extends Signature> = { [Name in keyof S]: S[Name] extends 'int' ? Int : Vec };

/** A kernel does one item of a launch. Items are independent; `thread` only selects scratch memory. */
export interface Kernel<S extends Signature = Signature> {
  name: string;
  signature: S;
  body(k: Builder, args: Arguments<S>, item: Int, thread: Int): void;
}

export function defineKernel<const S extends Signature>(
  name: string,
  signature: S,
  body: Kernel<S>['body'],
): Kernel<S> {
  return { name, signature, body };
}

/** Tables of integers are stored as float64, like the arguments. */
export const SLOT_BYTES = 8;

export class Builder {
  readonly lanes: number;
  readonly realBytes: number;
  readonly vectorBytes: number;
  readonly #target: Target;
  readonly #locals: ValueType[] = [];
  #statements: string[] = [];

  constructor(target: Target) {
    this.#target = target;
    this.lanes = target.lanes;
    this.realBytes = target.realBytes;
    this.vectorBytes = target.lanes * target.realBytes;
  }

  static emit(target: Target, kernel: Kernel): string {
    const k = new Builder(target);
    const [block, item, thread] = target.parameters.map((int) => ({ int }));
    const args = Object.entries(kernel.signature).map(([name, type], slot) => [
      name,
      type === 'int' ? k.loadInt(block, slot) : k.loadReal(block, slot),
    ]);
    kernel.body(k, Object.fromEntries(args), item, thread);
    return target.function(kernel.name, k.#locals, k.#statements);
  }

  plus = (...terms: Int[]): Int => terms.reduce((a, b) => (b === 0 ? a : this.#integer('add', a, b)));
  minus = (a: Int, b: Int): Int => this.#integer('sub', a, b);
  times = (a: Int, b: Int): Int => this.#integer('mul', a, b);
  quotient = (a: Int, b: Int): Int => this.#integer('div', a, b);
  /** 1 or 0. Comparisons are signed, so compare counts and never addresses. */
  less = (a: Int, b: Int): Int => this.#integer('less', a, b);
  equal = (a: Int, b: Int): Int => this.#integer('equal', a, b);
  and = (a: Int, b: Int): Int => this.#integer('and', a, b);
  min = (a: Int, b: Int): Int => this.#integer('min', a, b);
  max = (a: Int, b: Int): Int => this.#integer('max', a, b);
  within = (value: Int, from: Int, to: Int): Int =>
    this.and(this.less(from, this.plus(value, 1)), this.less(value, to));
  /** base + index * stride. */
  at = (base: Int, index: Int, stride: Int): Int => this.plus(base, this.times(index, stride));

  constant = (value: number): Vec => this.#vector(this.#target.vectorConstant(value));
  add = (a: Vec, b: Vec): Vec => this.#arithmetic('add', a, b);
  sub = (a: Vec, b: Vec): Vec => this.#arithmetic('sub', a, b);
  mul = (a: Vec, b: Vec): Vec => this.#arithmetic('mul', a, b);
  div = (a: Vec, b: Vec): Vec => this.#arithmetic('div', a, b);
  abs = (a: Vec): Vec => this.#arithmetic('abs', a);
  sqrt = (a: Vec): Vec => this.#arithmetic('sqrt', a);
  /** c + a b, fused where the back end can. */
  addProduct = (c: Vec, a: Vec, b: Vec): Vec => this.#arithmetic('addProduct', a, b, c);
  /** c - a b. */
  subProduct = (c: Vec, a: Vec, b: Vec): Vec => this.#arithmetic('subProduct', a, b, c);

  /** 1 where the first lane of a is greater than that of b, and otherwise 0. */
  exceeds = (a: Vec, b: Vec): Int => ({ int: this.#local('int', this.#target.exceeds(this.#text(a), this.#text(b))) });

  /** Lane i of the result is lane `pick(i)` of a followed by b. */
  shuffle(a: Vec, b: Vec, pick: (lane: number) => number): Vec {
    const lanes = Array.from({ length: this.lanes }, (_, lane) => pick(lane));
    return this.#vector(this.#target.shuffle(a.vec, b.vec, lanes));
  }

  /** Offsets are constant, in bytes, and not negative. No alignment is needed. */
  load = (address: Int, offset = 0): Vec => this.#vector(this.#read('vector', address, offset));
  /** One real of the working precision, in every lane. */
  loadSplat = (address: Int, offset = 0): Vec => this.#vector(this.#read('splat', address, offset));
  loadReal = (table: Int, slot = 0): Vec => this.#vector(this.#read('real', table, slot * SLOT_BYTES));
  loadInt = (table: Int, slot = 0): Int => ({ int: this.#local('int', this.#read('int', table, slot * SLOT_BYTES)) });

  store = (address: Int, value: Vec, offset = 0): void => this.#write('vector', address, offset, value);
  storeFirstLane = (address: Int, value: Vec, offset = 0): void => this.#write('first', address, offset, value);
  /** The sum of the lanes, added and stored in float64. */
  storeSum = (table: Int, value: Vec, slot = 0): void => this.#write('sum', table, slot * SLOT_BYTES, value);

  /** For counts, not for addresses. */
  storeInt = (table: Int, value: Int, slot = 0): void => this.#write('int', table, slot * SLOT_BYTES, value);

  /** Asks for the cache line at an address, which may lie anywhere. */
  prefetch(address: Int, offset = 0): void {
    this.#statements.push(this.#target.prefetch(this.#text(address), offset));
  }

  /** A copy that `set` may change. */
  variable<T extends Int | Vec>(initial: T): T extends Vec ? Vec : Int;
  variable(initial: Int | Vec): Int | Vec {
    if (typeof initial === 'object' && 'vec' in initial) return this.#vector(this.#target.get(initial.vec));
    return { int: this.#local('int', this.#text(initial)) };
  }

  set<T extends Int | Vec>(variable: T, value: T): void;
  set(variable: Int | Vec, value: Int | Vec): void {
    if (typeof variable === 'number') throw new Error('Only a variable can be set.');
    this.#statements.push(this.#target.assign('vec' in variable ? variable.vec : variable.int, this.#text(value)));
  }

  loop(from: Int, to: Int, body: (index: Int) => void, step: Int = 1): void {
    const index = this.variable(from);
    const statements = this.#block(() => {
      body(index);
      this.set(index, this.plus(index, step));
    });
    this.#statements.push(
      this.#target.loop(this.#target.integer('less', this.#text(index), this.#text(to)), statements),
    );
  }

  when(condition: Int, body: () => void, otherwise: () => void = () => {}): void {
    this.#statements.push(this.#target.branch(this.#text(condition), this.#block(body), this.#block(otherwise)));
  }

  #block(body: () => void): string[] {
    const outer = this.#statements;
    const inner: string[] = [];
    this.#statements = inner;
    body();
    this.#statements = outer;
    return inner;
  }

  #text(value: Int | Vec): string {
    if (typeof value === 'number') return this.#target.intConstant(value);
    return this.#target.get('vec' in value ? value.vec : value.int);
  }

  #local(type: ValueType, expression: string): string {
    const name = `v${this.#locals.push(type) - 1}`;
    this.#statements.push(this.#target.assign(name, expression));
    return name;
  }

  #vector(expression: string): Vec {
    return { vec: this.#local('vector', expression) };
  }

  #integer(operation: IntOperation, a: Int, b: Int): Int {
    return { int: this.#local('int', this.#target.integer(operation, this.#text(a), this.#text(b))) };
  }

  #arithmetic(operation: VectorOperation, ...operands: Vec[]): Vec {
    return this.#vector(this.#target.vector(operation, ...operands.map((operand) => this.#text(operand))));
  }

  #read(kind: LoadKind, address: Int, offset: number): string {
    return this.#target.load(kind, this.#text(address), offset);
  }

  #write(kind: StoreKind, address: Int, offset: number, value: Int | Vec): void {
    this.#statements.push(this.#target.store(kind, this.#text(address), offset, this.#text(value)));
  }
}
