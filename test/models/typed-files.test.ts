import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expandPoints } from '../../app/jobs/problem/points.ts';
import { readJobFile } from '../../app/jobs/schema/job-file.ts';
import { refusal, scratch, utf16 } from '../support/model-files.ts';
import { describeOutcome, mutations } from '../support/mutations.ts';

const { dir, put } = scratch();
const expand = (spec, frame = {}) => expandPoints(spec, { role: 'receivers', baseDir: dir, dimensions: 3, ...frame });
const table = async (content, options = {}, frame = {}) =>
  (await expand({ file: put('points', content), ...options }, frame)).points;

const saved = fc.record({
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  encode: fc.constantFrom(
    (text) => text,
    (text) => `\ufeff${text}`,
    utf16,
    (text) => utf16(text).swap16(),
    (text) => utf16(text, ''),
    (text) => Buffer.from(text, 'latin1'),
  ),
});

test('a table gives the same points however it is saved', async () => {
  const metres = fc.integer({ min: -99_999, max: 999_999 }).map((count) => count / 100);
  const style = fc.record({
    marks: fc.constantFrom(',.', ';,', ';.', '\t.', '\t,', ' .', ' ,', '|.'),
    heading: fc.constantFrom('x y z', 'X Y Z', 'z x y', 'Depth(m) X[m] Y[m]', 'rec_x rec_y rec_z', 'name x y z', ''),
    title: fc.constantFrom('', 'Récepteurs du levé', 'Survey 12, line 3', '# made 2024-01-02'),
    filler: fc.constantFrom('', '# a comment, with 1 number', '   '),
    quote: fc.constantFrom('', '"'),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ x: metres, y: metres, z: metres }), { minLength: 1, maxLength: 6 }),
      style,
      saved,
      async (points, { marks, heading, title, filler, quote }, { lineEnd, encode }) => {
        const keys = (heading || 'x y z')
          .split(' ')
          .map((name) => (/depth/i.test(name) ? 'z' : name.toLowerCase().replace(/rec_|\[m\]/, '')));
        const row = (cells: string[]) => cells.map((cell) => quote + cell + quote).join(marks[0]);
        const rows = points.map((point) =>
          row(keys.map((key) => (key === 'name' ? 'Å1' : String(point[key]).replace('.', marks[1])))),
        );
        const text = [title, heading && row(heading.split(' ')), rows[0], filler, ...rows.slice(1), ''].join(lineEnd);
        expect(await table(encode(text))).toEqual(
          points.map((point) => ({ ...point, ...(keys[0] === 'name' && { name: 'Å1' }) })),
        );
      },
    ),
    { seed: 11, numRuns: 400 },
  );
});

test.for([
  ['x (km),y (km),elevation (ft)\n1.5,2,-100\n', {}, { x: 1500, y: 2000, z: 30.48 }],
  ['sx,sy,sz,gx,gy,gz\n1,2,3,4,5,6\n', {}, { x: 4, y: 5, z: 6 }],
  ['x;y;z\n1.234,5;2;3\n;;\n', {}, { x: 1234.5, y: 2, z: 3 }],
  ['x,y,z\nkm,km,m\n1,2,3\n', {}, { x: 1000, y: 2000, z: 3 }],
  ['# x z y\n1 2 3\n', {}, { x: 1, y: 3, z: 2 }],
  ['7,1,2,3\n', { columns: { x: 2, y: 3, z: 4 } }, { x: 1, y: 2, z: 3 }],
  ['1,2\n', { z: 9 }, { x: 1, y: 2, z: 9 }],
] as const)('the table %j is understood', async ([content, options, point]) => {
  expect(await table(content, options)).toEqual([point]);
});

