import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expandPoints } from '../../../app/jobs/problem/points.ts';
import { toMap } from '../../../models/common/map-placement.ts';
import { inspectFile } from '../../../models/inspect.ts';
import { ibmWord } from '../../bench/large-files.ts';
import { largestDifference, load, refusal, samples, scratch, velocity } from '../../support/model-files.ts';

const { put } = scratch();
const SIZE = { x: 6, y: 4, z: 9 };
const SHORT_FIELDS = [69, 71, 89, 109, 115, 117, 3217, 3221, 3225, 3255, 3505, 3507];

/** For each format code, its width and a value's big-endian bytes. */
const integer = (width: number) =>
  [width, (value: number) => Buffer.from(value.toString(16).padStart(2 * width, '0'), 'hex')] as const;
const CODES = {
  1: [4, (value) => integer(4)[1](ibmWord(value))],
  4: [4, (value) => integer(4)[1](0x20000 + 4 * value)],
  5: [4, (value) => Buffer.from(Float32Array.of(value).buffer).reverse()],
  6: [8, (value) => Buffer.from(Float64Array.of(value).buffer).reverse()],
  ...{
    2: integer(4),
    3: integer(2),
    7: integer(3),
    9: integer(8),
    10: integer(4),
    11: integer(2),
    12: integer(8),
    15: integer(3),
  },
};

const allNodes = (size = SIZE) =>
  Array.from({ length: size.x * size.y }, (_, i) => [i % size.x, Math.floor(i / size.x)]);
const lines = (x: number, y: number) => ({ 189: y + 1, 193: x + 1 });

function segy({
  code = 5,
  little = false,
  nodes = allNodes(),
  fields = lines,
  binary = {},
  revision = 1,
  stanzas = [],
  extra = 0,
  value = velocity,
} = {}) {
  const header = (length: number, entries: object) => {
    const bytes = Buffer.alloc(length);
    for (const [byte, number] of Object.entries(entries)) {
      const width = SHORT_FIELDS.includes(Number(byte)) ? 2 : 4;
      bytes[little ? 'writeIntLE' : 'writeIntBE'](Math.round(number), Number(byte) - 1, width);
    }
    return bytes;
  };
  const head = header(3600, { 3217: 10_000, 3221: SIZE.z, 3225: code, 3505: stanzas.length, ...binary });
  head.fill('C 1 A MODEL'.padEnd(80), 0, 3200)[3500] = revision;
  const traces = nodes.flatMap(([x, y]) => [
    header(240 * (1 + extra), { 115: SIZE.z, ...fields(x, y) }),
    ...Array.from({ length: SIZE.z }, (_, z) => CODES[code][1](value(x, y, z))).map((bytes) =>
      little ? bytes.reverse() : bytes,
    ),
  ]);
  return Buffer.concat([head, ...stanzas.map((text) => Buffer.from(text.padEnd(3200))), ...traces]);
}

const open = (bytes: Buffer, layout = {}) => load(put('model.sgy', bytes), { spacing: { x: 25, y: 25 }, ...layout });

test.for(Object.keys(CODES).map(Number))('sample format %i is read in both byte orders', async (code) => {
  for (const little of [false, true]) expect((await open(segy({ code, little }))).values).toEqual(samples(SIZE));
});

