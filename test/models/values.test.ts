import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { gathersToFrequencies, inspectFile, plan } from '../../app/index.ts';
import { openModel } from '../../app/jobs/problem/open-model.ts';
import { expandPoints } from '../../app/jobs/problem/points.ts';
import { holdsRecords } from '../../models/records/open.ts';
import {
  count,
  density,
  flat,
  mat,
  matrix,
  NX,
  NZ,
  netcdf,
  npy,
  rock,
  rowsOf,
  rsf,
  segy,
  table,
  times,
  upsideDown,
} from '../support/earth-files.ts';
import { largestDifference, load, refusal, scratch } from '../support/model-files.ts';

const { put } = scratch();
const open = (content, layout = {}, quantity = undefined) =>
  load(put('model', content), { spacing: 25, ...layout }, quantity);
const job = (model, more = {}) => ({
  model,
  frequencies: [8],
  sources: [{ x: 50, z: 25 }],
  grid: { accuracy: false },
  ...more,
});
const WRITERS = {
  NPY: (value) => npy(flat(value)),
  'SEG-Y': (value) => segy(value),
  RSF: (value) => rsf(value, 'd1=25 d2=25'),
  NetCDF: (value) => netcdf(value, {}, {}, { name: 'data' }),
  text: (value) => matrix(rowsOf(value)),
};

test.for([
  ['NetCDF', netcdf(rock, {}, {}, { name: 'Vsv' }), 'vp', /shear/],
  ['NetCDF by its long name', netcdf(rock, {}, {}, { name: 'v', long_name: 'Shear wave velocity' }), 'vp', /shear/],
  ['a table', table('x z vs', rock), 'vp', /shear/],
  ['MATLAB', mat({ vel_s: [NX, NZ, flat(rock)] }), 'vp', /shear/],
  ['SEG-Y', segy(rock, { text: ['S-WAVE VELOCITY MODEL'] }), 'vp', /shear/],
  ['RSF', rsf(rock, 'label="Vs"'), 'vp', /shear/],
  ['a table of density', table('x z rho', density), 'vp', /holds density/],
  ['NetCDF of velocity', netcdf(rock), 'density', /holds P-wave velocity/],
  ['a table of Qs', table('x z Qs', times(rock, 0.05)), 'q', /shear/],
] as const)('another quantity in %s is refused, until the job insists', async ([, content, quantity, message]) => {
  expect(await refusal(open(content, {}, quantity))).toMatch(message);
  expect((await open(content, { checkLayout: false }, quantity)).values.length).toBe(NX * NZ);
});

test.for([
  ['SLOW_LEN', (v) => 0.5 / v],
  ['VELOCITY', (v) => v],
  ['SLOW2', (v) => v ** -2],
] as const)('a NonLinLoc grid of %s is read from either of its files', async ([type, stored]) => {
  const header = put('a.P.mod.hdr', `${NX} 1 ${NZ}  0 0 -1  0.5 0.5 0.5 ${type} FLOAT\nTRANSFORM NONE\n`);
  for (const file of [
    put(
      'a.P.mod.buf',
      flat((z, x) => stored(rock(x, z) / 1000), NZ, NX),
    ),
    header,
  ]) {
    const found = await load(file);
    expect(largestDifference(found.values, flat(rock))).toBeLessThan(0.01);
    expect([found.spacing.x, found.origin.z, found.warnings]).toEqual([500, -1000, []]);
  }
});

test.for([
  ['a title', (text) => `Model 3 of 2024\n\n${text}`],
  ['decimal commas', (text) => text.replaceAll('.', ',')],
  ['tabs and small letters', (text) => text.toLowerCase().replaceAll(' ', '\t')],
] as const)('a NonLinLoc header may have %s', async ([, retyped]) => {
  put('b.P.mod.hdr', retyped(`${NX} 1 ${NZ} 0.0 0.0 -1.5 0.5 0.5 0.5 VELOCITY FLOAT\nTRANSFORM NONE\n`));
  const found = await load(
    put(
      'b.P.mod.buf',
      flat((z, x) => rock(x, z) / 1000, NZ, NX),
    ),
  );
  expect(largestDifference(found.values, flat(rock))).toBeLessThan(0.01);
  expect([found.spacing.x, found.origin.z]).toEqual([500, -1500]);
});

