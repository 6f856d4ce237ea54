import { cpSync, existsSync, readFileSync, renameSync } from 'node:fs';
import fc from 'fast-check';
import Papa from 'papaparse';
import { beforeAll, describe, expect, test } from 'vitest';
import { convertModel } from '../../../app/workflows/files/convert.ts';
import { exportRun } from '../../../app/workflows/files/export-run.ts';
import { solve } from '../../../app/workflows/solve/solve.ts';
import { toMap } from '../../../models/common/map-placement.ts';
import { EXPORT_FORMATS } from '../../../models/export/formats.ts';
import { resampled } from '../../../models/export/volume.ts';
import { readNpy } from '../../../models/formats/npy/read.ts';
import { base64Length, base64Section } from '../../../models/formats/vtk/base64.ts';
import { writeVolume } from '../../../models/formats/writers.ts';
import {
  hasOutsideTools,
  largestDifference,
  load,
  needOutsideTools,
  python,
  refusal,
  samples,
  scratch,
} from '../../support/model-files.ts';

const { path, put } = scratch();
const MAP = { origin: [436000, 6477000], xAxis: [0.8, 0.6], yAxis: [-0.6, 0.8], epsg: 32631 } as const;
const SOLID = { shape: { x: 7, y: 5, z: 6 }, spacing: { x: 12.5, y: 30, z: 20 }, origin: { x: 100, y: -60, z: 40 } };
const FLAT = { shape: { x: 9, y: 1, z: 5 }, spacing: { x: 12.5, y: 12.5, z: 20 }, origin: { x: 100, y: 0, z: 40 } };

const field = (lattice, dimensions, map?) => ({
  lattice,
  dimensions,
  complex: true,
  values: Float32Array.from({ length: 2 * lattice.shape.x * lattice.shape.y * lattice.shape.z }, (_, i) =>
    Math.sin(i * i),
  ),
  metadata: {
    quantity: 'pressure',
    units: '1/m',
    frequency: 4.5,
    source: { x: 120, y: 0, z: 55 },
    converged: false,
    map,
  },
});
const model = (lattice, dimensions, map?) => ({
  lattice,
  dimensions,
  complex: false,
  values: samples(lattice.shape),
  metadata: { quantity: 'vp', units: 'm/s', map },
});
const VOLUMES = { solid: field(SOLID, 3, MAP), flat: field(FLAT, 2), model: model(SOLID, 3), section: model(FLAT, 2) };

test.for([32.767, 32.768, 37.5, 50, 65.535, 80])(
  'SEG-Y at %f m has a signed interval, and comes back exactly',
  async (z) => {
    const lattice = { ...SOLID, spacing: { ...SOLID.spacing, z } };
    const [file] = await writeVolume('segy', path('step'), model(lattice, 3));
    const bytes = readFileSync(file);
    const interval = z < 32.768 ? 32_767 : Math.round(z);
    expect([3212, 3216, 3226, 3716].map((at) => bytes.readInt16BE(at))).toEqual([1, interval, 1, interval]);
    expect(await load(file)).toMatchObject({ spacing: lattice.spacing, warnings: [] });
    const { warnings } = await convertModel({ file }, path('again.sgy'), { overwrite: true });
    expect(warnings.length).toBe(Number(z > 32.767 && !Number.isInteger(z)));
  },
);

test('base64 written in any pieces and any order is that of the whole', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.uint8Array({ maxLength: 9 }), fc.nat()), { maxLength: 8 }),
      async (pieces) => {
        const whole = Buffer.concat(pieces.map(([bytes]) => bytes));
        const text = Buffer.alloc(base64Length(whole.length));
        const section = base64Section({ write: async (bytes, at) => text.set(bytes, at) }, 0, whole.length);
        const placed = pieces.map(([bytes, turn], i) => ({
          bytes,
          turn,
          at: pieces.slice(0, i).reduce((sum, [each]) => sum + each.length, 0),
        }));
        for (const { bytes, at } of placed.sort((a, b) => a.turn - b.turn)) await section.write(bytes, at);
        expect(text.toString()).toBe(whole.toString('base64'));
      },
    ),
    { seed: 8 },
  );
});

