import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convertModel, inspectFile } from '../../app/index.ts';
import { openModel } from '../../app/jobs/problem/open-model.ts';
import { statementsIn } from '../../models/common/statements.ts';
import {
  cdf,
  count,
  flat,
  mat,
  matrix,
  NX,
  NZ,
  netcdf,
  npy,
  npz,
  rock,
  rowsOf,
  rsf,
  segy,
  table,
  times,
  upsideDown,
} from '../support/earth-files.ts';
import { largestDifference, load, refusal, scratch } from '../support/model-files.ts';

const { path, put } = scratch();
const open = (content, layout = {}, quantity = undefined) => load(put('model', content), layout, quantity);
const transposed = flat((z, x) => rock(x, z), NZ, NX);
const heights = count(NZ, -25, 100);
const uneven = [0, 25, 50, 75, 100, 150, 200, 300, 450];
const doubles = (...values) => Buffer.from(Float64Array.from(values.flat()).buffer);
const words = (...values) => Buffer.from(Int32Array.from(values).buffer);
const bottomUp = rowsOf(upsideDown(rock));
const specfemRows = bottomUp.flatMap((row, k) => row.map((value, i) => [25 * i, 25 * k - 450, value, 900, 2000]));

test.for([
  ['NetCDF in US survey feet', netcdf(rock, { units: 'US_survey_feet' }, { units: 'US survey foot' }), {}, 7.62, 0],
  ['a table in feet', table('X_FT Depth_in_ft Vp', rock), {}, 7.62, 0],
  ['a table whose comment says feet', table('# Units: feet\nx z vp', rock), {}, 7.62, 0],
  ['a table whose title mentions a length', table('Section to a depth of 1500 ft\nx z vp', rock), {}, 25, 0],
  [
    'SEG-Y that gives its steps in feet',
    segy(rock, { measure: 1, text: ['DZ = 25 FT', 'CDP SPACING 25 FT'] }),
    { spacing: { y: 1 } },
    7.62,
    0,
  ],
  [
    'SEG-Y that mentions other lengths',
    segy(rock, { measure: 1, text: ['MAXIMUM DEPTH 1476 FT', 'BIN SIZE 82 FT'] }),
    {},
    25,
    0,
  ],
  ['RSF with the unit in its labels', rsf(rock, 'd1=.5 d2=.5 label1="Depth (km)" unit1=s label2="X (km)"'), {}, 500, 0],
  ['SEG-Y whose text header says feet', segy(rock, { text: ['MEASUREMENT SYSTEM: FEET'] }), {}, 7.62, 0],
  ['SEG-Y that the job says is in feet', segy(rock, { measure: 1 }), { axisUnits: 'ft' }, 7.62, 0],
  ['NetCDF whose z is described as height', netcdf(rock, { values: heights, long_name: 'Elevation' }), {}, 25, -100],
  ['a table of altitudes', table('x altitude vp', rock, heights), {}, 25, -100],
  ['a table that the job says is in heights', table('x z vp', rock, heights), { vertical: 'height' }, 25, -100],
  ['SEG-Y that the job says is bottom up', segy(upsideDown(rock)), { vertical: 'height' }, 25, 0],
  ['NPY that the job says is bottom up', npy(flat(upsideDown(rock))), { spacing: 25, vertical: 'height' }, 25, 0],
  [
    'a table in km that the spacing gives away',
    table('x z vp', rock, count(NZ, 0.5, -2), count(NX, 0.5)),
    { spacing: 500 },
    500,
    -2000,
  ],
  [
    'RSF whose km the spacing shows to be stale',
    rsf(rock, 'd1=25 d2=25 o1=50 unit1=km unit2=km'),
    { spacing: 25 },
    25,
    50,
  ],
  ['NetCDF with an unknown name that the job settles', netcdf(rock, { name: 'zeta' }), { vertical: 'depth' }, 25, 0],
  [
    'RSF whose time the job overrules',
    rsf(rock, 'd1=.02 d2=25 label1=Time unit1=s'),
    { spacing: 20, vertical: 'depth' },
    20,
    0,
  ],
  [
    'NetCDF indexed [x, y]',
    cdf({
      x: { over: ['x'], values: count(NX, 25) },
      y: { over: ['y'], values: count(NZ, 25) },
      vp: { over: ['x', 'y'], values: flat((z, x) => rock(x, z), NZ, NX) },
    }),
    {},
    25,
    0,
  ],
  [
    'MATLAB with its sizes beside it',
    mat({ vp: [NX, NZ, flat(rock)], nx: [1, 1, [NX]], nz: [1, 1, [NZ]], dh: [1, 1, [25]] }),
    {},
    25,
    0,
  ],
  ['a Surfer text grid', `DSAA\n${NX} ${NZ}\n0 750\n-450 0\n1500 4000\n${matrix(bottomUp)}`, {}, 25, 0],
  [
    'a Surfer 6 grid',
    Buffer.concat([
      Buffer.from('DSBB'),
      words(NX + NZ * 65_536),
      doubles(0, 750, -350, 100, 0, 0),
      Buffer.from(flat(upsideDown(rock)).buffer),
    ]),
    {},
    25,
    -100,
  ],
  [
    'a Surfer 7 grid',
    Buffer.concat([
      Buffer.from('DSRB'),
      words(4, 2),
      Buffer.from('GRID'),
      words(72, NZ, NX),
      doubles(0, -450, 25, 25, 0, 0, 0, 1.70141e38),
      Buffer.from('DATA'),
      words(8 * NX * NZ),
      doubles(...bottomUp),
    ]),
    {},
    25,
    0,
  ],
  ['a SPECFEM tomography file', `0 -450 750 0\n25 25\n${NX} ${NZ}\n1 2 3 4 5 6\n${matrix(specfemRows)}`, {}, 25, 0],
  [
    'a table whose y is the vertical',
    `x y z v\n${matrix(rowsOf(rock).flatMap((row, k) => row.map((value, i) => [25 * i, 25 * k, 0, value])))}`,
    {},
    25,
    0,
  ],
] as const)('%s is read in metres, with z down and no warning', async ([, content, layout, step, top]) => {
  const found = await open(content, layout);
  expect(found.values).toEqual(flat(rock));
  expect(largestDifference([found.spacing.x, found.spacing.z, found.origin.z], [step, step, top])).toBeLessThan(1e-4);
  expect(found.warnings).toEqual([]);
});