test.for([
  ['x,y,z\n1,5,2,5,3\n', /Decimal commas need semicolons/],
  ['x\ty\tz\n1,500\t2\t3\n', /decimals or thousands/],
  ['x;y;z\n1,5;2.5;3\n', /mixes decimal commas/],
  ['x,y,z\n1,2,3\n4,five,6\n', /Column 2 of line 3.*"five"/],
  ['x,y,z\n1,2o,3\n4,5,6\n7,8,9\n', /Column 2 of line 2.*"2o"/],
  ['x,y,z\n1,2,3\n4,5\n', /Column 3 of line 3.*empty/],
  ['x,y,z\n1,2,NaN\n', /finite/],
  ['x,z\n1,2\n', /no column for y/],
  ['lon,lat,z\n1,2,3\n', /not in m, km or ft/],
  ['7,1,2,3\n', /4 columns of numbers/],
  ['x,y,z\n', /no rows/],
  ['x,y,z\n1,,\n4,5,6\n', /Column 2 of line 2/],
  ['name,x,y,z\n*a*,1,2,3\nTotal,1,2,3\n', /Line 3 .*"Total" row/],
] as const)('the table %j is refused with its cause', async ([content, message]) => {
  expect(await refusal(table(content))).toMatch(message);
});

const MAP = { origin: [500_000, 6_000_000], xAxis: [0, 1], yAxis: [-1, 0] };
const PLACE = ' 499900.0 6000250.5  -2.0';
const SPS = {
  '2.1': `H00 SPS format version num.     SPS V2.1\nR    101.00   2001.00  1G1   010.5   0 0  80.0${PLACE}\n`,
  '0': `H00 SPS format version num.     SPS001\nR${'101'.padEnd(16)}${'2001'.padStart(8)}1G1   010.5   0 0  80${PLACE}\n`,
};

test.for([
  ['2.1', 'SPS 2,1'],
  ['2.1', 'SPS V2'],
  ['2.1', 'SPS021'],
  ['2.1', ''],
  ['0', 'SPS001, 12.03.98'],
  ['0', 'SPS 12.03.98'],
])(
  'SPS revision %s keeps its columns under the version "%s", with either decimal mark',
  async ([revision, version]) => {
    const content = `H00 SPS format version num.     ${version}\n${SPS[revision].split('\n')[1]}\n`;
    for (const text of [content, content.replaceAll('.', ',')])
      expect(await table(text, {}, { map: MAP })).toEqual([{ x: 250.5, y: 100, z: 12.5, name: '101/2001' }]);
  },
);

test.for(Object.keys(SPS))('SPS revision %s is placed by the map, with or without its header', async (revision) => {
  for (const content of [SPS[revision], utf16(SPS[revision].toLowerCase()), SPS[revision].split('\n')[1]])
    expect(await table(content, {}, { map: MAP })).toEqual([{ x: 250.5, y: 100, z: 12.5, name: '101/2001' }]);
  expect(await refusal(table(SPS[revision], {}, { role: 'sources' }))).toMatch(/no S records/);
  expect(await refusal(table(SPS[revision] + SPS[revision].split('\n')[1].slice(0, 60)))).toMatch(/Line 3 .*northing/);
});

test('map coordinates need a model that has a place on the map', async () => {
  const point = { easting: 499_900, northing: 6_000_250, z: 5 };
  expect((await expand([point], { map: MAP })).points).toEqual([{ x: 250, y: 100, z: 5 }]);
  expect(await table('x,y,z\n499900,6000250,5', {}, { map: MAP })).toEqual(
    await table('x,y,z\n250,100,5', {}, { map: MAP }),
  );
  expect(await refusal(expand([point]))).toMatch(/receivers\[0\] is in map coordinates/);
});

