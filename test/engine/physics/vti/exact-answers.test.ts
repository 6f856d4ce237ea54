// Whole jobs in VTI rock, against answers that owe nothing to the scheme.
import { expect, test } from 'vitest';
import { type Job, solve } from '../../../../app/index.ts';
import { complex, hankel0 } from '../../../support/complex.ts';
import { relativeError, scatter } from '../../../support/engine.ts';
import { exactReceivers, type FlatJob } from '../../../support/wavenumber-integration.ts';

async function receiversOf(job: FlatJob | Job, options: Parameters<typeof solve>[1] = { threads: 1 }) {
  const run = await solve({ ...job, output: { wavefield: [] } } as Job, options);
  expect(run.record.solves.every(({ converged, notes }) => converged && !notes?.length)).toBe(true);
  return { values: (await run.receivers()).data, record: run.record };
}

test.each([
  [2, 0.25, 'direct'],
  [2, -0.15, 'deflation'],
  [3, 0.25, 'deflation'],
] as const)(
  'a source in elliptic rock gives the stretched isotropic field: %iD, %f, %s',
  async (dimensions, epsilon, method) => {
    const [vp, frequency, stretch] = [2000, 5, Math.sqrt(1 + 2 * epsilon)];
    const domain = { x: [0, 2000], y: dimensions === 3 ? [0, 700] : undefined, z: [0, 1200] } as const;
    const source = { x: 517, y: dimensions === 3 ? 290 : 0, z: 433 };
    const points = scatter(domain, source, 350);
    const exact = points.flatMap(({ x, y, z }) => {
      const distance = Math.hypot((x - source.x) / stretch, (y - source.y) / stretch, z - source.z);
      const phase = (2 * Math.PI * frequency * distance) / vp;
      if (dimensions === 3)
        return [Math.cos(phase), Math.sin(phase)].map((part) => part / (4 * Math.PI * distance * stretch ** 2));
      const { re, im } = hankel0(complex(phase), 1);
      return [-im / (4 * stretch), re / (4 * stretch)];
    });
    const placed = ({ x, y, z }: typeof source) => (dimensions === 3 ? { x, y, z } : { x, z });
    const { values } = await receiversOf({
      model: { vp, epsilon, delta: epsilon },
      ...{
        domain: JSON.parse(JSON.stringify(domain)),
        frequencies: [frequency],
        sources: [placed(source)],
        receivers: points.map(placed),
      },
      ...{ grid: { pointsPerWavelength: 6, accuracy: false }, solver: { method } },
    });
    expect(relativeError(values, exact)).toBeLessThan(0.004);
  },
);

const layers = (values: number[]) => ({ layers: [0, 312, 777].map((top, i) => ({ top, value: values[i] })) });
const [vp, density, q, epsilon, delta] = [
  [1500, 1900, 2600],
  [1000, 1900, 2300],
  [1000, 60, 150],
  [0, 0.15, 0.12],
  [0, 0.03, -0.01],
].map(layers);
const spread = (length: number, y?: number) =>
  [130, 305].flatMap((z) => Array.from({ length: 10 }, (_, i) => ({ x: length - (i * (length - 600)) / 9, y, z })));
const section: FlatJob = {
  model: { vp, density, q, epsilon, delta },
  domain: { x: [0, 4000], z: [0, 1100] },
  boundaries: { top: 'free' },
  frequencies: [5],
  sources: [{ x: 203, z: 41 }],
  receivers: spread(4000),
};
const volume: FlatJob = {
  ...section,
  domain: { x: [0, 1500], y: [0, 400], z: [0, 1100] },
  sources: [{ x: 203, y: 140, z: 41 }],
  receivers: spread(1500, 290),
};

