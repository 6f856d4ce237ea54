import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  InputError,
  type Job,
  openHelmholtz,
  plan,
  solve,
  traveltimes,
  waveletSpectrum,
} from '../../../../app/index.ts';
import { writeNpy } from '../../../../models/formats/npy/write.ts';
import { blobJob, runInversion } from '../../../support/inversion.ts';
import { misfit, ONE_THREAD, scratch, survey } from '../../../support/jobs.ts';
import { exactReceivers, type FlatJob } from '../../../support/wavenumber-integration.ts';

const below = (top: number, value: number, above = 0) => ({
  layers: [
    { top: 0, value: above },
    { top, value },
  ],
});
const inVti = (thomsen: object = {}, changes: Partial<Job> = {}): Job => {
  const job = survey({ frequencies: [9], ...changes });
  return { ...job, model: { ...job.model, epsilon: below(210, 0.15), delta: below(210, 0.04), ...thomsen } };
};
const valuesOf = async (job: Job) => (await (await solve(job, ONE_THREAD)).receivers()).data;

test('epsilon and delta of zero give the bits of an isotropic job', async () => {
  expect(await valuesOf(inVti({ epsilon: 0, delta: below(210, 0) }))).toEqual(
    await valuesOf(survey({ frequencies: [9] })),
  );
});

test('the grid follows the slowest direction, and the layers the fastest', async () => {
  const gridOf = async (epsilon: number, delta: number) => {
    const job = survey({
      model: { vp: 2000, epsilon, delta },
      domain: { x: [0, 8000], z: [0, 4000] },
      boundaries: {},
      frequencies: [5],
    });
    return (await plan(job, ONE_THREAD)).grids[0];
  };
  const [plain, fast, slow, oblique] = [
    await gridOf(0, 0),
    await gridOf(0.6, 0.6),
    await gridOf(-0.1, -0.1),
    await gridOf(0, -0.1),
  ];
  expect(fast.spacing).toEqual(plain.spacing);
  expect(fast.unknowns).toBeGreaterThan(plain.unknowns);
  expect(slow.spacing.x / plain.spacing.x).toBeCloseTo(Math.sqrt(0.8), 6);
  expect(oblique.spacing.x / plain.spacing.x).toBeCloseTo(Math.sqrt((1 + Math.sqrt(0.8)) / 2), 6);
});

test.each<[string, Job, RegExp]>([
  ['no rock', inVti({ delta: below(300, -0.6) }), /model.delta is -0.6 near z = 400 m .* no rock has/],
  ['percent', inVti({ epsilon: 15 }), /model.epsilon is 15, .* in percent/],
  ['too far apart', inVti({ epsilon: below(210, 0.6), delta: -0.2 }), /near z = 355 m .* is 1.333/],
  ['second order', inVti({}, { grid: { scheme: 'second-order' } }), /second-order scheme is isotropic/],
  ["a paper's method", inVti({}, { solver: { method: 'madp' } }), /"madp" solves isotropic models only/],
  ['an assembled level', inVti({}, { solver: { method: 'deflation', coarsest: 'gemslr' } }), /solver.coarsest is for/],
  ['a radiating side', inVti({}, { boundaries: { xMax: 'sommerfeld' } }), /xMax face is "sommerfeld"/],
  [
    'iterations on the shear wave',
    inVti({}, { grid: { spacing: 5, accuracy: false }, solver: { method: 'deflation' } }),
    /shear wave of the anelliptic rock near z = 355 m/,
  ],
])('is refused, with the place where there is one: %s', async (_, job, message) => {
  const refusal = await solve(job, ONE_THREAD).catch((cause) => cause);
  expect(refusal).toBeInstanceOf(InputError);
  expect(refusal.message).toMatch(message);
});

test('workflows that know no anisotropy say so', async () => {
  for (const call of [traveltimes, openHelmholtz])
    await expect(call(inVti(), ONE_THREAD)).rejects.toThrow(/isotropic models only/);
});