test('lines and grids are listed in order, with their weights', async () => {
  const line = { from: { x: 0, z: 0 }, to: { x: 30, z: 40 } };
  const flat = { role: 'sources', dimensions: 2 };
  const { points } = await expand(
    [{ line: { ...line, spacing: 20 }, weight: -1 }, { grid: { x: { from: 0.3, to: 0.1, step: 0.1 }, z: [5, 6] } }],
    flat,
  );
  expect(points.map(({ x, z }) => `${x} ${z}`).join()).toBe('0 0,12 16,24 32,0.3 5,0.2 5,0.1 5,0.3 6,0.2 6,0.1 6');
  expect([points[2].weight, points[3].weight]).toEqual([{ re: -1, im: 0 }, undefined]);
  expect(await refusal(expand({ line }, flat))).toMatch(/either "count" or "spacing"/);
  expect(await refusal(expand({ line: { ...line, spacing: 1e-9 } }, flat))).toMatch(/limit of 5,000,000/);
  expect(await refusal(expand([{ x: 1, z: 2 }]))).toMatch(/has no y/);
});

const JOB = { name: 'Côte // #1, "x",]', model: { vp: 1500 }, frequencies: [2.5], solver: { tolerance: 1e-5 } };
const JSON_JOB = JSON.stringify(JOB, null, 1);
const YAML_JOB = `# A job\nname: 'Côte // #1, "x",]'\nmodel:\n  vp: 1500\n\nfrequencies: [2.5]\nsolver: {tolerance: 1e-5}\n`;

test('a job is the same in JSON, with comments, or in YAML, however it is saved', async () => {
  const commented = `// A job\n${JSON_JOB.replace('1500', '1500, /* m/s */')}\n`;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(['a.json', JSON_JOB], ['a.JSON', commented], ['a.yml', YAML_JOB], ['job', YAML_JOB]),
      saved,
      async ([name, text], { lineEnd, encode }) => {
        expect(await readJobFile(put(name, encode(text.replaceAll('\n', lineEnd))))).toEqual(JOB);
      },
    ),
    { seed: 5, numRuns: 80 },
  );
});

test.for([
  ['a.json', '{\n"a": 1\n"b": 2}', /line 3/],
  ['a.json', '{"a": 1,\n\n\n "b": nope, "c": "and a long tail"}', /line 4/],
  ['a.json', '{"a": {"b": 1},\n"b": 1, "a": 2}', /"a" twice, again at line 2/],
  ['a.json', '{"file": "C:\\models\\vp.bin"}', /forward slashes/],
  ['a.json', '{\u201cmodel\u201d: 1}', /straight double quotes/],
  ['a.json', '{"q": 2,5}', /decimal point/],
  ['a.json', ' ', /is empty/],
  ['a.yaml', 'a: 1\na: 2', /YAML.*line 2/],
  ['a.yaml', '- 1', /not a job/],
] as const)('%s holding %j is refused with its cause', async ([name, text, message]) => {
  expect(await refusal(readJobFile(put(name, text)))).toMatch(message);
});

test('keys and keywords may be in any case, and names and paths keep theirs', async () => {
  const job = {
    name: 'PML',
    model: { vp: { file: 'Vp.SGY', byteOrder: 'big' } },
    boundaries: { xMin: 'pml' },
    sources: [{ x: 1, z: 2 }],
  };
  const typed =
    'Name: PML\nMODEL: {Vp: {File: Vp.SGY, byteorder: Big}}\nboundaries: {xmin: PML}\nSources: [{X: 1, Z: 2}]';
  expect(await readJobFile(put('case.yaml', typed))).toEqual(job);
  expect(await readJobFile(put('twice.yaml', 'Name: a\nname: b'))).toEqual({ Name: 'a', name: 'b' });
});

test('damaged jobs and tables are read or refused, quickly and in little memory', async () => {
  const readers = [
    [JSON_JOB, (bytes) => readJobFile(put('a.json', bytes))],
    [YAML_JOB, (bytes) => readJobFile(put('a.yaml', bytes))],
    ['name;x;y;z\n"a";1,5;2;3\nb;4;5;6\n', table],
    [SPS['2.1'], table],
  ] as const;
  for (const [text, read] of readers)
    for (const [what, bytes] of mutations(Buffer.from(text), 150))
      expect(await describeOutcome(() => read(bytes)), what).toMatch(/^(read|refused)$/);
});