test('x and y rise with the line numbers, however the traces are numbered, sorted and rotated', async () => {
  const step = fc.constantFrom(1, 4, -1, -3);
  const survey = fc.record({
    steps: fc.tuple(step, step),
    nodes: fc.oneof(
      fc.constant(allNodes()),
      fc.constant(allNodes().sort((a, b) => a[0] - b[0])),
      fc.shuffledSubarray(allNodes(), { minLength: 24 }),
    ),
    angle: fc.integer({ min: 0, max: 359 }),
    scalar: fc.constantFrom(-100, -10),
    little: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(survey, async ({ steps, nodes, angle, scalar, little }) => {
      const [c, s] = [Math.cos, Math.sin].map((part) => part((angle * Math.PI) / 180));
      const place = (x, y) => [430_000 + 25 * x * c - 50 * y * s, 6_470_000 + 25 * x * s + 50 * y * c];
      const fields = (x, y) => ({
        189: 900 + steps[1] * y,
        193: 50 + steps[0] * x,
        71: scalar,
        181: -scalar * place(x, y)[0],
        185: -scalar * place(x, y)[1],
      });
      const stored = (x, y) => [steps[0] > 0 ? x : 5 - x, steps[1] > 0 ? y : 3 - y];
      const found = await open(segy({ nodes, fields, little }), { spacing: undefined });
      expect(found.values).toEqual(samples(SIZE, 'xyz', (x, y, z) => velocity(...stored(x, y), z)));
      expect(largestDifference([found.spacing.x, found.spacing.y, found.spacing.z], [25, 50, 10])).toBeLessThan(0.03);
      expect(largestDifference(toMap(found.map, 50, 100), place(...stored(2, 2)))).toBeLessThan(0.2);
    }),
    { seed: 3, numRuns: 60 },
  );
});

test.for([
  ['at the bytes of older programs', { fields: (x, y) => ({ 9: y + 7, 21: x + 1 }) }, {}, /9 \(inline\) and 21/],
  [
    'at bytes that are given',
    { fields: (x, y) => ({ 225: y + 1, 229: x + 1 }) },
    { traceBytes: { inline: 225, crossline: 229 } },
    /./,
  ],
  [
    'in coordinates alone',
    { fields: (x, y) => ({ 73: 200 * x - 150 * y, 77: 150 * x + 200 * y }) },
    {},
    /found from the coordinates/,
  ],
  ['from a shape', { fields: () => ({}) }, { shape: SIZE }, /./],
  ['after extended text headers', { stanzas: ['one', 'two'] }, {}, /millimetres: 10 m/],
  ['after an uncounted number of them', { stanzas: ['one', '((SEG: EndText))'], binary: { 3505: -1 } }, {}, /./],
  ['when revision 0 has rubbish in that count', { revision: 0, binary: { 3505: 77 } }, {}, /./],
  [
    'behind the extra trace headers of revision 2',
    { revision: 2, extra: 1, binary: { 3507: 1, 3221: 0, 3269: SIZE.z } },
    {},
    /./,
  ],
  ['when the binary header miscounts the samples', { binary: { 3221: 500 } }, {}, /9 of its trace headers/],
  ['in IEEE floats labelled IBM', { binary: { 3225: 1 } }, {}, /labelled IBM but is read as IEEE/],
] as const)('the grid is found %s', async ([, options, layout, note]) => {
  const found = await open(segy(options), layout);
  expect([found.shape, found.values]).toEqual([SIZE, samples(SIZE)]);
  expect(found.notes).toMatch(note);
});

test('feet, and a coordinate scalar of 0, are applied', async () => {
  const bytes = segy({
    binary: { 3255: 2 },
    fields: (x, y) => ({ ...lines(x, y), 181: 100 * x, 185: 50 * y }),
    value: (...at) => 4 * velocity(...at) + 9000,
  });
  const found = await open(bytes, { spacing: undefined });
  expect(
    largestDifference(
      [found.spacing.x, found.spacing.y, found.spacing.z, found.values[0]],
      [30.48, 15.24, 3.048, 4572],
    ),
  ).toBeLessThan(1e-3);
});

test('holes are reported, and filled only on request', async () => {
  const bytes = segy({ nodes: allNodes().filter(([x, y]) => x !== 2 || y !== 1) });
  const found = await open(bytes);
  expect(found.warnings.join()).toMatch(/1 of 24 traces are missing or dead, the first at inline 2, crossline 3/);
  expect(found.values.filter(Number.isNaN).length).toBe(SIZE.z);
  const filled = await open(bytes, { fill: 'nearest' });
  expect(largestDifference(filled.values, samples(SIZE))).toBeLessThanOrEqual(11);
});

test('what could mislead is refused or warned of', async () => {
  expect(await refusal(open(segy({ nodes: [...allNodes(), ...allNodes()] })))).toMatch(/as gathers do/);
  expect(await refusal(open(segy(), { spacing: undefined }))).toMatch(/along x and y. Give "spacing"/);
  expect(await refusal(open(segy(), { shape: { x: 5, z: 9 } }))).toMatch(/24 traces of 9 samples/);
  expect((await open(segy({ binary: { 3217: 4000 } }))).warnings.join()).toMatch(/4 ms of time/);
  expect((await inspectFile(put('cards.sgy', segy()))).details.textHeader[0]).toBe('C 1 A MODEL');
});

test('sources and receivers come from trace headers, each once, placed by the map', async () => {
  const fields = (x, y) => ({
    71: -10,
    69: -100,
    73: 5_000_000 + 1000 * y,
    77: 60_000_000,
    49: 750,
    81: 5_000_000,
    85: 60_000_000 + 125 * x,
    41: -2000,
  });
  const file = put('shots.sgy', segy({ fields }));
  const frame = {
    baseDir: '.',
    dimensions: 3,
    map: { origin: [500_000, 6_000_000], xAxis: [0, 1], yAxis: [1, 0] },
  } as const;
  expect((await expandPoints({ file }, { ...frame, role: 'sources' })).points).toEqual(
    [0, 100, 200, 300].map((y) => ({ x: 0, y, z: 7.5 })),
  );
  expect((await expandPoints({ file }, { ...frame, role: 'receivers' })).points).toEqual(
    [0, 1, 2, 3, 4, 5].map((x) => ({ x: 12.5 * x, y: 0, z: 20 })),
  );
});
