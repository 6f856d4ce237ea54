import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { exportMatrix, type Job, linsolve, openHelmholtz, rankMethods, solve } from '../../../app/index.ts';
import { openMatrix } from '../../../app/workflows/matrices/inputs.ts';
import { range } from '../../../engine/linalg/indices.ts';
import { scaled, submatrix } from '../../../engine/linalg/sparse/algebra.ts';
import { laplacian } from '../../../engine/linalg/sparse/laplacian.ts';
import { frobeniusNorm } from '../../../engine/linalg/sparse/properties.ts';
import { writeMatrixMarket } from '../../../models/formats/matrix-market/write.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { helmwave, misfit, ONE_THREAD, scratch } from '../../support/jobs.ts';
import { needShared, sharedPath } from '../../support/shared.ts';
import { distance, randomMatrix, randomVector, relativeResidual } from '../../support/sparse.ts';

function file(header: string, ...lines: string[]) {
  const path = join(scratch(), 'a.mtx');
  writeFileSync(path, [`%%MatrixMarket ${header}`, ...lines].join('\n'));
  return path;
}

async function dense(path: string) {
  const matrix = await openMatrix(path);
  const entry = (k: number) => (k < 0 ? '0' : `${matrix.re[k]}${matrix.im?.[k] ? `,${matrix.im[k]}` : ''}`);
  const row = (i: number) => Array.from({ length: matrix.columns }, (_, j) => entry(matrix.find(i, j))).join(' ');
  return Array.from({ length: matrix.rows }, (_, i) => row(i)).join('; ');
}

describe('Matrix Market', () => {
  it.each([
    ['matrix coordinate real general', ['2 3 3', '1 3 1.5D1', '% note', '2 1 1', '2 1 .5'], '0 0 15; 1.5 0 0'],
    ['MATRIX Coordinate Pattern Symmetric', ['2 2 2', '1 2', '2 2'], '0 1; 1 1'],
    ['matrix coordinate complex symmetric', ['2 2 1', '2 1 1 2'], '0 1,2; 1,2 0'],
    ['matrix coordinate complex skew-symmetric', ['2 2 1', '2 1 1 2'], '0 -1,-2; 1,2 0'],
    ['matrix array complex hermitian', ['2 2', '1 0', '2 3', '4 0'], '1 2,-3; 2,3 4'],
    ['matrix array real skew-symmetric', ['3 3', '1 2', '3'], '0 -1 -2; 1 0 -3; 2 3 0'],
    ['matrix array integer general', ['2 2', '1', '2', '3', '4'], '1 3; 2 4'],
    ['vector coordinate double general', ['2 1', '2 7'], '0; 7'],
  ])('reads %s', async (header, lines, expected) => expect(await dense(file(header, ...lines))).toBe(expected));

  it.each([
    ['matrix coordinate real general', ['2 2 2', '1 1 1'], /ends after 1 of its 2/],
    ['matrix coordinate real general', ['2 2 1', '1 1 1', '2 2 1'], /Line 4 .* goes past/],
    ['matrix coordinate real general', ['2 2 1', '0 1 1'], /Count both from 1/],
    ['matrix coordinate real general', ['2 2 1', '1 1 nan'], /no finite number/],
    ['matrix coordinate real general', ['2 2 1', '1 1 1 1'], /holds 4 numbers/],
    ['matrix coordinate real general', ['2 2 99999999'], /more than the file holds/],
    ['matrix coordinate real general', ['9999999999 2 1', '1 1 1'], /smaller matrix/],
    ['matrix coordinate real symmetric', ['2 2 2', '1 2 1', '2 1 1'], /mirror image/],
    ['matrix coordinate real skew-symmetric', ['2 2 1', '1 1 1'], /diagonal entry/],
    ['matrix coordinate quaternion general', ['1 1 0'], /its field/],
  ])('refuses a faulty %s file: %j', (header, lines, message) =>
    expect(openMatrix(file(header, ...lines))).rejects.toThrow(message),
  );

  it('reads public files as SciPy does', async (context) => {
    needShared(context);
    const { files } = JSON.parse(readFileSync(sharedPath('data', 'matrices', 'manifest.json'), 'utf8'));
    for (const { file: name, bytes, size, nnz, frobenius, weighted_sum } of files) {
      if (bytes > 50_000) continue;
      const matrix = await openMatrix(sharedPath('data', 'matrices', name));
      const sums = [matrix.re, matrix.im ?? []].map((part) => {
        let sum = 0;
        for (let i = 0; i < matrix.rows; i++) {
          for (let k = matrix.start[i]; k < matrix.start[i + 1]; k++)
            sum += (i + 1) ** 2 * (matrix.index[k] + 1) * (part[k] ?? 0);
        }
        return sum;
      });
      expect([matrix.rows, matrix.columns, matrix.entries], name).toEqual([...size, nnz]);
      expect(frobeniusNorm(matrix) / frobenius, name).toBeCloseTo(1, 10);
      expect(distance(sums, [weighted_sum, 0].flat()) / Math.hypot(...sums), name).toBeLessThan(1e-8);
    }
  });
});

