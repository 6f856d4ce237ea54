import { formatCount } from '../../format.ts';
import { Unsuitable } from '../../linalg/unsuitable.ts';

/** Every setting of the algebraic methods. A name means the same in each method that takes it; the defaults are theirs. */
export interface AlgebraicSettings {
  /** Entries of the factors below this, relative to the diagonal, are dropped. */
  drop?: number;
  /** Keeps the matrix's own pattern in place of a drop tolerance: ILU(0). */
  pattern?: boolean;
  /** The part of what is dropped that goes to the diagonal. */
  lump?: number;
  /** The imaginary shift of the matrix that is factorised, relative to its diagonal. */
  shift?: number;
  /** Subdomains. */
  parts?: number;
  levels?: number;
  /** Of each low-rank correction. */
  rank?: number;
  /** Of the corrections to a saddle point's Poisson solves. */
  innerRank?: number;
  /** Krylov, Chebyshev or minimal residual steps on the interface. */
  innerSteps?: number;
  /** Relaxation steps. */
  sweeps?: number;
  /** Of a polynomial. */
  degree?: number;
  /** The order of the zero that the polynomial's error has at the origin. */
  flatness?: number;
  /** The least diagonal dominance of a fine unknown. */
  theta?: number;
  /** Local eigenvectors above 1 / tau join the coarse space. */
  tau?: number;
  /** The factor on a preconditioner before it is updated. */
  alpha?: number;
  /** Low-rank updates, one upon the other. */
  updates?: number;
  /** The rank grows, up to `rank`, until the error that is left is this part of the whole. */
  accuracy?: number;
  /** The most entries in a row of an approximate inverse. */
  rowEntries?: number;
  /** Which of a method's variants. */
  form?: string;
  /** The approximate inverse that smooths. */
  smoother?: 'diagonal' | 'fsai' | 'block';
  blockSize?: number;
  /** The grid on which the unknowns lie, fastest axis first. */
  shape?: number[];
  /** The most entries that the set-up may store. */
  mostEntries?: number;
  threads?: number;
  /** Of random vectors and of the partitioner. */
  seed?: number;
}

export function checkedShape(shape: number[], size: number): number[] {
  if (shape.reduce((a, b) => a * b, 1) === size) return shape;
  throw new Unsuitable(`a grid of ${shape.join(' x ')} does not hold its ${formatCount(size)} unknowns`);
}
