/** All that the fit's kernels know of an equation: how a wave of one horizontal wavenumber goes down uniform rock. */
import {
  type Arguments,
  type Builder,
  defineKernel,
  type Kernel,
  type Signature,
  type Vec,
} from '../../../../compute/language.ts';
import type { WAVE, WORK_SIGNATURE } from './workspace.ts';

export const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

export function series(k: Builder, x: Vec, terms: number, coefficient: (n: number) => number): Vec {
  let sum = k.constant(coefficient(terms - 1));
  for (let n = terms - 2; n >= 0; n--) sum = k.addProduct(k.constant(coefficient(n)), sum, x);
  return sum;
}

/** cos t and sin t / t of the square of t, which may be negative. */
export const cosine = (k: Builder, square: Vec): Vec => series(k, square, 8, (n) => (-1) ** n / factorial(2 * n));
export const sinc = (k: Builder, square: Vec): Vec => series(k, square, 7, (n) => (-1) ** n / factorial(2 * n + 1));

/** As `Dispersion` has it, for a real (k h)^2. */
export function kappaOf(k: Builder, square: Vec, m1: Vec): Vec {
  const d = k.sub(k.constant(2), k.mul(k.constant(2), cosine(k, square)));
  return k.div(d, k.subProduct(k.constant(1), m1, d));
}

type Common = Arguments<typeof WORK_SIGNATURE>;
/** An entry of the wavenumber's table. */
export type Term = (name: keyof typeof WAVE) => Vec;

/** The symbol of Dz in the scheme, and the root of its derivative by kappa. */
export type Symbols = Record<'lambda' | 'slope', Vec>;

/** A layer's (k h)^2 and density, or to one wave, its (kz h)^2 and the density that sets its impedance. */
export type Layer = Record<'square' | 'density', Vec>;

/** That of the law which the columns of an anisotropic medium obey. */
export const VTI_SUFFIX = 'Vti';

export interface ColumnLaw {
  /** Ends the names of its kernels. */
  suffix: string;
  /** Whether each column has wavenumbers of its own. */
  wavesByLane: boolean;
  /** How many of the first values of `rock` a node keeps. */
  rockVectors: number;
  /** What it needs of a node or a layer beside kappa, from (k h)^2 and the channels of anisotropy. */
  rock(k: Builder, args: Common, square: Vec, channel: (index: number) => Vec): Vec[];
  recurrence(k: Builder, args: Common, term: Term, kappa: Vec, rock: Vec[]): Symbols;
  /** How much a wave counts for at a node, if not fully. The mean over a window weights its rows. */
  trust?(k: Builder, term: Term, rock: Vec[]): Vec;
  inLayer(k: Builder, args: Common, term: Term, layer: Layer, rock: Vec[]): Layer;
}

const acousticLaw: ColumnLaw = {
  suffix: '',
  wavesByLane: false,
  rockVectors: 0,
  rock: () => [],
  recurrence(k, _, term, kappa): Symbols {
    const inverse = k.div(k.constant(1), k.addProduct(term('stiffness'), kappa, term('cross')));
    return {
      lambda: k.mul(k.sub(k.mul(kappa, term('mass')), term('d')), inverse),
      slope: k.mul(term('norm'), inverse),
    };
  },
  inLayer: (k, _, term, { square, density }) => ({ square: k.sub(square, term('square')), density }),
};

/** The acoustic kernel, from which that of any other law can be made. */
export interface KernelByLaw<S extends Signature = Signature> extends Kernel<S> {
  under(law: ColumnLaw): Kernel<S>;
}

export const isByLaw = (kernel: Kernel): kernel is KernelByLaw => 'under' in kernel;

export function defineByLaw<const S extends Signature>(
  name: string,
  signature: S,
  body: (k: Builder, args: Arguments<S>, law: ColumnLaw) => void,
): KernelByLaw<S> {
  const under = (law: ColumnLaw): Kernel<S> =>
    defineKernel(name + law.suffix, signature, (k, args) => body(k, args, law));
  return { ...under(acousticLaw), under };
}