describe('linsolve', () => {
  const entries = { shape: [2, 2], row: [0, 0, 1, 1], column: [0, 1, 0, 1], re: [2, 1, 1, 3] } as const;

  it('gives a column for each right-hand side, complex if either input is, at any scale', async () => {
    const rhs = { shape: [2, 2], complex: true, values: [2, 1, 3, 0, 1, 3, 4, 0] };
    const real = await linsolve(entries, { rhs });
    expect(distance(real.solution?.values ?? [], [1, 0, 1, 0, 0, 1, 1, 0])).toBeLessThan(1e-9);
    const turned = await linsolve({ ...entries, re: [0, 0, 0, 0], im: entries.re }, { rhs });
    expect(distance(turned.solution?.values ?? [], [0, -1, 0, -1, 1, 0, 0, -1])).toBeLessThan(1e-9);
    const tiny = await linsolve(
      { ...entries, re: entries.re.map((value) => value * 1e-200), im: [0, 0, 0, 0] },
      { method: 'ic' },
    );
    expect(tiny.solution).toMatchObject({ shape: [2], complex: true });
    expect(distance(tiny.solution?.values.map((value) => value * 1e-200) ?? [], [0.4, 0, 0.2, 0])).toBeLessThan(1e-9);
  });

  it.each([
    [{ ...entries, re: [2, 1, 0.5, 3] }, 'mflr', /mflr does not suit.*symmetric.*Try/],
    [{ ...entries, re: [1, 2, 2, 1] }, 'nystrom-schur', /not positive definite/],
    [{ ...entries, re: [0, 1, 1, 0] }, 'jacobi', /row 1 has a zero/],
    [{ ...entries, re: [1, 1, 0, 0] }, 'ilu', /row 2 is empty/],
    [entries, 'ilu:rank=3', /not a setting of ilu/],
    [entries, 'gemslr:rank=-1', /rank/],
    [entries, 'schur-cheb', /resonances/],
  ])('says why it cannot run: %#', (matrix, method, message) =>
    expect(linsolve(matrix, { method })).rejects.toThrow(message),
  );

  it.each([1, 2] as const)('solves equations of width %i in any order and at any scale', async (width) => {
    for (const seed of [1, 2, 3]) {
      const path = join(scratch(), 'a.mtx');
      const sizes = randomVector(300, seed);
      const order = range(0, 300).sort((i, j) => sizes[i] - sizes[j]);
      const units = randomVector(300, seed + 3).map((value) => 1e4 ** value);
      const matrix = submatrix(scaled(randomMatrix(300, 300, 4, 2, width, seed), units), order, range(0, 300));
      await writeMatrixMarket(path, matrix);
      const ones = new Float64Array(300 * width).map((_, i) => Number(i % width === 0));
      for (const [method, maxIterations] of [
        ['auto', 2],
        ['ilu', 20],
      ] as const) {
        const { solution } = await linsolve(path, { method, maxIterations });
        expect(relativeResidual(matrix, solution?.values ?? ones, ones), method).toBeLessThan(1e-8);
      }
    }
  });

  it('says so where two rows have only one unknown between them', () =>
    expect(linsolve({ shape: [3, 3], row: [0, 1, 2, 2], column: [0, 0, 1, 2], re: [1, 2, 3, 4] })).rejects.toThrow(
      /singular, since no order/,
    ));

  it('shows no solution where there is none', async () => {
    const rhs = { shape: [2], complex: false, values: [1, 2] };
    expect(await linsolve({ ...entries, re: [1, 1, 1, 1] }, { rhs })).toMatchObject({
      converged: false,
      solution: null,
    });
  });

  it.for(['lsqr', 'ls-schwarz', 'ls-schwarz:form=deflated'])('fits well1033 by %s', async (method, context) => {
    needShared(context);
    const [matrix, rhs] = ['well1033', 'well1033_b'].map((name) => sharedPath('data', 'matrices', `${name}.mtx.gz`));
    expect((await linsolve(matrix, { rhs, method })).residual * 6597.792154296953).toBeCloseTo(0.75215787, 7);
  });

  it('as a command finds symmetry under a general header, and writes nothing on a miss', async () => {
    const [dir, matrix] = [scratch(), laplacian([12, 12])];
    const [path, out] = [join(dir, 'a.mtx'), join(dir, 'x.npy')];
    await writeMatrixMarket(path, matrix);
    const missed = await helmwave('linsolve', path, '--method', 'jacobi', '--max-iterations', '3', '--out', out);
    expect([missed.status, existsSync(out)]).toEqual([3, false]);
    const done = await helmwave('linsolve', path, '--method', 'amg-qr', '--out', out, '--json');
    expect(JSON.parse(done.stdout)).toMatchObject({ krylov: 'cg', converged: true });
    expect(
      relativeResidual(matrix, (await readNpy(out)).values as Float64Array, new Float64Array(144).fill(1)),
    ).toBeLessThan(1e-8);
    const compared = await helmwave('compare', path, '--methods', 'jacobi,ic,lsc', '--out', dir);
    expect(compared.stdout).toMatch(/^2 +(ic|jacobi) .*Left out: lsc/ms);
  });

  it('ranks methods by total time, and those that miss last', async () => {
    const path = join(scratch(), 'a.mtx');
    await writeMatrixMarket(path, laplacian([12, 12]));
    const { methods } = await rankMethods(path, { methods: ['jacobi', 'mflr,direct'], maxIterations: 15 });
    expect(methods.map(({ converged }) => converged)).toEqual([true, true, false]);
    expect(methods[0].totalSeconds).toBeLessThanOrEqual(methods[1].totalSeconds);
  });
});

