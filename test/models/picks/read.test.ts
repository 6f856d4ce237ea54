import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPicks } from '../../../models/picks/read.ts';
import { scratch } from '../../support/jobs.ts';

/** Writes the files into a folder of their own, and reads the first. */
function read(files: Record<string, string>, options = {}) {
  const dir = scratch();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(dir, name), text);
  return readPicks(join(dir, Object.keys(files)[0]), options);
}

function rowsOf({ picks }: ReturnType<typeof read>) {
  return Array.from(picks.times, (time, i) => {
    const [from, to] = [picks.sources[picks.source[i]], picks.receivers[picks.receiver[i]]];
    return [from.x, from.z, to.x, to.z, time, picks.errors[i]].map((value) => Number(value.toPrecision(9)) + 0);
  });
}

const EXPECTED = [
  [0, -100.5, 10, -101, 0.012, 0.002],
  [0, -100.5, 20.5, -99, 0.021, 0.002],
  [20.5, -99, 10, -101, 0.013, 0.003],
];
const POINTS = '3 # points\n#x y\n0 100.5\n10 101\n20.5 99\n';
const SGT = `${POINTS}3 # picks\n#s g t err\n1 2 0.012 0.002\n1 3 0.021 0.002\n3 2 0.013 0.003\n`;
const GEO = '1\t0\t0\t100.5\n2\t10\t0\t101\tZ\n3\t20.5\t0\t99\n';
const TABLE = '1 2 0.012 0.010 0.014\n1 3 0.021 0.019 0.023\n3 2 0.013 0.010 0.016\n';
const STATIONS = { 'shots.geo': GEO, 'receivers.geo': GEO };

test.each(
  Object.entries({
    'an .sgt file': { 'a.sgt': SGT },
    'one from Windows, with decimal commas': { 'a.txt': `\ufeff${SGT.replaceAll('.', ',').replaceAll('\n', '\r\n')}` },
    'one with other columns, an invalid pick and an empty last block': {
      'a.sgt': `${POINTS}4\n# g s err t valid\n2 1 0.002 0.012 1\n3 1 0.002 0.021 1\n1 3 0.002 0.5 0\n2 3 0.003 0.013 1\n0\n`,
    },
    'one whose y is the elevation beside a z of 0': {
      'a.sgt': SGT.replace(POINTS, '3\n# x y z\n0 100.5 0\n10 101 0\n20.5 99 0\n'),
    },
    'one whose z is the elevation': { 'a.sgt': SGT.replace(POINTS, '3\n# x y z\n0 0 100.5\n10 0 101\n20.5 0 99\n') },
    'a table with ranges, and station files': { 'picks.dat': TABLE, ...STATIONS },
    'a table in milliseconds, with named stations': {
      'p.csv': 'Receiver;Shot;Time (ms);Error\nB;A;12;2\nC;A;21;2\nA;C;;\nB;C;13;3',
      'stations.csv': 'x,elevation,station\n0,100.5,A\n10,101,B\n20.5,99,C',
    },
    'a table with positions': {
      'p.csv': 'sx,source depth,gx,gz,t_ms,err\n0,-100.5,10,101,12,2\n0,-100.5,20.5,99,21,2\n20.5,-99,10,101,13,3',
    },
    'a line that runs across a map': {
      'picks.dat': TABLE,
      'stations.geo': '1 500000 4100000 100.5\n2 500006 4100008 101\n3 500012.3 4100016.4 99',
    },
  }),
)('%s gives the same picks', (_, files) => {
  const found = read(files);
  expect(found.picks.dimensions).toBe(2);
  expect(rowsOf(found)).toEqual(EXPECTED);
});

test('picks without errors get 1 ms, unless one is given', () => {
  const files = { 'a.sgt': SGT.replace(/ (err|0\.00\d)\n/g, '\n') };
  expect([...read(files).picks.errors]).toEqual([0.001, 0.001, 0.001]);
  expect([...read({ 'a.sgt': SGT }, { error: 0.004 }).picks.errors]).toEqual([0.004, 0.004, 0.004]);
});