test.for([
  [
    'NetCDF in milliseconds',
    netcdf(rock, { name: 'z', units: 'ms', values: count(NZ, 20) }),
    { spacing: 25 },
    /two-way time.*--time-to-depth/,
  ],
  ['a table of twt', table('cdp twt vint', rock, count(NZ, 20)), { spacing: { x: 25 } }, /two-way time/],
  ['RSF in seconds', rsf(rock, 'd1=.004 d2=.025 label1=Time unit1=s unit2=km'), {}, /two-way time/],
  ['SEG-Y in the time domain', segy(rock, { text: ['TIME DOMAIN VELOCITIES'] }), { spacing: 25 }, /two-way time/],
  ['SEG-Y sampled in ms', segy(rock, { interval: 40_000, text: ['SAMPLE RATE 40 MSEC'] }), {}, /two-way time/],
  ['a matrix under a title', `Interval velocity in TWT\n${matrix(rowsOf(rock))}`, { spacing: 25 }, /two-way time/],
  ['NetCDF on levels', netcdf(rock, { name: 'level', values: count(NZ, 2, 1) }), {}, /"level" counts samples/],
  ['NetCDF in pressure', netcdf(rock, { units: 'hPa' }), {}, /"hPa", which is no known unit/],
  ['a table of an unknown vertical', table('x sigma vp', rock), {}, /"sigma" is not known to be depth/],
  ['RSF of an unknown vertical', rsf(rock, 'd1=25 d2=25 label1=Radius'), {}, /"radius" is not known to be depth/],
  ['a table by crossline', table('xline depth vp', rock, undefined, count(NX, 4, 2000)), {}, /"xline" counts samples/],
  ['a table by longitude', table('lon depth vp', rock, undefined, count(NX, 0.01, 14)), {}, /angle in degrees/],
  ['a map in NetCDF', netcdf(rock, { name: 'lat' }, { name: 'lon' }), { spacing: 25 }, /no axis of depth/],
  ['RSF with a stale km', rsf(rock, 'd1=25 d2=25 unit1=km unit2=km'), {}, /450 km deep.*"axisUnits"/],
  ['NetCDF with a stale km', netcdf(rock, { units: 'km' }, { units: 'km' }), {}, /450 km deep/],
  ['a batch in NPY', npy(new Float32Array(3 * NX * NZ).fill(2000), [3, 1, NZ, NX]), { spacing: 25 }, /batch/],
  [
    'a batch in NetCDF',
    cdf({
      time: { over: ['time'], values: [0, 1] },
      z: { over: ['z'], values: count(NZ, 25) },
      x: { over: ['x'], values: count(NX, 25) },
      vp: { over: ['time', 'z', 'x'], values: [...flat(rock), ...flat(rock)] },
    }),
    { spacing: 25 },
    /batch of 2 models/,
  ],
] as const)('%s is refused, with its cause', async ([, content, layout, message]) => {
  expect(await refusal(open(content, layout))).toMatch(message);
  const seen = await inspectFile(path('model'), layout).then(({ warnings }) => warnings.join(), String);
  expect(seen).toMatch(message);
});