test('a grid that carries the shear wave, and a level geophone in anisotropic rock, are warned of', async () => {
  const warningsOf = async (changes: Partial<Job>) => (await plan(inVti({}, changes), ONE_THREAD)).warnings.join();
  expect(await warningsOf({ grid: { spacing: 5, accuracy: false } })).toMatch(/too fine to suppress/);
  expect(await warningsOf({ receivers: [{ x: 300, z: 300, component: 'vx' }] })).toMatch(/1.04 times .* 1.25 times/);
  expect(
    await warningsOf({
      receivers: [
        { x: 300, z: 300, component: 'vz' },
        { x: 300, z: 190, component: 'vx' },
      ],
    }),
  ).toBe('');
});

test('a vertical geophone and a vertical force in VTI rock are derivatives of the exact field', async () => {
  const job = inVti(
    { epsilon: below(210, 0.1) },
    { sources: [{ x: 60, z: 250 }], receivers: [560, 700].map((x) => ({ x, z: 331 })) },
  ) as FlatJob;
  const slope = (key: 'sources' | 'receivers') => {
    const [up, down] = [-0.5, 0.5].map((by) =>
      exactReceivers({ ...job, [key]: job[key].map((at) => ({ ...at, z: at.z + by })) }),
    );
    return down.map((value, i) => value - up[i]);
  };
  const velocities = await valuesOf({ ...job, receivers: job.receivers.map((at) => ({ ...at, component: 'vz' })) });
  const inertia = 2 * Math.PI * 9 * 2200;
  expect(
    misfit(
      velocities.map((_, i) => inertia * (i % 2 ? velocities[i - 1] : -velocities[i + 1])),
      slope('receivers'),
    ),
  ).toBeLessThan(0.02);
  expect(
    misfit(await valuesOf({ ...job, sources: [{ ...job.sources[0], force: { z: 1 } }] }), slope('sources')),
  ).toBeLessThan(0.02);
});

test('the estimate sees what suppressing the shear wave costs, and keeping the wave avoids it', async () => {
  const slab = (value: number) => ({ layers: [...below(500, value).layers, { top: 2500, value: 0 }] });
  const job: FlatJob = {
    model: { vp: 2000, epsilon: slab(0.22), delta: slab(0.02) },
    ...{ domain: { x: [0, 4000], z: [0, 3000] }, frequencies: [6], sources: [{ x: 100, z: 50 }] },
    receivers: [3200, 3600, 4000].map((x) => ({ x, z: 2950 })),
  };
  const outcomeOf = async (shearWave: 'suppress' | 'keep') => {
    const run = await solve(
      { ...job, grid: { shearWave, pointsPerWavelength: 8, accuracy: 0.003 }, output: { wavefield: [] } },
      ONE_THREAD,
    );
    return { ...run.record, error: misfit((await run.receivers()).data, exactReceivers(job)) };
  };
  const [suppressed, kept] = [await outcomeOf('suppress'), await outcomeOf('keep')];
  const ratio = Number(suppressed.accuracy?.[0].estimate) / suppressed.error;
  expect(ratio).toBeGreaterThan(0.8);
  expect(ratio).toBeLessThan(2);
  expect(suppressed.warnings.join()).toMatch(/suppressing the spurious shear wave/);
  expect(kept.accuracy?.[0].estimate).toBeTypeOf('number');
  expect(kept.error).toBeLessThan(suppressed.error / 2);
});

test('a record over VTI rock is right at short offsets too, and says so where it cannot be', async () => {
  const flat = {
    model: { vp: below(200, 2200, 1500), epsilon: below(200, 0.15), delta: below(200, 0.04) },
    ...{ domain: { x: [0, 900], z: [0, 400] }, boundaries: { top: 'free' } },
    ...{ sources: [{ x: 50, z: 60 }], receivers: [300, 850].map((x) => ({ x, z: 100 })) },
  } satisfies Partial<FlatJob>;
  const wavelet = { type: 'ricker', peakFrequency: 4 } as const;
  const job: Job = { ...flat, wavelet, time: { length: 1.2 }, grid: { accuracy: false }, output: { wavefield: [] } };
  const run = await solve(job, ONE_THREAD);
  const { frequencies, damping, warnings } = run.record;
  const exact = exactReceivers({ ...flat, frequencies, damping });
  const spectrum = await waveletSpectrum(wavelet, frequencies, { damping });
  const fired = exact.map((_, i) => {
    const { re, im } = spectrum[i >> 2];
    return i % 2 ? re * exact[i] + im * exact[i - 1] : re * exact[i] - im * exact[i + 1];
  });
  expect(misfit((await run.receivers()).data, fired)).toBeLessThan(0.01);
  expect(warnings).toEqual([]);
  expect((await plan({ ...job, sources: [{ x: 50, z: 260 }] }, ONE_THREAD)).warnings.join()).toMatch(
    /must stay coarse/,
  );
});

