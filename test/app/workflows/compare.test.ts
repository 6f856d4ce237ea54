import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { type Job, plan, solve } from '../../../app/index.ts';
import { compare } from '../../../app/workflows/compare/compare.ts';
import { PRESETS, parseContenders } from '../../../app/workflows/compare/contenders.ts';
import { problemSubject } from '../../../app/workflows/compare/subject.ts';
import { InputError } from '../../../engine/errors.ts';
import { generatedProperty } from '../../../models/generated/generated-model.ts';
import { BUILTIN_MODELS } from '../../../models/generated/index.ts';
import { MODEL_PROBLEMS } from '../../../models/problems/catalogue.ts';
import { helmwave, misfit, ONE_THREAD, receiversIn, recordIn, saveJob, scratch } from '../../support/jobs.ts';

const section: Job = {
  model: {
    vp: {
      layers: [
        { top: 0, value: 1500 },
        { top: 310, value: 2200 },
      ],
    },
  },
  domain: { x: [0, 800], z: [0, 600] },
  boundaries: { default: 'sommerfeld', top: 'free' },
  frequencies: [4, 6],
  grid: { scheme: 'second-order', spacing: 12.5 },
  solver: { tolerance: 1e-8, precision: 'double' },
  sources: [{ x: 410, z: 55 }],
  output: { wavefield: [] },
};

test('compare gives a table, a record and a plot, and replaces nothing unasked', async () => {
  const out = join(scratch(), 'compared');
  const args = ['compare', saveJob(section), '--out', out, '--threads', '1'];
  const { status, stdout } = await helmwave(...args);
  expect(status).toBe(0);
  expect(stdout).toMatch(/^6 Hz, source 0.*\n\nmethod +unknowns +iterations +applications/);
  const { methods, reference } = JSON.parse(readFileSync(join(out, 'comparison.json'), 'utf8'));
  expect(methods.map(({ name }: { name: string }) => name)).toEqual([
    'deflation',
    'madp',
    'cslp',
    'polynomial',
    'direct',
  ]);
  expect(reference).toBe('deflation');
  for (const method of methods.slice(1)) {
    expect(method.difference).toBeGreaterThan(0);
    expect(method.difference).toBeLessThan(1e-5);
    expect(method.operatorApplications).toBeGreaterThanOrEqual(method.iterations);
  }
  expect(readFileSync(join(out, 'convergence.png')).subarray(1, 4).toString()).toBe('PNG');
  expect(await helmwave(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining('--overwrite') });
});

test('a method that misses its tolerance is marked, is not the reference, and sets the exit status', async () => {
  const methods = 'cslp:maxIterations=2,madp';
  const { status, stdout } = await helmwave(
    'compare',
    '--problem',
    'closed-off-2d',
    '--wavenumber',
    '10',
    '--methods',
    methods,
    '--out',
    scratch(),
    '--json',
  );
  expect(status).toBe(3);
  expect(JSON.parse(stdout)).toMatchObject({
    reference: 'madp',
    methods: [{ converged: false, difference: null }, { converged: true }],
  });
});

test('an unsound method stops a comparison before anything runs', async () => {
  const out = join(scratch(), 'none');
  const ended = await helmwave('compare', saveJob(section), '--methods', 'cslp,madp:krylov=bicgstab', '--out', out);
  expect(ended).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/^[^\n]*varies[^\n]*\n$/) });
  expect(existsSync(out)).toBe(false);
});

test.each(Object.keys(MODEL_PROBLEMS))('%s is solved when small, and refused at once when huge', async (name) => {
  const key = MODEL_PROBLEMS[name].takes ?? 'wavenumber';
  expect(() => problemSubject(name, { [key]: 1e6 })).toThrow(/too many for this machine/);
  const { methods } = await compare(problemSubject(name, { [key]: 3 }), { methods: ['madp'], ...ONE_THREAD });
  expect(methods[0].converged).toBe(true);
});