test('1/Q is known by its name or the job, and is 0 where nothing is lost', async () => {
  const inverse = (_, z) => (z < 3 ? 0 : 1 / 64);
  const expected = flat((_, z) => (z < 3 ? Infinity : 64));
  expect((await open(netcdf(inverse, {}, {}, { name: 'Qp_inv', units: '1' }), {}, 'q')).values).toEqual(expected);
  expect((await open(table('x z 1/Q', inverse), {}, 'q')).values).toEqual(expected);
  expect((await open(segy(inverse), { units: '1/Q' }, 'q')).values).toEqual(expected);
  expect(await refusal(open(npy(flat(inverse)), {}, 'q'))).toMatch(/"1\/q"/);
});

describe.for(Object.keys(WRITERS))('in %s', (format) => {
  const file = (name, value) => ({ file: put(name, WRITERS[format](value)), spacing: 25 });

  test.for([
    ['vp', rock, 9999],
    ['vp', times(rock, 1e-3), 999],
    ['vp', rock, -999.25],
    ['vp', rock, 0],
    ['density', density, 1e30],
    ['density', times(density, 1e-3), 9999],
    ['q', times(rock, 0.05), -9999],
  ] as const)('a null marker in %s is refused, cropped away or filled (%#)', async ([quantity, value, marker]) => {
    const marked = file('marked', (x, z) => (z > 14 ? marker : value(x, z)));
    const model = { vp: 2000, [quantity]: marked };
    expect(await refusal(plan(job(model)))).toMatch(/null marker.*"fill"/);
    expect((await inspectFile(marked.file, { spacing: 25 }, { quantity })).warnings.join()).toMatch(/null marker/);
    expect((await plan(job(model, { domain: { z: [0, 300] } }))).warnings).toEqual([]);
    const clean = await load(file('clean', (x, z) => value(x, Math.min(z, 14))).file, { spacing: 25 }, quantity);
    expect((await load(marked.file, { spacing: 25, fill: 'nearest' }, quantity)).values).toEqual(clean.values);
  });

  test('values that look like markers and are not stay', async () => {
    for (const [quantity, value] of [
      ['vp', (x, z) => (z > 14 ? 8000 : rock(x, z))],
      ['vp', (x, z) => (z === 9 ? 9999 : 3.5 * rock(x, z) + 2000 * (z > 14))],
      ['density', (x, z) => (z < 3 ? 999 : density(x, z))],
      ['q', (_, z) => (z < 3 ? 9999 : 80)],
    ] as const) {
      const spec = { ...file('right', value), units: value(0, 0) === 5250 ? 'ft/s' : undefined };
      expect((await plan(job({ vp: 2000, [quantity]: spec }))).warnings).toEqual([]);
    }
  });

  test('a model upside down is warned of, and the job settles it either way', async () => {
    for (const [quantity, value] of [
      ['vp', rock],
      ['density', density],
    ] as const) {
      const content = WRITERS[format](upsideDown(value));
      expect((await open(content, {}, quantity)).warnings.join()).toMatch(/upside down/);
      expect((await open(content, { vertical: 'depth' }, quantity)).warnings).toEqual([]);
      const turned = await open(content, { vertical: 'height' }, quantity);
      expect([turned.values, turned.warnings]).toEqual([flat(value), []]);
    }
  });
});

