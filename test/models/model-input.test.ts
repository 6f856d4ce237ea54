import fc from 'fast-check';
import { expect, test } from 'vitest';
import { plan } from '../../app/index.ts';
import { openModel } from '../../app/jobs/problem/open-model.ts';
import { valueAt } from '../../engine/grid/property.ts';
import { writeVolume } from '../../models/formats/writers.ts';
import { previewFile } from '../../models/inspect.ts';
import {
  bigEndian,
  largestDifference,
  load,
  refusal,
  samples,
  scratch,
  utf16,
  velocity,
} from '../support/model-files.ts';

const { dir, path, put } = scratch();
const SHAPE = { x: 90, z: 40 };
const folded = (x: number, _y: number, z: number) =>
  Math.round(1800 + 30 * z + 250 * Math.sin(z / 2 + 3 * Math.sin(x / 15)));
const SECTION = samples(SHAPE, 'zx', folded);
const RAW = { shape: SHAPE, spacing: 10, order: 'zx' } as const;

test.for([
  ['no shape', SECTION, { shape: undefined }, /needs "shape".*\{"x": 90, "z": 40\}, "order": "zx"/],
  ['the wrong size', SECTION, { shape: { x: 91, z: 40 } }, /14,400 bytes.*needs 14,560.*\{"x": 90, "z": 40\}/],
  [
    'swapped lengths',
    SECTION,
    { shape: { x: 40, z: 90 } },
    /scrambled.*smoothly with "shape": \{"x": 90, "z": 40\}, "order": "zx"/,
  ],
  ['the wrong order', SECTION, { order: 'xz' }, /scrambled.*"order": "zx"/],
  ['the wrong byte order', bigEndian(SECTION), {}, /"byteOrder": "big"/],
  ['the wrong type', Float64Array.from(SECTION), {}, /"dtype": "float64"/],
  ['no spacing', SECTION, { spacing: undefined }, /Give "spacing"/],
  ['an unknown unit', SECTION, { units: 'mph' }, /"mph" is not a unit of vp/],
  ['values that fit two units', SECTION.map((value) => 1e6 / value ** 2 + 0.08), {}, /"s\/km" or "s2\/km2"/],
] as const)('a raw file with %s is refused, with what would fit', async ([, values, layout, message]) => {
  expect(await refusal(load(put('raw.bin', values), { ...RAW, ...layout }))).toMatch(message);
});

test('the order of a raw file is found where it is not given, and a preview offers a better one', async () => {
  for (const order of ['zx', 'xz'])
    expect((await load(put('raw.bin', samples(SHAPE, order, folded)), { ...RAW, order: undefined })).values).toEqual(
      samples(SHAPE, 'xz', folded),
    );
  expect((await previewFile(put('raw.bin', SECTION), { ...RAW, order: 'xz' })).suggestions).toEqual([
    { shape: SHAPE, order: 'zx' },
  ]);
});

test.for([
  ['vp', 'km/s', (value) => value / 1000],
  ['vp', 'ft/s', (value) => value / 0.3048],
  ['vp', 's/m', (value) => 1 / value],
  ['vp', 's2/m2', (value) => value ** -2],
  ['vp', 's2/km2', (value) => 1e6 / value ** 2],
  ['density', 'g/cm3', (value) => value / 1000],
] as const)('%s in %s is converted, and that is said', async ([quantity, unit, stored]) => {
  const si = (x, _y, z) => 1500 + 80 * z + x;
  const found = await load(
    put(
      'units.bin',
      samples(SHAPE, 'zx', (...at) => stored(si(...at))),
    ),
    RAW,
    quantity,
  );
  expect(largestDifference(found.values, samples(SHAPE, 'xz', si))).toBeLessThan(0.01);
  expect(found.assumptions.join()).toContain(`taken to be in ${unit},`);
});

test('a layout that is right is never refused', async () => {
  const length = fc.integer({ min: 4, max: 30 });
  const earth = fc.constantFrom(
    () => 1500,
    (x, y, z) => 1500 + 10 * ((7 * x + 13 * y + 29 * z) % 100),
    (x) => (x < 6 ? 1800 : 2600),
    (x, y, z) => 1500 + x + 7 * y + 13 * z,
    (x, y, z) => (z < 3 + x / 5 + y / 10 ? 1800 : 3000),
    (x, y, z) => (Math.hypot(x - 9, y - 2, z - 6) < 4 ? 4500 : 2000),
    (x, y, z) => 2500 + 300 * Math.sin(x / 3) * Math.cos(y / 4) + 20 * z,
  );
  const shapes = fc.record({ x: length, y: fc.oneof(fc.constant(1), length), z: length });
  await fc.assert(
    fc.asyncProperty(shapes, fc.constantFrom('zxy', 'xyz', 'zyx'), earth, async (shape, order, value) => {
      expect(
        (await load(put('right.bin', samples(shape, order, value)), { shape, order, spacing: 10 })).values,
      ).toEqual(samples(shape, 'xyz', value));
    }),
    { seed: 9, numRuns: 50 },
  );
});

