/** What the experiments on sparse matrices share. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../engine/errors.ts';
import type { Flat } from '../../../engine/linalg/flat-space.ts';
import { innerSolver } from '../../../engine/linalg/krylov/inner.ts';
import type { KrylovMethod } from '../../../engine/linalg/krylov/method.ts';
import type { Mapping, OperatorOn } from '../../../engine/linalg/operator.ts';
import { seededRandom } from '../../../engine/linalg/random.ts';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { openMatrix } from '../matrices/inputs.ts';
import type { Bench, Figure, Size } from './experiment.ts';

/** Fewer steps than the paper's pass. */
export const steps = (quantity: string, published: number, most: number, explanation?: string): Figure => ({
  quantity,
  published,
  range: [0, most],
  explanation,
});

export const errorBelow = (quantity: string, bound: number): Figure => ({
  quantity,
  published: bound,
  range: [0, bound],
});

export interface Counting {
  krylov: KrylovMethod;
  restart?: number;
  tolerance: number;
  most?: number;
}

/** The iterations until the method's own residual meets the tolerance, which is what the papers count. */
export function countSteps(
  operator: OperatorOn<Flat>,
  precondition: Mapping<Flat>,
  rhs: Flat,
  counting: Counting,
): number {
  const { krylov, restart = 0, tolerance, most = 1000 } = counting;
  let [count, last] = [0, Number.NaN];
  const report = (iteration: number, norm: number): void => {
    [count, last] = [iteration, norm];
  };
  const { space } = operator;
  const [solution, rest] = space.allocateMany(2);
  const cycle = krylov.create(operator, precondition, restart);
  innerSolver(operator, cycle, { tolerance, iterations: most, report })(rhs, solution);
  // GMRES cannot see a residual fall by more than seven digits in one step.
  const truth = operator.residual(solution, rest, rhs) ?? space.norm(rest);
  return Math.min(last, truth) <= tolerance * space.norm(rhs) ? count : Number.NaN;
}

/** Figure by figure, over three seeds. A run that did not converge counts as the worst. */
export function medianOfThree(run: (seed: number) => number[]): number[] {
  const runs = [1, 2, 3].map(run);
  return runs[0].map((_, i) => Float64Array.from(runs, (figures) => figures[i]).sort()[1]);
}

/** The first seed alone, where three would take too long for the row's size. */
export const overSeeds = (size: Size, run: (seed: number) => number[]): number[] =>
  size === 'medium' ? medianOfThree(run) : run(1);

export function uniformVector(length: number, seed: number): Flat {
  const random = seededRandom(seed);
  return new Float64Array(length).map(random);
}

/** A matrix of the SuiteSparse collection, which is no part of Helmwave. */
export function collectionMatrix(
  { matrices = packagePath('..', 'shared', 'data', 'matrices') }: Bench,
  name: string,
): Promise<SparseMatrix> {
  const path = [`${name}.mtx`, `${name}.mtx.gz`].map((file) => join(matrices, file)).find(existsSync);
  if (path) return openMatrix(path);
  throw new InputError(`It needs ${name}.mtx from the SuiteSparse Matrix Collection. Name its folder with --matrices.`);
}