describe('outside tools read', () => {
  let read = [];
  beforeAll(async () => {
    for (const [name, volume] of Object.entries(VOLUMES))
      for (const format of EXPORT_FORMATS) await writeVolume(format, path(name), volume);
    if (hasOutsideTools) read = python('export/read_exports.py', ...Object.keys(VOLUMES).map(path));
  });

  test.for(Object.keys(VOLUMES))('the values and geometry of the %s', (name, context) => {
    needOutsideTools(context);
    const { lattice, values, dimensions, metadata } = VOLUMES[name];
    const { polar, ...found } = read[Object.keys(VOLUMES).indexOf(name)];
    for (const [format, each] of Object.entries(found)) expect(each.values, format).toEqual([...values]);
    const { shape, spacing, origin } = lattice;
    const nodes = (axis) => Array.from({ length: shape[axis] }, (_, i) => origin[axis] + i * spacing[axis]);
    const axes = dimensions === 3 ? ['z', 'y', 'x'] : ['z', 'x'];
    const place = (x, y) => (metadata.map ? toMap(metadata.map, x, y) : [x, y]);

    expect(found.npy.shape).toEqual(axes.map((axis) => shape[axis]));
    expect(found.segy).toMatchObject({ depths: nodes('z'), lines: [shape.y, shape.x] });
    expect(largestDifference(found.segy.lastPosition, place(nodes('x').at(-1), nodes('y').at(-1)))).toBeLessThan(0.01);
    expect(found.vtk).toMatchObject({
      shape: Object.values(shape),
      origin: Object.values(origin),
      spacing: Object.values(spacing),
    });
    expect(found.hdf5).toMatchObject({
      dims: axes,
      units: metadata.units,
      coords: Object.fromEntries(axes.map((axis) => [axis, nodes(axis)])),
    });
    expect(found.rsf.header).toMatchObject({ n1: `${shape.z}`, d1: '20', o1: '40', d2: '12.5', o2: '100', unit1: 'm' });

    const { size, transform: t } = found.geotiff;
    expect(size).toEqual(dimensions === 3 ? [shape.x, shape.y, shape.z] : [shape.x, shape.z, 1]);
    const centre = [t[0] + 2.5 * t[1] + 3.5 * t[2], t[3] + 2.5 * t[4] + 3.5 * t[5]];
    expect(
      largestDifference(centre, place(nodes('x')[2], dimensions === 3 ? nodes('y')[3] : -nodes('z')[3])),
    ).toBeLessThan(1e-6);
  });

  test('the frequency, sign convention and convergence of a wavefield', (context) => {
    needOutsideTools(context);
    const [{ segy, polar, geotiff, vtk, hdf5, rsf }] = read;
    for (const said of [geotiff.metadata, vtk.fields, hdf5.attrs, rsf.header]) {
      expect(said).toMatchObject({ time_convention: 'exp(-i omega t)', units: '1/m', converged: 'false' });
      expect([said.frequency_hz, said.source_z].map(Number)).toEqual([4.5, 55]);
    }
    expect(segy.text).toMatch(/MISSED ITS TOLERANCE.*Frequency 4.5 Hz.*exp\(-i omega t\)/);
    expect(geotiff).toMatchObject({ epsg: '32631', lastBand: 'depth 140 m' });
    const rebuilt = polar.values.map(
      (_, i) => polar.values[i & ~1] * (i % 2 ? Math.sin : Math.cos)(polar.values[i | 1]),
    );
    expect(largestDifference(rebuilt, VOLUMES.solid.values)).toBeLessThan(1e-6);
    expect(JSON.parse(readFileSync(path('solid.npy.json'), 'utf8'))).toMatchObject({
      ...SOLID,
      frequency: 4.5,
      timeConvention: 'exp(-i omega t)',
    });
  });
});