test('a crop is read in the unit of the whole file', async () => {
  const vp = { values: samples(SHAPE, 'zx', (_x, _y, z) => 4921 + 260 * z), ...RAW };
  const { model } = await openModel({ vp }, '.', { domain: { z: [0, 30] } });
  expect(await valueAt(model.vp, { x: 0, y: 0, z: 0 })).toBeCloseTo(1500, 0);
});

test('a model on its side is warned of, with the layout that would stand it up', async () => {
  const { warnings } = await load(put('side.bin', SECTION), { ...RAW, shape: { x: 40, z: 90 }, order: 'xz' });
  expect(warnings.join()).toContain('give "shape": {"x": 90, "z": 40}, "order": "zx"');
});

test('values overrule a header that names the wrong unit, with a warning', async () => {
  put('wrong.rsf@', SECTION);
  const found = await load(
    put('wrong.rsf', 'n1=40 n2=90 d1=10 d2=10 o1=500 unit="km/s" data_format=native_float in=wrong.rsf@'),
  );
  expect([found.values[0], found.origin.z]).toEqual([SECTION[0], 500]);
  expect(found.warnings.join()).toMatch(/says that it is in km\/s/);
});

const MATRIX = '1500.5 1510 1520.25 1530 1540\n2000 2010.5 2020 2030 2040\n2500 2510 2520 2530 2540.75\n';
test.for([
  ['a byte-order mark and Windows line ends', `\ufeff${MATRIX.replaceAll('\n', '\r\n')}`],
  ['UTF-16', utf16(MATRIX)],
  ['big-endian UTF-16 with no mark', utf16(MATRIX, '').swap16()],
  ['commas', MATRIX.replaceAll(' ', ', ')],
  ['semicolons and decimal commas', MATRIX.replaceAll(' ', ';').replaceAll('.', ',')],
  ['tabs and decimal commas', MATRIX.replaceAll(' ', '\t').replaceAll('.', ',')],
  ['a title, comments and blank rows', `Line 12 of the 1998 survey\n% m/s\n\n${MATRIX.replace('\n', ' # water\n \n')}`],
  ["Fortran's exponents", MATRIX.replace(/[\d.]+/g, (text) => Number(text).toExponential().replace('e', 'D'))],
])('a text matrix with %s reads as the clean one', async ([, content]) => {
  expect([...(await load(put('matrix.txt', content), { spacing: 10 })).values]).toEqual(
    MATRIX.trim().split(/\s/).map(Number),
  );
});

test.for([
  [MATRIX.replace('2020 ', ''), /Line 2 .* has 4 numbers/],
  [MATRIX.replace('1510', '15l0'), /Column 2 of line 1 .*"15l0"/],
  ['1,500 1,510\n2,000 2,010\n', /decimals or thousands/],
  ['x,z,v\n0,0,1500\n10,0,1500\n35,0,1500\n', /x is not evenly spaced/],
  ['<!DOCTYPE html><p>404', /web page/],
  ['x,z,v\n#DIV/0!,0,1500\n10,0,1500\n', /Column 1 of line 2/],
  ['x,z,v\ninf,0,1500\n10,0,1500\n', /x is not evenly spaced/],
  ['x,z,v\n0,0,\n10,0,\n', /positions but no values/],
  ['', /is empty/],
] as const)('the text %j is refused', async ([content, message]) => {
  expect(await refusal(load(put('bad.txt', content), { spacing: 10 }))).toMatch(message);
});

test('a table of samples may have columns of text, and heights for depths', async () => {
  const found = await load(
    put('rocks.csv', 'Rock,X,Elevation,Vp\nsand,5,-20,2000\nwater,5,-10,1500\nclay,15,-20,2100\nwater,15,-10,1510\n'),
  );
  expect([[...found.values], found.origin]).toEqual([[1500, 1510, 2000, 2100], { x: 5, y: 0, z: 10 }]);
});

test('a value that is not a velocity is located, and does no harm outside the domain', async () => {
  const vp = { file: put('gap.bin', SECTION.with(40 * 70 + 12, -999)), ...RAW, noData: -999 };
  const job = { model: { vp }, frequencies: [5], sources: [{ x: 100, z: 100 }] };
  expect(await refusal(plan(job))).toMatch(/NaN near x = 700 m, z = 120 m/);
  expect((await plan({ ...job, domain: { x: [0, 600] } })).warnings).toEqual([]);
  expect((await plan({ ...job, model: { vp: { ...vp, fill: 'nearest' } } })).warnings.join()).toMatch(
    /1 cells .* filled/,
  );
  expect(await refusal(load(path('absent')))).toMatch(/does not exist/);
});

