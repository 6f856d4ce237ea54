import type { Builder, Int, Vec } from './language.ts';

/** In memory, a block: one vector of real parts and then one of imaginary parts. */
export interface ComplexVec {
  re: Vec;
  im: Vec;
}

const CACHE_LINE = 64;
/** Far enough to hide the latency of main memory behind a stencil's arithmetic. */
export const AHEAD_BYTES = 4096;

export const blockBytes = (k: Builder): number => 2 * k.vectorBytes;

/** Complex arithmetic on vectors, for kernel descriptions. */
export class ComplexOps {
  readonly #k: Builder;

  constructor(k: Builder) {
    this.#k = k;
  }

  /** Applies a real operation to both parts. */
  each(part: (name: keyof ComplexVec) => Vec): ComplexVec {
    return { re: part('re'), im: part('im') };
  }

  zero = (): ComplexVec => this.each(() => this.#k.constant(0));
  variable = (initial: ComplexVec): ComplexVec => this.each((part) => this.#k.variable(initial[part]));
  add = (a: ComplexVec, b: ComplexVec): ComplexVec => this.each((part) => this.#k.add(a[part], b[part]));
  sub = (a: ComplexVec, b: ComplexVec): ComplexVec => this.each((part) => this.#k.sub(a[part], b[part]));
  scale = (a: ComplexVec, factor: Vec): ComplexVec => this.each((part) => this.#k.mul(a[part], factor));

  addScaled(sum: ComplexVec, a: ComplexVec, factor: Vec): ComplexVec {
    return this.each((part) => this.#k.addProduct(sum[part], a[part], factor));
  }

  subScaled(sum: ComplexVec, a: ComplexVec, factor: Vec): ComplexVec {
    return this.each((part) => this.#k.subProduct(sum[part], a[part], factor));
  }

  mul(a: ComplexVec, b: ComplexVec): ComplexVec {
    const k = this.#k;
    return { re: k.subProduct(k.mul(a.re, b.re), a.im, b.im), im: k.addProduct(k.mul(a.re, b.im), a.im, b.re) };
  }

  addProduct(sum: ComplexVec, a: ComplexVec, b: ComplexVec): ComplexVec {
    const { addProduct, subProduct } = this.#k;
    return {
      re: subProduct(addProduct(sum.re, a.re, b.re), a.im, b.im),
      im: addProduct(addProduct(sum.im, a.re, b.im), a.im, b.re),
    };
  }

  subProduct(sum: ComplexVec, a: ComplexVec, b: ComplexVec): ComplexVec {
    const { addProduct, subProduct } = this.#k;
    return {
      re: addProduct(subProduct(sum.re, a.re, b.re), a.im, b.im),
      im: subProduct(subProduct(sum.im, a.re, b.im), a.im, b.re),
    };
  }

  /** Block number `block` after an address. */
  load(address: Int, block = 0): ComplexVec {
    const k = this.#k;
    return { re: k.load(address, block * blockBytes(k)), im: k.load(address, block * blockBytes(k) + k.vectorBytes) };
  }

  /** Complex number `index` of a list of (re, im) pairs in the working precision, in every lane. */
  loadSplat(address: Int, index = 0): ComplexVec {
    const k = this.#k;
    return this.each((part) => k.loadSplat(address, (2 * index + (part === 'im' ? 1 : 0)) * k.realBytes));
  }

  /** Two slots of a table, in every lane. */
  loadSlots(table: Int, slot: number): ComplexVec {
    return { re: this.#k.loadReal(table, slot), im: this.#k.loadReal(table, slot + 1) };
  }

  /** Asks for the block that a stream will reach a little later. */
  prefetch(address: Int): void {
    for (let line = 0; line < blockBytes(this.#k); line += CACHE_LINE) this.#k.prefetch(address, AHEAD_BYTES + line);
  }

  store(address: Int, value: ComplexVec, block = 0): void {
    const k = this.#k;
    k.store(address, value.re, block * blockBytes(k));
    k.store(address, value.im, block * blockBytes(k) + k.vectorBytes);
  }

  set(variable: ComplexVec, value: ComplexVec): void {
    this.#k.set(variable.re, value.re);
    this.#k.set(variable.im, value.im);
  }
}
