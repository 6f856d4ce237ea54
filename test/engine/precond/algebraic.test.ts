import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseChoice } from '../../../app/workflows/matrices/choice.ts';
import { pmlCube } from '../../../app/workflows/papers/sparse-matrices.ts';
import { blockGivensQr } from '../../../engine/linalg/dense/block-givens.ts';
import { gram, identityColumns, mapped, times } from '../../../engine/linalg/dense/columns.ts';
import { dot, FlatSpace } from '../../../engine/linalg/flat-space.ts';
import { dominantSubspace } from '../../../engine/linalg/krylov/arnoldi.ts';
import { gaussianVectors } from '../../../engine/linalg/random.ts';
import { adjoint } from '../../../engine/linalg/sparse/algebra.ts';
import { byRows } from '../../../engine/linalg/sparse/builder.ts';
import { laplacian } from '../../../engine/linalg/sparse/laplacian.ts';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { ALGEBRAIC_NAMES, algebraicMethod } from '../../../engine/methods/algebraic/methods.ts';
import { sparseSolver, UnsuitableMethod } from '../../../engine/methods/algebraic/solver.ts';
import { minimalResidualInverse } from '../../../engine/precond/algebraic/approximate/minimal-residual.ts';
import { leastSquaresRoots } from '../../../engine/precond/algebraic/approximate/stationary.ts';
import { type DropSettings, ilu, milu } from '../../../engine/precond/algebraic/factors/ilu.ts';
import { scheduledIlu } from '../../../engine/precond/algebraic/factors/scheduled-ilu.ts';
import { nystrom } from '../../../engine/precond/algebraic/low-rank/nystrom.ts';
import { diffusionMatrix, distance, randomMatrix, randomVector, relativeResidual } from '../../support/sparse.ts';

const LIMITS = { tolerance: 1e-8, maxIterations: 2000 };

function stepsOf(matrix: SparseMatrix, method: string) {
  const [{ name, settings }, rhs] = [parseChoice(method), randomVector(matrix.rows * matrix.width)];
  const { solution, iterations } = sparseSolver(matrix, name, settings).solve(rhs, LIMITS);
  expect(relativeResidual(matrix, solution, rhs), method).toBeLessThan(1.01e-8);
  return iterations;
}

const STRONG =
  'mclr ddlr1 ddlr2 schur-ilu rap-milu gemslr poly-schur nystrom-schur mflr amg-qr ngilu milu amg-greedy amgr arms';

describe.each([
  ['2D', diffusionMatrix({ shape: [40, 36], contrast: 1e4, kind: 'blocks', shuffled: true })],
  ['3D', diffusionMatrix({ shape: [11, 10, 10], contrast: 1e3, kind: 'inclusions' })],
])('on %s diffusion with jumps and holes', (_, matrix) => {
  const jacobi = stepsOf(matrix, 'jacobi');
  it.each(STRONG.split(' '))("%s takes under a third of Jacobi's steps", (method) => {
    expect(stepsOf(matrix, method)).toBeLessThan(jacobi / 3);
  });
});

describe('the other methods and forms', () => {
  const matrix = laplacian([24, 20]);
  const jacobi = stepsOf(matrix, 'jacobi');
  const methods = `direct ic reduced-ilu block-jacobi polynomial polynomial:drop=0.1:degree=5 smoothed-jacobi:shape=[24,20] fsai
    fsai:form=anterior amg-qr:form=additive amg-qr:smoother=fsai amg-qr:smoother=block poly-schur:form=factorised:parts=8
    poly-schur:levels=3:parts=8 ddlr1:innerSteps=4:parts=4 ddlr1:drop=0.01 ddlr2:form=minimal-residual
    lowrank-update:pattern=true:form=projected
    lowrank-update:pattern=true:updates=2:alpha=1.2:form=random lowrank-update:pattern=true:accuracy=0.5 ngilu:shape=[24,20]`;
  it.each(methods.split(/\s+/))("%s takes under two thirds of Jacobi's steps", (method) => {
    expect(stepsOf(matrix, method)).toBeLessThan((2 * jacobi) / 3);
  });

  it.each(['gemslr', 'mclr', 'schur-ilu', 'rap-milu', 'lowrank-update', 'arms'])(
    '%s solves a complex wave equation',
    (method) => {
      expect(stepsOf(pmlCube(11), method)).toBeLessThan(40);
    },
  );

  it('solve a saddle point, and in fewer steps with updates', () => {
    const d = byRows(119, 480, 1, (i, row) => [1, 2, -1, -2, 1].map((weight, k) => row.add(4 * i + k, weight)));
    const g = adjoint(d);
    const whole = byRows(599, 599, 1, (i, row) => {
      row.addRow(i < 480 ? matrix : d, i % 480);
      if (i < 480) row.addRow(g, i, 1, 0, 480);
    });
    for (const method of ['lsc', 'simple']) {
      expect(stepsOf(whole, `${method}:rank=60:form=random:innerRank=5`)).toBeLessThan(stepsOf(whole, method));
    }
    expect(stepsOf(whole, 'saddle-ilu')).toBeLessThan(20);
  });
});