test('a mantle model in kilometres, and stale labels of time on steps in metres, are read as they stand', async () => {
  const mantle = await open(
    netcdf((x, z) => 5 + 0.25 * z + x / 100, { units: 'km' }, { units: 'km' }, { units: 'km/s' }),
  );
  expect([mantle.spacing.z, mantle.warnings]).toEqual([25_000, []]);
  const stale = await open(rsf(rock, 'd1=10 d2=25 label1=Time unit1=s label2=Trace'));
  expect([stale.spacing.x, stale.spacing.z, stale.warnings.join()]).toEqual([
    25,
    10,
    expect.stringMatching(/labels its z axis as time/),
  ]);
});

test.for([
  [
    'NetCDF',
    (value) =>
      netcdf(value, { values: count(NZ, 0.5, -2), name: 'depth' }, { name: 'longitude', values: count(NX, 0.01, 14) }),
  ],
  ['a table', (value) => table('Long Depth Vp', value, count(NZ, 0.5, -2), count(NX, 0.01, 14))],
] as const)('depths beside longitudes in %s are kilometres', async ([, write]) => {
  const found = await open(write(times(rock, 1e-3)), { spacing: { x: 800 } });
  expect([found.spacing.z, found.origin.z, found.warnings.join()]).toEqual([
    500,
    -2000,
    expect.stringMatching(/kilometres/),
  ]);
});

test.for([
  ['NetCDF', (value, depths) => netcdf(value, { name: 'depth', units: 'm', values: depths })],
  ['a table', (value, depths) => table('x depth vp', value, depths)],
  ['a table without names', (value, depths) => table('', value, depths)],
  ['a matrix', (value, depths) => matrix(rowsOf(value, NX, depths.length).map((row, k) => [depths[k], ...row]))],
] as const)('uneven depths in %s are interpolated, in any box and at any step', async ([, write]) => {
  const ramp = (x, depth) => 1600 + 3 * x + 2 * depth;
  for (const depths of [uneven, uneven.toReversed()]) {
    const file = put(
      'uneven',
      write((x, k) => ramp(x, depths[k]), depths),
    );
    expect((await load(file, { spacing: { x: 25 } })).values).toEqual(flat((x, z) => ramp(x, 25 * z)));
    const { model, close } = await openModel({ vp: { file, spacing: 10 } }, '.');
    const box = await model.vp.read({ start: { x: 4, y: 0, z: 17 }, shape: { x: 3, y: 1, z: 9 } });
    expect(
      largestDifference(
        box,
        flat((x, z) => ramp(x + 4, 10 * (z + 17)), 3, 9),
      ),
    ).toBeLessThan(1e-3);
    close();
  }
});

test.for([
  ['DOMAIN: DEPTH|PSTM VELOCITIES IN TIME, CONVERTED TO DEPTH', { vertical: 'depth' }],
  ['VERTICAL AXIS: TWT (MS)|WATER DEPTH 300 FT', { vertical: 'time', down: undefined }],
  [
    'PROCESSING SEQUENCE:|STACKING VELOCITIES IN TWT|SAMPLE RATE 4 MS||DEPTH STEP 10 M',
    { vertical: 'depth', down: { metres: 1, number: 10 }, isRms: false },
  ],
  ['Time min: -4510.00 max: 10.00|Trace start time/depth : bytes 109-110', { vertical: undefined }],
  ['INPUT: RMS VELOCITY IN TIME, FT/S|VELOCITY UNITS: M/S', { vertical: undefined, down: undefined, units: ['M/S'] }],
  ['UNITS: FT/S', { down: undefined, across: undefined }],
  ['Z UNITS: FEET|XY UNITS: METRES', { down: { metres: 0.3048 }, across: { metres: 1 } }],
  ['DEPTH INTERVAL 20FT|BIN SIZE 110 X 110 FT', { down: { metres: 0.3048, number: 20 }, across: { metres: 0.3048 } }],
  ['P-WAVE VELOCITY|SHEAR VELOCITY IS IN ANOTHER FILE', { lookAlike: undefined }],
] as const)('the header %j is understood', ([text, meaning]) => {
  expect(statementsIn(text.split('|'))).toMatchObject(meaning);
});