describe("a job's system", () => {
  const job: Job = {
    model: {
      vp: {
        layers: [
          { top: 0, value: 1500 },
          { top: 300, value: 2200 },
        ],
      },
    },
    domain: { x: [0, 900], z: [0, 600] },
    frequencies: [7],
    sources: [{ x: 210, z: 110 }],
    receivers: [
      { x: 700, z: 400 },
      { x: 500, z: 90 },
    ],
    solver: { method: 'direct', precision: 'double', tolerance: 1e-9 },
  };

  it('is exported, and solved from the files as the engine solves it', async () => {
    const dir = scratch();
    const [out, rhs] = [join(dir, 'a.mtx'), join(dir, 'b.mtx')];
    await exportMatrix(job, { out, rhs, ...ONE_THREAD });
    const helmholtz = await openHelmholtz(job, ONE_THREAD);
    const own = await helmholtz.solve(await helmholtz.source(0)).finally(helmholtz.close);
    const { solution } = await linsolve(out, { rhs, method: 'gemslr' });
    expect(misfit(solution?.values ?? [], own.values)).toBeLessThan(1e-6);
  });

  const methods = [
    ['gemslr', 'pml'],
    ['mclr', 'pml'],
    ['schur-ilu', 'pml'],
    ['lowrank-update', 'pml'],
    ['ddlr1', 'rigid'],
  ] as const;

  it.each(methods)('is solved by %s as by the direct solver', async (method, kind) => {
    const own = { ...job, boundaries: { default: kind, top: 'free' } } as const;
    const [direct, run] = [
      await solve(own, ONE_THREAD),
      await solve({ ...own, solver: { ...job.solver, method } }, ONE_THREAD),
    ];
    expect(misfit((await run.receivers()).data, (await direct.receivers()).data)).toBeLessThan(1e-6);
  });

  it.each(methods)('is solved with %s on the coarsest level, and no fallback', async (coarsest, kind) => {
    const grid = { pointsPerWavelength: 10, accuracy: false } as const;
    const own = { ...job, grid, boundaries: { default: kind, top: 'free' } } as const;
    const runWith = (more: Job['solver']) => solve({ ...own, solver: { ...job.solver, ...more } }, ONE_THREAD);
    const deflation = { method: 'deflation', levels: 2 } as const;
    const [plain, run] = [await runWith(deflation), await runWith({ ...deflation, coarsest, drop: 0.001 })];
    expect(run.record.solves[0]).toMatchObject({ converged: true, levels: 2, notes: [] });
    expect(run.record.solves[0].residual).not.toBe(plain.record.solves[0].residual);
    expect(misfit((await run.receivers()).data, (await plain.receivers()).data)).toBeLessThan(1e-6);
  });

  it.each([
    [{ method: 'ddlr1' }, /real symmetric.*solver.method/],
    [{ method: 'deflation', coarsest: 'ddlr1' }, /real symmetric.*solver.coarsest/],
    [{ coarsest: 'gemslr' }, /"deflation"/],
    [{ method: 'deflation', coarsest: 'schur-ilu', rank: 3 }, /rank/],
  ] as const)('is refused with the solver %j', (solver, message) =>
    expect(solve({ ...job, solver })).rejects.toThrow(message),
  );
});