test.each(['three-layers', 'wedge-3d'] as const)('the built-in %s is the model problem, in metres', async (name) => {
  const box = { start: { x: 60, y: 0, z: 100 }, shape: { x: 1, y: 193, z: 1 } };
  const inMetres = await generatedProperty(BUILTIN_MODELS[name], 'vp').read(box);
  const relative = await MODEL_PROBLEMS[name].create(1, 192).vp.read(box);
  expect([...new Set(inMetres)]).toEqual([2500, 3000, 2000]);
  expect(
    misfit(
      inMetres,
      relative.map((value) => 3000 * value),
    ),
  ).toBeLessThan(1e-6);
});

test('on different grids the difference falls at second order', async () => {
  const methods = ['direct:scheme=compact:pointsPerWavelength=80', 'madp:spacing=0.0625', 'madp:spacing=0.03125'];
  const compared = await compare(problemSubject('constant-2d', { wavenumber: 10 }), { methods, ...ONE_THREAD });
  const [, coarse, fine] = compared.methods.map(({ difference }) => difference ?? Number.NaN);
  expect(coarse / fine).toBeGreaterThan(3);
  expect(coarse / fine).toBeLessThan(5);
});

test('methods are named with settings of the solver and the grid, and any other text is refused', () => {
  expect(
    parseContenders(['madp:levels=3:levelTolerances=[0.2,null]:spacing=5, cslp:krylov=cg:subdomains={"x":2,"z":3}']),
  ).toMatchObject([
    { solver: { method: 'madp', levels: 3, levelTolerances: [0.2, null] }, grid: { spacing: 5 } },
    { solver: { method: 'cslp', subdomains: { x: 2, z: 3 } }, grid: {} },
  ]);
  const pieces = fc.constantFrom(
    ...Object.keys(PRESETS),
    ':',
    ',',
    '=',
    '[',
    '}',
    'levels',
    '2',
    '-1',
    'constructor',
    ' ',
    'null',
  );
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 7 }), (parts) => {
      try {
        expect(parseContenders([parts.join('')])[0].solver.method).toBeDefined();
      } catch (cause) {
        expect(cause).toBeInstanceOf(InputError);
      }
    }),
    { seed: 5, numRuns: 500 },
  );
});

test('grid.dirichlet is the pressure on and beside a free face, whatever the survey', async () => {
  const receivers = [
    { x: 100, z: 0 },
    { x: 333, z: 0.01 },
  ];
  const sources = [100, 300, 500].map((x) => ({ x, z: 400 }));
  const out = scratch();
  await solve(
    { ...section, frequencies: [4], grid: { ...section.grid, dirichlet: 7 }, sources, receivers },
    { out, ...ONE_THREAD },
  );
  expect(
    misfit(
      receiversIn(out),
      sources.flatMap(() => [7, 0, 7, 0]),
    ),
  ).toBeLessThan(1e-3);
});

test('under a memory limit auto moves to leaner methods, which give the same field, before it refuses', async () => {
  const volume: Job = {
    ...{ model: section.model, domain: { x: [0, 2400], y: [0, 2400], z: [0, 1200] }, frequencies: [5] },
    ...{ sources: [{ x: 900, y: 1000, z: 100 }], receivers: [{ x: 2000, y: 300, z: 700 }], output: { wavefield: [] } },
  };
  const seen = [];
  let maxMemory = 2 ** 33;
  for (;;) {
    // Without the estimate, whose own solves are in the peak and give way first.
    const job: Job = { ...volume, grid: { accuracy: false }, solver: { maxMemory, tolerance: 1e-5 } };
    const { fits, peakMemoryBytes, grids } = await plan(job, ONE_THREAD);
    if (!fits) break;
    const out = scratch();
    await solve(job, { out, ...ONE_THREAD });
    expect(recordIn(out).solves[0].converged).toBe(true);
    seen.push({ method: grids[0].method, values: receiversIn(out) });
    maxMemory = peakMemoryBytes - 2 ** 18;
  }
  expect(seen.map(({ method }) => method)).toEqual(['deflation', 'lean', 'leanest']);
  for (const { values } of seen) expect(misfit(values, seen[0].values)).toBeLessThan(1e-3);
});
