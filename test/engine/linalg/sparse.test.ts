import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gram, identityColumns, mapped } from '../../../engine/linalg/dense/columns.ts';
import { symmetricEigen } from '../../../engine/linalg/dense/symmetric-eigen.ts';
import { dot } from '../../../engine/linalg/flat-space.ts';
import { dissect } from '../../../engine/linalg/graph/dissection.ts';
import { graphOf, neighboursOf } from '../../../engine/linalg/graph/graph.ts';
import { partition } from '../../../engine/linalg/graph/partition.ts';
import { joined, labelsOf, range } from '../../../engine/linalg/indices.ts';
import { largestEigenpairs } from '../../../engine/linalg/krylov/lanczos.ts';
import { adjoint, product, stacked } from '../../../engine/linalg/sparse/algebra.ts';
import { laplacian } from '../../../engine/linalg/sparse/laplacian.ts';
import { ldl } from '../../../engine/linalg/sparse/ldl.ts';
import { leastSquaresSolver } from '../../../engine/methods/algebraic/least-squares.ts';
import { lsSchwarz } from '../../../engine/precond/algebraic/ls-schwarz.ts';
import { distance, randomMatrix, randomVector, relativeResidual } from '../../support/sparse.ts';

const seeded = { seed: 17, numRuns: 30 };
const size = fc.integer({ min: 1, max: 120 });

/** Of the 2D Laplacian, rising. */
const exactEigenvalues = (n: number) =>
  [...range(0, n * n)]
    .map(
      (k) =>
        4 -
        2 * Math.cos((Math.PI * (1 + (k % n))) / (n + 1)) -
        2 * Math.cos((Math.PI * (1 + Math.floor(k / n))) / (n + 1)),
    )
    .sort((a, b) => a - b);

describe('sparse matrices', () => {
  it('multiply and transpose as their actions do', () => {
    const property = fc.property(size, size, size, fc.constantFrom<1 | 2>(1, 2), (l, m, n, width) => {
      const [a, b] = [randomMatrix(l, m, 3, 0, width, l), randomMatrix(m, n, 3, 1, width, n)];
      const [x, y] = [randomVector(n * width), randomVector(l * width, 2)];
      expect(distance(product(a, b).times(x), a.times(b.times(x)))).toBeLessThan(1e-13);
      const [back] = mapped(a.applyAdjoint, [y], m * width);
      expect(distance(adjoint(a).times(y), back)).toBeLessThan(1e-13);
      expect(dot(back, b.times(x))).toBeCloseTo(dot(y, a.times(b.times(x))), 12);
    });
    fc.assert(property, seeded);
  });

  it('are factorised exactly, with the inertia and little fill', () => {
    const [matrix, b] = [laplacian([40, 40], 0.3), randomVector(1600)];
    const factors = ldl(matrix);
    expect(relativeResidual(matrix, mapped(factors.solve, [b])[0], b)).toBeLessThan(1e-9);
    expect(factors.negatives).toBe(exactEigenvalues(40).filter((value) => value < 0.3).length);
    expect(factors.entries).toBeLessThan(0.45 * 40 ** 3);
  });
});

describe('graphs', () => {
  it('are cut into even parts along short borders', () => {
    const graph = graphOf(laplacian([64, 64]));
    const parts = partition(graph, 16);
    const labels = labelsOf(parts, graph.size);
    const cut = labels.reduce(
      (sum, label, v) => sum + neighboursOf(graph, v).filter((u) => labels[u] !== label).length,
      0,
    );
    expect(cut / 2).toBeLessThan(1.25 * 6 * 64);
    for (const part of parts) expect(Math.abs(part.length / 256 - 1)).toBeLessThan(0.13);
  });

  it('of any kind are covered once, by domains that do not touch', () => {
    const property = fc.property(size, fc.nat(3), fc.integer({ min: 1, max: 9 }), (n, perRow, count) => {
      const graph = graphOf(randomMatrix(n, n, perRow, 1, 1, n));
      expect(joined(partition(graph, count)).sort()).toEqual(range(0, n));
      const { domains, separator } = dissect(graph, count);
      expect(joined([...domains, separator]).sort()).toEqual(range(0, n));
      const labels = labelsOf(domains, n);
      for (const v of joined(domains))
        for (const u of neighboursOf(graph, v)) expect([-1, labels[v]]).toContain(labels[u]);
    });
    fc.assert(property, seeded);
  });
});

describe('symmetric eigenvalues', () => {
  it('of a dense matrix are the exact ones', () => {
    const { values, vectors } = symmetricEigen(mapped(laplacian([7, 7]).apply, identityColumns(49)));
    expect(distance(values, exactEigenvalues(7))).toBeLessThan(1e-12);
    for (const [j, column] of gram(vectors, vectors).entries())
      expect(distance(column, identityColumns(49)[j])).toBeLessThan(1e-13);
  });

  it('by Lanczos include the double ones', () => {
    const { values } = largestEigenpairs(400, laplacian([20, 20]).apply, { count: 10, tolerance: 1e-8 });
    expect(distance(values, exactEigenvalues(20).reverse())).toBeLessThan(1e-9);
  });
});

describe('least squares', () => {
  const matrix = stacked(laplacian([24, 24]), randomMatrix(20, 576, 12));
  const [b, limits] = [randomVector(matrix.rows), { tolerance: 1e-10, maxIterations: 3000 }];
  const [exact] = mapped(ldl(product(adjoint(matrix), matrix)).solve, [adjoint(matrix).times(b)]);
  const plain = leastSquaresSolver(matrix).solve(b, limits);

  it('solve the normal equations, in far fewer steps under ls-schwarz', () => {
    const fit = leastSquaresSolver(matrix, lsSchwarz).solve(b, limits);
    for (const { solution } of [plain, fit]) expect(distance(solution, exact)).toBeLessThan(1e-5);
    expect(fit.iterations).toBeLessThan(plain.iterations / 8);
  });

  it('leave long rows out of the set-up, past the cap on memory', () => {
    const solver = leastSquaresSolver(matrix, (unit) => lsSchwarz(unit, { mostEntries: 15000 }));
    expect(solver.notes?.[0]).toMatch(/diagonal of 20 rows/);
    expect(distance(solver.solve(b, limits).solution, exact)).toBeLessThan(1e-5);
  });

  it('say when they stop short', () => {
    expect(leastSquaresSolver(matrix).solve(b, { ...limits, maxIterations: 5 }).converged).toBe(false);
  });
});