test('a lone marker that no sample of a large file meets is still refused', async () => {
  const values = flat((x, z) => 1500 + x + z, 301, 203).with(301 * 101 + 151, 99_999);
  const vp = { file: put('lone', npy(values, [203, 301])), spacing: 5 };
  expect(await refusal(plan(job({ vp })))).toMatch(/99999 \(at sample x 151, z 101/);
});

test('a velocity that falls with a depth that the file states is quiet', async () => {
  const frozen = (x, z) => 3400 - 70 * z + x;
  for (const content of [
    table('x depth vp', frozen),
    segy(frozen, { text: ['VELOCITY IN DEPTH'] }),
    netcdf(frozen, { positive: 'down' }),
  ])
    expect((await open(content)).warnings).toEqual([]);
});

test('a flattened section is warned of, and a plain profile is not', async () => {
  const values = flat((z, x) => rock(x, z), NZ, NX);
  for (const content of [npy(values, [NX * NZ]), [...values].join('\n'), mat({ vp: [1, NX * NZ, values] })])
    expect((await open(content)).warnings.join()).toMatch(/repeat every 19.*"shape"/);
  expect(
    (
      await open(
        npy(
          flat((_, z) => 1500 + 5 * z + 200 * Math.sin(z * z), 1, 600),
          [600],
        ),
      )
    ).warnings,
  ).toEqual([]);
});

describe('labels around a matrix', () => {
  const xs = count(NX, 25, 2000);
  const withDepths = (first) => rowsOf(rock).map((row, z) => [first + 25 * z, ...row]);
  const saved = fc.record({
    mark: fc.constantFrom(' ', ',', ';', '\t'),
    title: fc.constantFrom('', 'Line 7 of the survey\n\n'),
  });

  test.for([
    ['depths', withDepths(0), {}, { x: 0, z: 0 }],
    ['depths as large as velocities', withDepths(1600), {}, { x: 0, z: 1600 }],
    ['positions', [xs, ...rowsOf(rock)], {}, { x: 2000, z: 0 }],
    ['both, with a heading', [['z\\x', ...xs], ...withDepths(100)], {}, { x: 2000, z: 100 }],
    ['both, with a 0', [[0, ...xs], ...withDepths(100)], {}, { x: 2000, z: 100 }],
    ['the counters of pandas', [['', ...count(NX)], ...rowsOf(rock).map((row, z) => [z, ...row])], {}, { x: 0, z: 0 }],
    ['its size', [[NZ, NX], ...rowsOf(rock)], {}, { x: 0, z: 0 }],
    ['positions that the job points out', [count(NX, 10, 1500), ...rowsOf(rock)], { labels: 'x' }, { x: 1500, z: 0 }],
  ] as const)('are no values: %s', async ([, rows, layout, origin]) => {
    await fc.assert(
      fc.asyncProperty(saved, async ({ mark, title }) => {
        const found = await open(title + matrix(rows, mark), layout);
        expect([found.values, found.origin, found.warnings]).toEqual([flat(rock), { ...origin, y: 0 }, []]);
      }),
      { seed: 1, numRuns: 10 },
    );
  });

  test('are found in NPY and in density too, and give the spacing', async () => {
    const content = npy(
      flat((x, z) => (x ? density(x - 1, z) : 40 * z), NX + 1),
      [NZ, NX + 1],
    );
    const found = await open(content, { spacing: { x: 25 } }, 'density');
    expect([found.values, found.spacing.z]).toEqual([flat(density), 40]);
  });

  test('do not excuse a first cell that is no number', async () => {
    const rows = rowsOf((x, z) => 1500 + x + 9 * z);
    expect(await refusal(open(matrix(rows.with(0, rows[0].with(0, 'n/a')), ',')))).toMatch(/lacks a number.*"n\/a"/);
  });

  test('are never seen in a plain gradient', async () => {
    const slope = fc.constantFrom(0, 0.5, 1, 25, 50);
    await fc.assert(
      fc.asyncProperty(slope, slope, fc.constantFrom(['vp', 1500], ['q', 10]), async (a, b, [quantity, first]) => {
        const value = (x, z) => first + a * x + b * z;
        expect((await open(matrix(rowsOf(value)), {}, quantity)).values).toEqual(flat(value));
      }),
      { seed: 6, numRuns: 40 },
    );
  });

  test.for([',x,z,value', 'index,x,z,value', '"x","z","value"', ''])(
    'a table under %j loses its counter',
    async (heading) => {
      const quote = heading.startsWith('"') ? '"' : '';
      const rows = rowsOf(rock).flatMap((row, z) =>
        row.map((value, x) => [quote + (z * NX + x + 1) + quote, 25 * x, 25 * z, value]),
      );
      expect((await open(`${heading}\n${matrix(rows, ',')}`)).values).toEqual(flat(rock));
    },
  );
});

describe('a property that disagrees with vp', () => {
  const square = (value) => flat(value, NZ, NZ);
  const warnings = async (vp, others) => {
    const opened = await openModel({ vp, ...others }, '.');
    opened.close();
    return opened.warnings.join();
  };
  const stored = (name, values, shape = [NZ, NX], more = {}) => ({ file: put(name, npy(values, shape)), ...more });

  test('in the order or the direction of its axes is pointed out', async () => {
    const vp = stored('vp', square(rock), [NZ, NZ], { spacing: 25 });
    const q = (x, z) => rock(x, z) / 20;
    expect(
      await warnings(vp, { q: stored('q', square(q), [NZ, NZ]), density: stored('rho', square(density), [NZ, NZ]) }),
    ).toBe('');
    expect(await warnings(vp, { q: { file: put('q', matrix(rowsOf((x, z) => q(z, x), NZ, NZ))) } })).toMatch(
      /x and z swapped/,
    );
    expect(
      await warnings(vp, {
        density: stored(
          'rho',
          square((x, z) => 3000 - rock(x, z) / 4),
          [NZ, NZ],
        ),
      }),
    ).toMatch(/upside down/);
    const wide = stored('vp', flat(rock), undefined, { spacing: 25 });
    const turned = stored(
      'rho',
      flat((z, x) => density(x, z), NZ, NX),
      [NX, NZ],
    );
    expect(await refusal(warnings(wide, { density: turned }))).toMatch(/axes swapped.*"zx"/);
    expect(await warnings(wide, { density: { ...turned, order: 'zx' } })).toBe('');
  });

  test('in its extent is pointed out, with the origin that mends it', async () => {
    const onMap = (value, east) => segy(value, { fields: (x) => ({ 21: x + 1, 181: east + 25 * x }) });
    const vp = { file: put('vp', onMap(rock, 450_000)) };
    const shifted = { file: put('rho', onMap(density, 450_050)) };
    expect(await warnings(vp, { density: shifted })).toMatch(/"origin": \{"x": 50\}/);
    expect(await warnings(vp, { density: { ...shifted, origin: { x: 50 } } })).toBe('');
    expect(
      await warnings(vp, {
        q: {
          file: put(
            'q',
            rsf(() => 80, 'd1=50 d2=25'),
          ),
        },
      }),
    ).toMatch(/another extent/);
  });
});

test.for([
  [
    {
      vp: {
        layers: [
          { top: 0, value: 1500 },
          { top: 200, value: 2.2 },
        ],
      },
    },
    {},
    /km\/s/,
  ],
  [{ vp: 16_000 }, {}, /ft\/s/],
  [{ vp: 2000, q: 0.02 }, {}, /not 1\/Q/],
  [
    {
      vp: 2000,
      density: {
        layers: [
          { top: 0, value: 1000 },
          { top: 200, value: 2.2 },
        ],
      },
    },
    {},
    /g\/cm3/,
  ],
  [{ vp: 2000 }, { domain: { x: [0, 4], z: [0, 2] }, sources: [{ x: 1, z: 1 }] }, /in km/],
  [{ vp: 2000 }, { receivers: [1, 2, 3].map((x) => ({ x, z: 0.01 })) }, /receivers all lie within/],
  [{ vp: 2000 }, { domain: { x: [0, 4], z: [0, 2] } }, /outside.*in km/],
  [{ vp: 2000, density: 2.2 }, { receivers: [{ x: 900, z: 50, component: 'vz' }] }, /g\/cm3/],
  [{ vp: 2000, density: 1 }, {}, /^$/],
  [{ vp: 1500 }, { domain: { x: [0, 0.1], z: [0, 0.05] }, sources: [{ x: 0.01, z: 0.01 }], frequencies: [1e5] }, /^$/],
] as const)('a slip of unit in the job %j %j is named, and nothing else', async ([model, more, message]) => {
  const said = await plan(job(model, { domain: { x: [0, 4000], z: [0, 2000] }, ...more })).then(
    ({ warnings }) => warnings.join(),
    String,
  );
  expect(said).toMatch(message);
});

describe.for([false, true])('traces (SU: %s)', (su) => {
  const numbered = (x) => ({ 21: x + 1 });
  const placed = (x) => ({ 73: 1000 + 25 * x });

  test.for([numbered, placed])('that are missing, dead or repeated are found by %o', async (fields) => {
    const layered = (_, z) => rock(0, z);
    const xs = count(NX).filter((x) => x !== 9 && x !== 10);
    const vp = { file: put('gaps', segy(layered, { su, fields, xs })), spacing: 25 };
    expect(await refusal(plan(job({ vp })))).toMatch(/missing.*"fill"/);
    const dead = segy((x, z) => (x === 4 ? 777 : layered(x, z)), {
      su,
      fields: (x) => ({ ...fields(x), 29: x === 4 ? 2 : 1 }),
      xs,
    });
    expect((await open(dead, { fill: 'nearest' })).values).toEqual(flat(layered));
    const twice = count(NX).toSpliced(7, 0, 7);
    expect((await open(segy(rock, { su, fields, xs: twice }))).values).toEqual(flat(rock));
    let calls = 0;
    expect(await refusal(open(segy((x, z) => rock(x, z) + ++calls / 100, { su, fields, xs: twice })))).toMatch(
      /repeats 1 position/,
    );
  });

  test('give depths from the water depth, or from elevations that are depths', async () => {
    const depths = async (fields, options = {}, role = 'receivers') => {
      const file = put('shots', segy(rock, { su, xs: [1, 2], fields: (x) => ({ 81: 100 * x, ...fields }) }));
      const { points, warnings } = await expandPoints({ file, ...options }, { role, baseDir: '.', dimensions: 2 });
      return [points[0].z, warnings.length];
    };
    expect(await depths({ 65: 80 })).toEqual([80, 1]);
    expect(await depths({ 41: -9, 65: 80 })).toEqual([9, 0]);
    expect(await depths({ 41: -9, 65: 80 }, { vertical: 'waterDepth' })).toEqual([80, 0]);
    expect(await depths({ 41: 30 }, { vertical: 'depth' })).toEqual([30, 0]);
    expect(await depths({ 45: 20 }, { vertical: 'depth' }, 'sources')).toEqual([20, 0]);
  });
});

test.for([
  ['vp', 'ibm', 5, times(rock, 1e-3), 1e3],
  ['vp', 'ibm', 5, rock, 1],
  ['vp', 'ieee', 1, rock, 1],
  ['density', 'ibm', 5, density, 1],
  ['density', 'ibm', 5, times(density, 1e-3), 1e3],
  ['density', 'ieee', 1, times(density, 1e-3), 1e3],
  ['q', 'ieee', 1, times(rock, 0.05), 1],
] as const)(
  '%s in %s floats under the code %i is read rightly, with a warning (%#)',
  async ([quantity, as, code, value, factor]) => {
    const found = await open(segy(value, { as, code }), {}, quantity);
    expect(largestDifference(found.values, flat(times(value, factor)))).toBeLessThan(0.01);
    expect(found.warnings.join()).toMatch(/is labelled/);
    const right = await open(segy(value, { as, code: 6 - code }), {}, quantity);
    expect([largestDifference(right.values, found.values), right.warnings]).toEqual([0, []]);
  },
);

test('slow soil in IEEE floats is read as labelled, and weighted integers are scaled', async () => {
  const soil = (x, z) => 230 + 12 * z + x;
  expect((await open(segy(soil, { interval: 500 }), { spacing: 0.5 })).values).toEqual(flat(soil));
  const weighted = segy((x, z) => rock(x, z) * 2 ** (x % 3), {
    as: 'int16',
    code: 3,
    fields: (x) => ({ 21: x + 1, 169: x % 3 }),
  });
  expect((await open(weighted)).values).toEqual(flat(rock));
});

test('gathers are known by their content, under any name', () => {
  for (const su of [false, true]) expect(holdsRecords(put('shots.dat', segy(rock, { su })))).toBe(true);
  expect(holdsRecords(put('shots.dat', npy(flat(rock))))).toBe(false);
});

test('gathers give the same spectra whatever their samples are, and however those are labelled', async () => {
  const ends = (x) => ({ 9: 1, 73: 0, 81: 100 + 25 * x });
  const spectra = async (value, options) =>
    (
      await gathersToFrequencies(
        put('shots', segy(value, { xs: count(6), nz: 200, interval: 4000, fields: ends, ...options })),
        { frequencies: [9] },
      )
    ).data;
  for (const size of [1e-6, 1, 3e4]) {
    const wave = (x, t) => size * Math.sin(t / 4 + x) * Math.exp(-(((t - 90) / 40) ** 2));
    const clean = await spectra(wave, {});
    const scale = 2 ** Math.floor(Math.log2(8000 / size));
    for (const [value, options] of [
      [wave, { as: 'ibm', code: 1 }],
      [wave, { as: 'ibm', code: 5 }],
      [wave, { as: 'ieee', code: 1 }],
      [
        (x, t) => wave(x, t) * scale * 2 ** (x % 2),
        { as: 'int16', code: 3, fields: (x) => ({ ...ends(x), 169: Math.log2(scale) + (x % 2) }) },
      ],
    ])
      expect(largestDifference(await spectra(value, options), clean)).toBeLessThan(1e-3 * Math.hypot(...clean));
  }
});

test.for([
  ['3\n10 5\n20 6\n30 7\n', {}],
  ['3 # receivers\n# z x\n5 10\n6 20\n7 30\n', {}],
  ['3\nx,z\n10,5\n20,6\n30,7\n', {}],
  ['1 10 5\n2 20 6\n3 30 7\n', {}],
  [',x,z\n0,10,5\n1,20,6\n2,30,7\n', {}],
  ['x y\n10 5\n20 6\n30 7\n', {}],
  ['X;Y\n10;-5\n20;-6\n30;-7\n', {}],
  ['3\n# x y z\n10 -5 0\n20 -6 0\n30 -7 0\n', {}],
  ['x y z\n10 5 0\n20 6 0\n30 7 0\n', { vertical: 'depth' }],
  ['x z\n10 -5\n20 -6\n30 -7\n', { vertical: 'height' }],
  ['x elevation\n10 5\n20 6\n30 7\n', { vertical: 'depth' }],
  ['# Units: km\nx z\n.01 .005\n.02 .006\n.03 .007\n', {}],
] as const)('the list %j gives its points', async ([content, options]) => {
  const { points } = await expandPoints(
    { file: put('points', content), ...options },
    { role: 'receivers', baseDir: '.', dimensions: 2 },
  );
  expect(points).toEqual([5, 6, 7].map((z) => ({ x: 10 * z - 40, y: 0, z })));
});

test.for([
  ['Long,Lat,Depth\n2.1,58.4,5\n', /degrees/],
  ['x (deg),z\n2.1,5\n', /degrees/],
  ['4\n10 5\n20 6\n30 7\n', /Line 2/],
] as const)('the list %j is refused', async ([content, message]) => {
  expect(
    await refusal(expandPoints({ file: put('points', content) }, { role: 'sources', baseDir: '.', dimensions: 2 })),
  ).toMatch(message);
});