test('files of epsilon and delta may hold zeros, negative values, percent and gaps', async () => {
  const dir = scratch();
  const column = (value: number) => Float32Array.from({ length: 9 * 26 }, (_, i) => (i < 9 * 11 ? 0 : value));
  const placed = { spacing: { x: 100, z: 20 } };
  await writeNpy(join(dir, 'percent.npy'), { shape: [26, 9], values: column(15) });
  writeFileSync(join(dir, 'delta.bin'), column(-0.04).fill(-999.25, 9 * 20, 9 * 20 + 3));
  const epsilon = { file: join(dir, 'percent.npy'), ...placed };
  const delta = { file: join(dir, 'delta.bin'), shape: { x: 9, z: 26 }, order: 'xz', ...placed };
  await expect(valuesOf(inVti({ epsilon, delta }))).rejects.toThrow(/model.delta is -999.3 near x = 25 m, z = 400 m/);
  const fromFiles = await valuesOf(inVti({ epsilon, delta: { ...delta, fill: 'nearest' } }));
  expect(misfit(fromFiles, await valuesOf(inVti({ delta: below(210, -0.04) })))).toBeLessThan(1e-3);
});

test.each([-999.25, 1.234567, 99.999])('the marker %d is named so that "noData" finds it', async (marker) => {
  const file = join(scratch(), 'delta.npy');
  await writeNpy(file, { shape: [26, 9], values: new Float32Array(9 * 26).fill(0.04).fill(marker, 100, 102) });
  const delta = { file, spacing: { x: 100, z: 20 }, units: '1' };
  await expect(plan(inVti({ delta }), ONE_THREAD)).rejects.toThrow(`"noData": ${marker} and`);
  const { grids } = await plan(inVti({ delta: { ...delta, noData: marker, fill: 'nearest' } }), ONE_THREAD);
  expect(grids).toHaveLength(1);
});

test('the plan says that anisotropic rock under a surface is not inverted in 3D', async () => {
  const { inversion, warnings } = await plan(
    {
      model: { vp: 3000, epsilon: 0.1, surface: { builtin: 'valley' } },
      boundaries: { top: 'free' },
      frequencies: [2],
      grid: { accuracy: false },
      sources: [{ x: 500, y: 2000, belowSurface: 200 }],
      receivers: [{ x: 4500, y: 2000, belowSurface: 200 }],
      inversion: { spacing: 500 },
    },
    ONE_THREAD,
  );
  expect(inversion).toBeUndefined();
  expect(warnings.join()).toMatch(/invert would refuse this job. In 3D under model.surface/);
});

test('a run is not resumed with other anisotropy', async () => {
  const out = join(scratch(), 'run');
  await solve(inVti(), { ...ONE_THREAD, out });
  await expect(solve(inVti({ delta: below(210, 0.05) }), { ...ONE_THREAD, out })).rejects.toThrow(/model/);
});

test('an inversion for vp holds epsilon and delta', async () => {
  const jobWith = (anomaly: number): Job => {
    const job = blobJob({ iterations: 3 }, anomaly);
    return { ...job, frequencies: [9], model: { ...job.model, epsilon: below(87.5, 0.12), delta: below(87.5, 0.05) } };
  };
  const observed = await (await solve(jobWith(200), ONE_THREAD)).receivers();
  const { record } = await runInversion(jobWith(0), { observed });
  expect(record.steps.at(-1)?.misfit).toBeLessThan(0.3 * record.steps[0].misfit);
});