describe('convert', () => {
  test.for(['npy', 'segy', 'rsf', 'hdf5', 'geotiff'] as const)(
    'a model comes back from %s as it went',
    async (format) => {
      const length = fc.integer({ min: 2, max: 9 });
      const each = (value) => fc.record({ x: value, y: value, z: value });
      const lattices = fc.record({
        shape: fc.record({ x: length, y: fc.integer({ min: 1, max: 5 }), z: length }),
        spacing: each(fc.constantFrom(0.1, 1.25, 52.734375, 100, 333.3)),
        origin: each(fc.constantFrom(0, -2500.5, 40000)),
      });
      await fc.assert(
        fc.asyncProperty(lattices, async (lattice) => {
          const solid = lattice.shape.y > 1;
          const [file] = await writeVolume(
            format,
            path('trip'),
            model(lattice, solid ? 3 : 2, solid ? MAP : undefined),
          );
          const found = await load(file);
          expect(found.values).toEqual(samples(lattice.shape));
          for (const key of ['spacing', 'origin'])
            for (const axis of solid ? 'xyz' : 'xz') expect(found[key][axis]).toBeCloseTo(lattice[key][axis], 6);
          if (solid) expect(largestDifference(toMap(found.map, 70, 90), toMap(MAP, 70, 90))).toBeLessThan(1e-4);
        }),
        { seed: 7, numRuns: 25 },
      );
    },
  );

  let dome: ReturnType<typeof convertModel>;
  test.for(['npy', 'sgy', 'rsf', 'h5', 'tif'])('a volume of several slabs is streamed to %s', async (extension) => {
    dome ??= convertModel({ builtin: 'salt-dome' }, path('whole.npy'), { domain: { x: [1000, 5000] } });
    const spec = { file: (await dome).files[0] };
    const { files } = await convertModel(spec, path(`dome.${extension}`), { domain: { x: [990, 5000] } });
    const found = await load(files[0]);
    expect([found.shape, found.origin.x]).toEqual([{ x: 161, y: 241, z: 121 }, 1000]);
    expect(largestDifference(found.values, (await readNpy(spec.file)).values)).toBe(0);
  });

  test('converts to SI, and replaces neither its input nor, unasked, anything else', async () => {
    const spec = { file: put('kms.txt', '1.5 1.5\n2 2.5\n'), spacing: 10 };
    await convertModel(spec, path('si.npy'));
    expect([...(await readNpy(path('si.npy'))).values]).toEqual([1500, 1500, 2000, 2500]);
    expect(await refusal(convertModel(spec, path('si.npy')))).toMatch(/exists already/);
    expect(await refusal(convertModel({ file: path('si.npy') }, path('si.npy'), { overwrite: true }))).toMatch(
      /being read/,
    );
    expect(await refusal(convertModel(spec, path('si.xls')))).toMatch(/which format/);
    expect(await refusal(convertModel(spec, path('far.npy'), { domain: { x: [50, 60] } }))).toMatch(/from 0 to 10 m/);
  });
});

test('band-limited resampling reproduces a plane wave, up to the edges', async () => {
  const from = { shape: { x: 20, y: 14, z: 16 }, spacing: { x: 1, y: 1, z: 1 }, origin: { x: 0, y: 0, z: 0 } };
  const to = {
    shape: { x: 26, y: 12, z: 36 },
    spacing: { x: 0.75, y: 1.13, z: 0.41 },
    origin: { x: 0.2, y: 0.4, z: 0.3 },
  };
  const k = fc.double({ min: -1.3, max: 1.3, noNaN: true });
  await fc.assert(
    fc.asyncProperty(k, k, k, async (kx, ky, kz) => {
      const wave =
        ({ spacing, origin }) =>
        async ({ start, shape }) =>
          Float64Array.from({ length: 2 * shape.x * shape.y * shape.z }, (_, i) => {
            const index = {
              x: (i >> 1) % shape.x,
              y: Math.floor(i / 2 / shape.x) % shape.y,
              z: Math.floor(i / 2 / shape.x / shape.y),
            };
            const [x, y, z] = ['x', 'y', 'z'].map((axis) => origin[axis] + (start[axis] + index[axis]) * spacing[axis]);
            return (i % 2 ? Math.sin : Math.cos)(kx * x + ky * y + kz * z);
          });
      const error = async (box) => largestDifference(await resampled(wave(from), from, to)(box), await wave(to)(box));
      expect(await error({ start: { x: 0, y: 0, z: 0 }, shape: to.shape })).toBeLessThan(0.01);
      expect(await error({ start: { x: 7, y: 4, z: 12 }, shape: { x: 10, y: 3, z: 12 } })).toBeLessThan(5e-4);
    }),
    { seed: 2, numRuns: 10 },
  );
});

