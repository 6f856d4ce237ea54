import { describe, expect, test } from 'vitest';
import { isText } from '../../models/formats/text/decode.ts';
import { inspectFile } from '../../models/inspect.ts';
import {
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
  type Value,
} from '../support/earth-files.ts';
import { largestDifference, load, refusal, scratch } from '../support/model-files.ts';

const { put } = scratch();
const rounded = (value: number) => Math.round(1e4 * value) / 1e4;
const FIELDS: Record<string, Value> = {
  'under water': (x, z) => (z < 3 ? 0 : rounded(0.02 * (z % 7) + 0.001 * x)),
  'under one row of water': (x, z) => (z < 1 ? 0 : rounded(0.2 + 0.002 * z + 0.001 * x)),
  'of both signs': (x, z) => rounded(0.1 * Math.sin(0.4 * z + 0.05 * x)),
  negative: (x, z) => rounded(-0.01 - 0.005 * z - 0.0003 * x),
  zero: () => 0,
};

describe.each(Object.entries(FIELDS))('a delta %s', (_, value) => {
  const byColumns = Array.from({ length: NX * NZ }, (_, i) => value(Math.floor(i / NZ), i % NZ));
  const spacing = 25;
  test.each<[string, string | Buffer, object?]>([
    ['model.bin', Buffer.from(flat(value).buffer), { spacing, shape: { x: NX, z: NZ }, order: 'xz' }],
    ['model.npy', npy(flat(value)), { spacing }],
    ['model.npz', npz({ vp: npy(flat(rock)), epsilon: npy(flat(() => 0.3)), delta: npy(flat(value)) }), { spacing }],
    ['model.rsf', rsf(value, 'd1=25 d2=25')],
    ['model.txt', matrix(rowsOf(value)), { spacing }],
    ['model.xyz', table('x z delta', value)],
    ['model.mat', mat({ delta: [NZ, NX, byColumns] }), { spacing }],
    ['model.nc', netcdf(value, {}, {}, { name: 'delta' })],
    ['model.sgy', segy(value), { spacing }],
  ])('is read from %s', async (name, content, layout) => {
    const found = await load(put(name, content), layout, 'delta');
    expect(largestDifference(found.values, flat(value))).toBeLessThan(1e-6);
    expect(found.warnings).toEqual([]);
  });
});

test('raw beds whose bytes are all printable, with digits and a line end, are not taken for text', async () => {
  const beds = [0.011, 0.045, 0.105, 0.135];
  const value: Value = (x, z) => beds[Math.floor((z + x / 8) / 4) % beds.length];
  const bytes = Buffer.from(flat(value).buffer);
  expect(isText(bytes.toString('latin1'))).toBe(true);
  expect(bytes.toString('latin1')).toMatch(/\d.*[\r\n]/s);
  const file = put('beds.bin', bytes);
  const found = await load(file, { spacing: 25, shape: { x: NX, z: NZ }, order: 'xz' }, 'delta');
  expect(found.values).toEqual(flat(value));
  expect(await refusal(load(file, { spacing: 25 }, 'delta'))).toMatch(/"shape"/);
});

test('inspecting it draws no warning of its sign, and another property is not taken for it', async () => {
  const file = put('signed.rsf', rsf(FIELDS.negative, 'd1=25 d2=25'));
  expect(await inspectFile(file, {}, { quantity: 'delta' })).toMatchObject({ units: '1', warnings: [] });
  expect(await refusal(load(put('rock.rsf', rsf(rock, 'd1=25 d2=25')), {}, 'delta'))).toMatch(
    /fit no usual unit of delta/,
  );
  expect(await refusal(load(put('other.xyz', table('x z epsilon', FIELDS.zero)), {}, 'delta'))).toMatch(
    /Thomsen's epsilon/,
  );
});