test('a dead trace is left out with a warning, and a negative time at the source is kept', () => {
  const { picks, notes } = read({ 'picks.dat': `${TABLE}1 1 -0.0002 -0.001 0.001\n3 1 -1 -1 -1`, ...STATIONS });
  expect([...picks.times]).toEqual([0.012, 0.021, 0.013, -0.0002]);
  expect(notes.warnings).toEqual([expect.stringContaining('1 pick has a time of zero or less')]);
});

test.each([9.999, 9999, 1e30])('a time of %d s marks a dead trace, near the source or far from it', (time) => {
  const { picks, notes } = read({ 'picks.dat': `${TABLE}1 1 ${time} 0 0\n3 1 ${time} 0 0`, ...STATIONS });
  expect([...picks.times]).toEqual([0.012, 0.021, 0.013]);
  expect(notes.warnings).toEqual([expect.stringContaining('2 picks have a time of over')]);
});

test('errors in another unit than their times are warned of, wherever they come from', () => {
  const warningsOf = (text: string, options = {}) => read({ 'a.sgt': text }, options).notes.warnings.join();
  expect(warningsOf(SGT)).toBe('');
  expect(warningsOf(SGT, { error: 1 })).toMatch(/about 1000 ms.*almost any model fits/);
  expect(warningsOf(SGT.replace(/0\.00(\d)\n/g, '$1\n'))).toMatch(/about 2000 ms/);
});

test('heights that are missing, or measured from another level, do not pass in silence', () => {
  const table = (names: string, level: number) => ({
    'p.csv': [`sx,rx,t,${names}`, ...[10, 20, 30].map((x) => `0,${x},${x / 500},5,${level}`)].join('\n'),
  });
  expect(read(table('a,b', 100)).notes.assumptions.join()).toMatch(/no elevations of the sources.*of the receivers/);
  expect(read(table('source depth,rz', 100)).notes.warnings.join()).toMatch(/from elevation 0/);
  expect(read(table('source depth,rz', 0)).notes.warnings).toEqual([]);
  expect(read(table('a,receiver depth', 40)).picks.receivers[0].z).toBe(40);
  expect(() => read(table('a,rz', 100))).toThrow(/p.csv gives no elevations of the sources/);
  expect(() => read({ 'picks.dat': TABLE, ...STATIONS, 'receivers.geo': 'station x\n1 0\n2 10\n3 20.5' })).toThrow(
    /receivers.geo gives no elevations of the receivers/,
  );
});

test('stations spread over a flat map make a volume', () => {
  const { picks } = read({ 'a.sgt': SGT.replace(POINTS, '3\n#x y z\n0 0 0\n10 20 0\n20 0 0\n') });
  expect([picks.dimensions, picks.receivers[0]]).toEqual([3, { x: 10, y: 20, z: 0 }]);
});

test.each([
  [{ 'a.sgt': SGT.replace('3 # picks', '4') }, /Line 6 of a.sgt counts 4 picks, but 3 follow/],
  [{ 'a.sgt': SGT.replace('1 3 0.021', '0 3 0.021') }, /Line 9 of a.sgt names point 0/],
  [{ 'a.sgt': SGT.replace('0.021', '0.o21') }, /line 9 of a.sgt holds "0.o21"/],
  [{ 'a.sgt': POINTS }, /lacks the line that counts its picks/],
  [{ 'a.sgt': SGT.replace(/ 0\.0([12]\d)/g, ' $1') }, /milliseconds/],
  [{ 'picks.dat': TABLE }, /Put shots.geo beside it/],
  [{ 'picks.dat': `${TABLE}3 7 0.01 0.01 0.01`, ...STATIONS }, /Line 4 of picks.dat names receiver "7"/],
  [{ 'picks.dat': TABLE, ...STATIONS, 'shots.geo': `${GEO}1\t5\t0\t0` }, /station "1" in a second place/],
  [
    { 'picks.dat': TABLE.replace('0.019 0.023', '0.023 0.019'), ...STATIONS },
    /line 2 of picks.dat has a negative error/,
  ],
])('bad picks are refused with their cause (%#)', (files, message) => {
  expect(() => read(files)).toThrow(message);
});