test.each<[string, FlatJob, Partial<Job>?]>([
  ['2D', section, { solver: { method: 'direct' } }],
  ['2D, iterated', section, { solver: { method: 'deflation' } }],
  ['2D, damped, with delta above epsilon', { ...section, model: { vp, epsilon: delta, delta: epsilon }, damping: 2 }],
  ['2D, with the shear wave kept', section, { grid: { shearWave: 'keep' } }],
  ['3D', volume],
])('flat VTI layers are solved to one percent: %s', async (_name, job, settings) => {
  const { values } = await receiversOf({ ...job, ...settings } as Job);
  expect(relativeError(values, exactReceivers(job))).toBeLessThan(0.01);
  expect(
    relativeError(values, exactReceivers({ ...job, model: { ...job.model, epsilon: 0, delta: 0 } })),
  ).toBeGreaterThan(0.1);
});

test('any number of threads gives the same bits, and the back ends agree', async () => {
  const job = {
    ...volume,
    domain: { ...volume.domain, x: [0, 700], y: [0, 2500] },
    receivers: spread(700, 290),
    grid: { accuracy: false },
  } as Job;
  const [one, two, portable] = [
    await receiversOf(job),
    await receiversOf(job, { threads: 2 }),
    await receiversOf(job, { threads: 2, backend: 'wasm' }),
  ];
  expect(two.values).toEqual(one.values);
  expect(relativeError(portable.values, one.values)).toBeLessThan(1e-3);
});

test('the direct solver takes the wide stencil in 3D', async () => {
  const job = {
    ...volume,
    domain: { x: [0, 700], y: [0, 400], z: [0, 900] },
    boundaries: { default: 'rigid', top: 'free' },
    receivers: spread(700, 290),
    grid: { spacing: 50, accuracy: false },
  } as Job;
  const [direct, iterated] = [
    await receiversOf({ ...job, solver: { method: 'direct', precision: 'double', tolerance: 1e-9 } }),
    await receiversOf({ ...job, solver: { method: 'deflation', tolerance: 1e-5, restart: 30 } }),
  ];
  expect(direct.record.solves[0].iterations).toBe(1);
  expect(relativeError(direct.values, iterated.values)).toBeLessThan(1e-3);
});

test('a level wave crosses a vertical contact with its horizontal stress continuous', async () => {
  const rocks = [
    { vp: 1800, density: 1500, epsilon: 0.05, delta: 0.1 },
    { vp: 2300, density: 2100, epsilon: 0.2, delta: 0.03 },
  ];
  const sides = (name: keyof (typeof rocks)[0]) => ({
    values: Float64Array.from({ length: 4 }, (_, i) => rocks[i % 2][name]),
    ...{ shape: { x: 2, z: 2 }, spacing: { x: 2434, z: 100 } },
  });
  const [contact, source, depth, frequency] = [1217, 300, 100, 5];
  const offsets = [1900, 2050, 2200, 2400];
  // Between rigid faces so close, only the wave that does not vary with depth gets far.
  const { values } = await receiversOf({
    model: {
      vp: { ...sides('vp'), units: 'm/s' },
      density: sides('density'),
      epsilon: sides('epsilon'),
      delta: sides('delta'),
    },
    ...{
      boundaries: { top: 'rigid', bottom: 'rigid' },
      frequencies: [frequency],
      grid: { spacing: 25, accuracy: false },
    },
    ...{ sources: [{ x: source, z: 50 }], receivers: offsets.map((x) => ({ x, z: 50 })) },
  });
  const [near, far] = rocks.map(({ vp, density, epsilon, delta }) => {
    const speed = vp * Math.sqrt(1 + 2 * epsilon);
    return {
      k: (2 * Math.PI * frequency) / speed,
      impedance: density * speed,
      share: Math.sqrt(1 + 2 * delta) / (1 + 2 * epsilon),
    };
  });
  const size = (near.share * far.share * far.impedance) / (near.impedance + far.impedance) / (near.k * depth);
  const exact = offsets.flatMap((x) => {
    const phase = near.k * (contact - source) + far.k * (x - contact);
    return [-size * Math.sin(phase), size * Math.cos(phase)];
  });
  expect(relativeError(values, exact)).toBeLessThan(0.01);
});