describe('every method', () => {
  it('solves a small matrix of any kind, says that it missed, or says why it does not suit', () => {
    const kinds = [
      (n: number) => laplacian([n]),
      (n: number) => laplacian([n, 2], 2.7),
      (n: number) => byRows(n, n, 1, (i, row) => row.add(i, i + 1)),
      (n: number) => randomMatrix(n, n, 3, 0, 1, n),
      (n: number) => randomMatrix(n, n, 2, 2, 2, n),
    ];
    for (const name of ALGEBRAIC_NAMES) {
      for (const matrix of kinds.flatMap((kind) => [1, 2, 3, 13].map(kind))) {
        const rhs = randomVector(matrix.rows * matrix.width);
        try {
          const { converged, solution, notes, normalResidual } = sparseSolver(matrix, name).solve(rhs, LIMITS);
          if (!converged) expect(notes, name).not.toEqual([]);
          else if (normalResidual === undefined)
            expect(relativeResidual(matrix, solution, rhs), name).toBeLessThan(1.01e-8);
        } catch (cause) {
          if (!(cause instanceof UnsuitableMethod)) throw new Error(`${name} on ${matrix.rows} rows`, { cause });
        }
      }
    }
  });

  it('that calls itself definite is symmetric and positive', () => {
    const matrix = diffusionMatrix({ shape: [15, 14], contrast: 100, kind: 'blocks' });
    const probes = gaussianVectors(matrix.rows, 2, 1);
    const names = ALGEBRAIC_NAMES.filter((name) => algebraicMethod(name).needs.includes('symmetric'));
    for (const name of [...names, 'ilu', 'milu', 'ngilu', 'arms', 'amg-greedy', 'polynomial']) {
      const inverse = algebraicMethod(name).build?.(matrix, {});
      expect(inverse?.definite, name).toBe(true);
      const [[xx, yx], [xy]] = gram(probes, mapped(inverse?.solve ?? matrix.apply, probes));
      expect(Math.abs(xy - yx), name).toBeLessThan(1e-9 * xx);
    }
  });
});

describe('the parts', () => {
  it('modified factors keep the row sums, and complex ones have their adjoint', () => {
    const [real, ones] = [laplacian([9, 9, 5]), new Float64Array(405).fill(1)];
    expect(distance(mapped(milu(real, { drop: 0.1 }).solve, [real.times(ones)])[0], ones)).toBeLessThan(1e-10);
    const { solve, solveAdjoint = solve } = ilu(randomMatrix(60, 60, 5, 2, 2), { drop: 0.05 });
    const [x, y] = gaussianVectors(120, 2, 1);
    expect(dot(mapped(solve, [x])[0], y)).toBeCloseTo(dot(x, mapped(solveAdjoint, [y])[0]), 10);
  });

  it("the least-squares cubic is the thesis's, with its misprint mended", () => {
    const residual = (z: number) => leastSquaresRoots(3).reduce((product, root) => product * (1 - z / root), 1);
    const ratio = (z: number) => (1 - residual(z)) / z / (3.75 - 6.75 * z + 4.5 * z * z - z ** 3);
    for (const z of [0.3, 1.1, 1.9]) expect(ratio(z)).toBeCloseTo(ratio(1), 12);
  });

  it('a level schedule gives the plain solve, and the same bits on any threads', () => {
    for (const matrix of [laplacian([40, 30, 3]), randomMatrix(900, 900, 2, 2, 2)]) {
      const rhs = randomVector(matrix.rows * matrix.width);
      const [plain, one, two] = [ilu, scheduledIlu, scheduledIlu].map((build, threads) => {
        const { solve, close } = build(matrix, { pattern: true, threads } as DropSettings);
        const [solution] = mapped(solve, [rhs]);
        close?.();
        return solution;
      });
      expect(distance(one, plain)).toBeLessThan(1e-12);
      expect(two).toEqual(one);
    }
  });

  it('block Givens factorises any shape and rank', () => {
    const property = fc.property(
      fc.integer({ min: 1, max: 36 }),
      fc.nat(70),
      fc.integer({ min: 1, max: 40 }),
      (count, more, rank) => {
        const matrix = times(gaussianVectors(count + more, rank, 1), gaussianVectors(rank, count, 2));
        const { q, r } = blockGivensQr(matrix);
        for (const [j, column] of times(q, r).entries()) expect(distance(column, matrix[j])).toBeLessThan(1e-11);
        for (const [j, column] of gram(q, q).entries())
          expect(distance(column, identityColumns(count)[j])).toBeLessThan(1e-12);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 12 });
  });

  it('minimal residual steps converge quadratically to the inverse', () => {
    const [matrix, exact] = [laplacian([12], -1), randomVector(12)];
    const errorAfter = (steps: number) =>
      distance(mapped(minimalResidualInverse(matrix, steps).solve, [matrix.times(exact)])[0], exact);
    expect(errorAfter(1)).toBeGreaterThan(0.1);
    expect(errorAfter(5)).toBeLessThan(1e-6);
  });

  it('Nystrom recovers a matrix of low rank', () => {
    const matrix = byRows(50, 50, 1, (i, row) => row.add(i, i < 4 ? 4 - i : 0));
    const probes = gaussianVectors(50, 7, 1);
    const { values } = nystrom(probes, mapped(matrix.apply, probes));
    expect(values.map((value) => value.toFixed(9))).toEqual([4, 3, 2, 1].map((value) => value.toFixed(9)));
  });

  it('Arnoldi keeps a conjugate pair together in real vectors', () => {
    // The eigenvalues are 3 +- 4i, and others below 1.
    const matrix = byRows(40, 40, 1, (i, row) => {
      row.add(i, i < 2 ? 3 : i / 40);
      if (i < 2) row.add(1 - i, i === 0 ? 4 : -4);
    });
    const { projected } = dominantSubspace(new FlatSpace(40), matrix.apply, 1);
    expect(projected).toHaveLength(2);
    expect(projected[0][0].re + projected[1][1].re).toBeCloseTo(6, 2);
  });
});
