export type ValueType = 'int' | 'vector';
export type IntOperation = 'add' | 'sub' | 'mul' | 'div' | 'less' | 'equal' | 'and' | 'min' | 'max';
export type VectorOperation = 'add' | 'sub' | 'mul' | 'div' | 'abs' | 'sqrt' | 'addProduct' | 'subProduct';
export type LoadKind = 'vector' | 'splat' | 'real' | 'int';
export type StoreKind = 'vector' | 'first' | 'sum' | 'int';

/** All that a back end supplies: the text of each construct. Operands are expressions without side effects. */
export interface Target {
  lanes: number;
  realBytes: number;
  /** The names of the argument block's address, the item and the thread. */
  parameters: [string, string, string];
  get(name: string): string;
  intConstant(value: number): string;
  vectorConstant(value: number): string;
  integer(operation: IntOperation, a: string, b: string): string;
  vector(operation: VectorOperation, ...operands: string[]): string;
  /** The integer 1 where the first lane of a is greater than that of b, and otherwise 0. */
  exceeds(a: string, b: string): string;
  /** Takes the names of two locals. */
  shuffle(a: string, b: string, lanes: number[]): string;
  load(kind: LoadKind, address: string, offset: number): string;
  store(kind: StoreKind, address: string, offset: number, value: string): string;
  /** A hint that does nothing where there is none, and never faults. */
  prefetch(address: string, offset: number): string;
  assign(name: string, expression: string): string;
  loop(condition: string, body: string[]): string;
  branch(condition: string, body: string[], otherwise: string[]): string;
  /** Local i is named `v${i}`. */
  function(name: string, locals: ValueType[], body: string[]): string;
}
