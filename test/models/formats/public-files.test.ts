import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { inspectFile } from '../../../models/inspect.ts';
import { load, refusal } from '../../support/model-files.ts';
import { hasShared, needShared, sharedPath } from '../../support/shared.ts';

const entries = (folder: string, name: string) =>
  hasShared ? JSON.parse(readFileSync(sharedPath('data', folder, name), 'utf8')) : [];
const [formats, models] = [entries('formats', 'expected.json'), entries('models', 'manifest.json')];

function expectValues(found, { min, max, sum }) {
  expect([found.min, found.max]).toEqual([min, max]);
  expect(Math.abs(found.sum - sum)).toBeLessThanOrEqual(1e-9 * Math.abs(sum));
}

test('there are public files to compare with', (context) => {
  needShared(context);
  expect(Math.min(formats.length, models.length)).toBeGreaterThan(10);
});

test.for(formats)('inspect agrees on $file', async (entry) => {
  const found = await inspectFile(sharedPath('data', 'formats', entry.file));
  const { shape, details } = found;
  expect(found.format).toBe(entry.kind);
  if (entry.kind === 'geotiff') {
    const { width, height, band_count: bands, geotransform, epsg } = entry;
    expect(shape).toEqual(bands > 1 ? { x: width, y: height, z: bands } : { x: width, z: height });
    for (const [band, expected] of entry.bands_excluding_nodata.entries()) {
      const own = bands > 1 ? details.bands[band] : found;
      expectValues(own, expected);
      expect(own.count).toBe(expected.valid);
    }
    expect(details.geotransform).toEqual(geotransform.map((value) => expect.closeTo(value, 6)));
    expect(details.epsg?.toString() ?? null).toBe(epsg);
    return;
  }
  expectValues(found, entry);
  if (entry.kind === 'npy') expect([shape.z, shape.x]).toEqual(entry.shape);
  else if (entry.kind === 'rsf')
    expect(found).toMatchObject({
      shape: { z: entry.n1, x: entry.n2 },
      spacing: { z: 1000 * entry.d1, x: 1000 * entry.d2 },
      origin: { z: 1000 * entry.o1 },
    });
  else {
    expect(details).toMatchObject({ traces: entry.traces, samples: entry.samples, byteOrder: entry.byte_order });
    if (entry.kind === 'segy')
      expect(details).toMatchObject({
        formatCode: entry.format_code,
        extendedTextHeaders: entry.extended_text_headers,
      });
    const { inlines, crosslines, offsets, sorting } = entry.geometry ?? {};
    if (offsets === 1) expect([shape.x, shape.y ?? 1]).toEqual([crosslines, inlines]);
    if (sorting) expect(details.sorting).toBe(sorting);
  }
});

test.for(models)('inspect agrees on $file', async (entry) => {
  const file = sharedPath('data', 'models', entry.file);
  const axes = ({ x, z, crossline = x, inline }) => ({ x: crossline, z, ...(inline && { y: inline }) });
  const found = await inspectFile(file);
  expectValues(found, entry);
  expect(found.shape).toEqual(axes(entry.shape));
  expect(found.order[0]).toBe(entry.axis_order.startsWith('z') ? 'z' : 'x');
  expect(found.spacing).toEqual(/raw|ASCII|NPY|MAT/.test(entry.format) ? null : axes(entry.spacing_m));

  if (entry.file.endsWith('.gz')) return expect(found.units).toBe('km/s');
  const quantity = entry.units === 'kg/m3' ? 'density' : entry.units === 'dimensionless' ? 'q' : 'vp';
  const layout = {
    spacing: axes(entry.spacing_m),
    ...(found.format === 'raw' && { shape: found.shape, order: found.order }),
  };
  const { values, warnings } = await load(file, layout, quantity);
  const least = values.reduce((a, b) => Math.min(a, b));
  expect(least).toBeCloseTo(entry.units.startsWith('s2') ? 1000 / Math.sqrt(entry.max) : entry.min, 2);
  expect(warnings.filter((warning) => !/as time/.test(warning))).toEqual([]);
});

test.for(models.filter(({ format }) => format.startsWith('raw')))(
  'no wrong layout of $file passes unremarked',
  async ({ file, shape: { x, z }, axis_order }) => {
    const [order, other] = axis_order.startsWith('z') ? ['zx', 'xz'] : ['xz', 'zx'];
    const read = (layout) => load(sharedPath('data', 'models', file), { spacing: 10, units: 'm/s', order, ...layout });
    expect(await refusal(read({ shape: { x, z }, order: other }))).toContain(
      `{"x": ${x}, "z": ${z}}, "order": "${order}"`,
    );
    for (const shape of [
      { x: z, z: x },
      { x: x / 2, z: 2 * z },
      { x: 2 * x, z: z / 2 },
    ].filter((each) => Object.values(each).every(Number.isInteger)))
      expect(await read({ shape }).then(({ notes }) => notes, String)).toMatch(/scrambled/);
  },
);