describe('export of a run', () => {
  const shape = { x: 61, z: 41 };
  const receivers = [
    { x: 400, z: 250, name: '=HYPERLINK("x"), 1' },
    { x: 90, z: 330 },
  ];
  const job = { frequencies: [8, 11], sources: [{ x: 205, z: 103 }], receivers };
  let values: Float64Array;
  beforeAll(async () => {
    const vp = { file: put('vp.bin', samples(shape)), shape, spacing: 10, order: 'xz' } as const;
    values = (
      await (
        await solve({ ...job, model: { vp }, output: { pictures: 0 } }, { out: path('run'), threads: 1 })
      ).receivers()
    ).data;
  });

  test("on the model's grid, a wavefield has the receivers' values at their nodes", async () => {
    const { files } = await exportRun(path('run'), {
      out: path('grid'),
      formats: ['npy'],
      frequencyIndex: 1,
      modelGrid: true,
    });
    const wavefield = await readNpy(files[0]);
    expect(wavefield.shape).toEqual([41, 61]);
    for (const [index, { x, z }] of receivers.entries()) {
      const [node, expected] = [2 * (6.1 * z + x / 10), values.subarray(4 + 2 * index, 6 + 2 * index)];
      expect(
        largestDifference(wavefield.values.subarray(Math.round(node), Math.round(node) + 2), expected),
      ).toBeLessThan(0.01 * Math.hypot(...expected));
    }
  });

  test('a project that has moved exports as before, also where its run does not record the lattice', async () => {
    const vp = { file: 'vp.bin', shape, spacing: 10, order: 'xz' } as const;
    cpSync(path('vp.bin'), path('project/vp.bin'));
    await solve(
      { ...job, frequencies: [8], model: { vp }, output: { pictures: 0 } },
      { baseDir: path('project'), out: path('project/runs/a'), threads: 1 },
    );
    const exported = async (project) =>
      readFileSync(
        (
          await exportRun(path(`${project}/runs/a`), {
            out: path('after'),
            formats: ['npy'],
            modelGrid: true,
            overwrite: true,
          })
        ).files[0],
      );
    const before = await exported('project');
    renameSync(path('project'), path('moved'));
    expect(await exported('moved')).toEqual(before);
    const { modelLattice, ...older } = JSON.parse(readFileSync(path('moved/runs/a/run.json'), 'utf8'));
    expect(modelLattice.shape).toMatchObject(shape);
    put('moved/runs/a/run.json', JSON.stringify(older));
    expect(await exported('moved')).toEqual(before);
  });

  test('receivers go to CSV with their geometry, and names stay text', async () => {
    const { files } = await exportRun(path('run'), { out: path('csv'), formats: ['csv'] });
    const rows = Papa.parse(readFileSync(files[0], 'utf8').trim(), { header: true, dynamicTyping: true }).data;
    expect(rows.flatMap(({ real, imag }) => [real, imag])).toEqual([...values]);
    expect(rows[2]).toMatchObject({
      frequency_hz: 11,
      source_x_m: 205,
      z_m: 250,
      converged: true,
      receiver_name: `'${receivers[0].name}`,
      time_convention: 'exp(-i omega t)',
    });
  });

  test('nothing is written when any file would be replaced, or an index is wrong', async () => {
    await exportRun(path('run'), { out: path('twice'), formats: ['csv'] });
    expect(await refusal(exportRun(path('run'), { out: path('twice'), formats: ['vtk', 'csv'] }))).toMatch(
      /receivers.csv exists/,
    );
    expect(existsSync(path('twice/f0000-s0000.vti'))).toBe(false);
    expect(
      await refusal(exportRun(path('run'), { out: path('run/wavefields'), formats: ['npy'], overwrite: true })),
    ).toMatch(/being read/);
    expect(await refusal(exportRun(path('run'), { out: path('none'), formats: ['rsf'], source: 1 }))).toMatch(
      /no source 1/,
    );
  });
});