test('a domain beyond a few samples of the model is warned of', async () => {
  const warnings = async (domain) => (await openModel({ vp: { values: SECTION, ...RAW } }, '.', { domain })).warnings;
  expect(await warnings({ x: [-20, 910], y: [0, 5000] })).toEqual([]);
  expect((await warnings({ z: [0, 1000] })).join()).toMatch(/610 m along z/);
});

test('arrays are checked, left unchanged, and lend their nodes to a file of the same shape', async () => {
  const values = SECTION.map((value) => value / 1000);
  const vp = { values, ...RAW, origin: { z: 70 } };
  const { model, lattices, close } = await openModel(
    { vp, density: { file: put('rho.bin', SECTION), ...RAW, spacing: undefined } },
    '.',
  );
  expect(await valueAt(model.vp, { x: 31, y: 0, z: 94 })).toBeCloseTo(folded(3, 0, 2), 3);
  expect([values[0], lattices.density]).toEqual([Math.fround(SECTION[0] / 1000), lattices.vp]);
  close();
  expect(await refusal(openModel({ vp: { ...vp, values: values.subarray(1) } }, '.'))).toMatch(/3,599 values/);
  const layers = [0, 300, 200].map((top) => ({ top, value: 1500 }));
  expect(await refusal(openModel({ vp: { layers } }, '.'))).toMatch(/top down/);
});

/** A floor that deepens along x and y, as a one-band GeoTIFF of 21 x 11 pixels at 50 m. */
const depth = (x: number, y: number) => 100 + 0.2 * x + 0.1 * y;
async function seaFloor(sign: number, change = (values: Float32Array) => values) {
  const lattice = { shape: { x: 21, y: 11, z: 1 }, spacing: { x: 50, y: 50, z: 1 }, origin: { x: 0, y: 0, z: 0 } };
  const values = change(samples(lattice.shape, 'xyz', (x, y) => sign * depth(50 * x, 50 * y)));
  return (
    await writeVolume('geotiff', path('floor'), {
      lattice,
      dimensions: 3,
      complex: false,
      values,
      metadata: { quantity: 'floor', units: 'm' },
    })
  )[0];
}

test.for([
  ['a number', 3000, 1],
  ['a section', { values: samples({ x: 101, z: 61 }, 'xz', () => 3000), shape: { x: 101, z: 61 }, spacing: 10 }, -1],
] as const)('bathymetry puts water over %s', async ([, vp, sign]) => {
  const bathymetry = { file: await seaFloor(sign), water: { vp: 1480 } };
  const { model, close } = await openModel({ vp, density: 2200, bathymetry }, dir, {
    domain: { x: [0, 1000], y: [0, 500], z: [0, 600] },
  });
  for (const [x, y] of [
    [3, 4],
    [520, 260],
    [990, 480],
  ]) {
    const at = (offset: number) =>
      Promise.all([model.vp, model.density].map((property) => valueAt(property, { x, y, z: depth(x, y) + offset })));
    expect([await at(-14), await at(14)]).toEqual([
      [1480, 1000],
      [3000, 2200],
    ]);
  }
  close();
});

test('bathymetry is placed by the map where the model has one, and gaps in it are refused', async () => {
  const lattice = { shape: { x: 9, y: 11, z: 60 }, spacing: { x: 20, y: 20, z: 10 }, origin: { x: 0, y: 0, z: 0 } };
  const map = { origin: [900, 100], xAxis: [0, 1], yAxis: [-1, 0] } as const;
  const [file] = await writeVolume('rsf', path('turned'), {
    lattice,
    dimensions: 3,
    complex: false,
    values: samples(lattice.shape),
    metadata: { quantity: 'vp', units: 'm/s', map },
  });
  const { model, close } = await openModel({ vp: { file }, bathymetry: { file: await seaFloor(1) } }, '.');
  // The node (2, 10) lies at (700, 140) on the map, under 254 m of water.
  expect([...(await model.vp.read({ start: { x: 2, y: 10, z: 25 }, shape: { x: 1, y: 1, z: 2 } }))]).toEqual([
    1500,
    velocity(2, 10, 26),
  ]);
  close();

  const bathymetry = { file: await seaFloor(1, (values) => values.with(21 * 3 + 16, Number.NaN)) };
  const job = { model: { vp: { file }, bathymetry }, frequencies: [3], sources: [{ x: 50, y: 50, z: 50 }] };
  expect(await refusal(plan(job))).toMatch(/bathymetry has no data near/);
  expect((await plan({ ...job, model: { vp: { file }, bathymetry: { ...bathymetry, fill: 'nearest' } } })).fits).toBe(
    true,
  );
});