describe('velocities in two-way time', () => {
  // With v = v0 + k z, v(t) = v0 exp(k t / 2), and the RMS velocity follows by integration.
  const [v0, k, samples] = [(x) => 1600 + 10 * x, 0.8, 151];
  const interval = (x, i) => v0(x) * Math.exp((k * 0.008 * i) / 2);
  const rms = (x, i) => (i === 0 ? v0(x) : v0(x) * Math.sqrt(Math.expm1(k * 0.008 * i) / (k * 0.008 * i)));
  const writers = {
    'SEG-Y': [(value) => segy(value, { nz: samples, interval: 8000 }), {}],
    NetCDF: [(value) => netcdf(times(value, 1e-3), { name: 'twt', values: count(samples, -8) }), {}],
    RSF: [(value) => rsf(value, 'd1=.008 d2=25', samples), {}],
    NPY: [(value) => npy(flat(value, NX, samples), [samples, NX]), { timeStep: 0.008, spacing: { x: 25 } }],
  };

  test.for(Object.keys(writers))('in %s are taken to the depths of the exact solution', async (format) => {
    const [write, layout] = writers[format];
    for (const [timeToDepth, value] of Object.entries({ interval, rms })) {
      const spec = { file: put('time', write(value)), timeToDepth, ...layout };
      const { files, assumptions } = await convertModel(spec, path('depth.rsf'), { overwrite: true });
      const { values, spacing, shape, warnings } = await load(files[0]);
      expect([spacing.x, spacing.z, warnings, assumptions.join()]).toEqual([
        25,
        5,
        [],
        expect.stringMatching(/to depth/),
      ]);
      expect(shape.z).toBe(Math.floor((v0(NX - 1) * Math.expm1(0.6 * k)) / k / 5) + 1);
      const nodes = NX * 240;
      expect(
        largestDifference(
          values.subarray(0, nodes),
          flat((x, z) => v0(x) + k * 5 * z, NX, 240),
        ),
      ).toBeLessThan(4);
    }
  });

  test('keep the vertical travel time, whatever the layers and the step', async () => {
    const column = fc.array(fc.integer({ min: 1500, max: 5000 }), { minLength: 6, maxLength: 30 });
    await fc.assert(
      fc.asyncProperty(column, fc.integer({ min: 3, max: 40 }), async (speeds, step) => {
        const content = npy(
          flat((_, z) => speeds[z], 2, speeds.length),
          [speeds.length, 2],
        );
        const { values, shape } = await open(content, {
          timeToDepth: 'interval',
          timeStep: 0.04,
          spacing: step,
          checkLayout: false,
        });
        const twoWay = count(shape.z).reduce((sum, z) => sum + ((z ? 2 : 1) * step) / values[2 * z], 0);
        let [depth, left] = [0, twoWay];
        for (const [i, speed] of speeds.entries()) {
          const spent = i === speeds.length - 1 ? left : Math.min(left, i ? 0.04 : 0.02);
          [depth, left] = [depth + (speed * spent) / 2, left - spent];
        }
        expect(depth).toBeCloseTo((shape.z - 0.5) * step, 2);
      }),
      { seed: 2, numRuns: 25 },
    );
  });

  test('are refused where they cannot give depths', async () => {
    expect(
      await refusal(
        open(
          segy((_, z) => (z < 9 ? 3000 : 1500)),
          { timeToDepth: 'rms' },
        ),
      ),
    ).toMatch(/falls too fast.*0.225 s/);
    expect(await refusal(open(npy(transposed, [NX, NZ]), { timeToDepth: 'rms', spacing: 5 }))).toMatch(/"timeStep"/);
    expect(await refusal(open(segy(rock), { timeToDepth: 'interval' }, 'density'))).toMatch(/Only velocities/);
  });
});

test('an array of an NPZ file gets its axes from the arrays beside it', async () => {
  const members = { vp: npy(transposed, [NX, NZ]), x: npy(Float32Array.from(count(NX, 25)), [NX]) };
  const vertical = npy(Float32Array.from(count(NZ, 10, 50)), [NZ]);
  const found = await load(put('a.npz', npz({ ...members, z: vertical })));
  expect([found.values, found.spacing.x, found.spacing.z, found.origin.z]).toEqual([flat(rock), 25, 10, 50]);
  expect((await load(path('a.npz'), { spacing: 5 })).origin.z).toBe(0);
  expect(await refusal(load(put('b.npz', npz({ ...members, twt: vertical })), { spacing: 5 }))).toMatch(/two-way/);
});

test('a depth step far too small for the step across is no metres', async () => {
  for (const content of [rsf(rock, 'd1=.004 d2=25'), table('x z vp', rock, count(NZ, 0.004))])
    expect(await refusal(open(content))).toMatch(/If it is km.*two-way time/);
});
