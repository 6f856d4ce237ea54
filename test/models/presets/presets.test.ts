import { closeSync, ftruncateSync, openSync, readdirSync, readFileSync, rmSync, statSync, writeSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { loadJob } from '../../../app/jobs/problem/load.ts';
import { openModel } from '../../../app/jobs/problem/open-model.ts';
import { expandPoints } from '../../../app/jobs/problem/points.ts';
import { plan } from '../../../app/workflows/inversion/plan.ts';
import { summariseModel } from '../../../engine/grid/model-summary.ts';
import { packagePath } from '../../../engine/package-root.ts';
import { emptyNotes } from '../../../models/common/notes.ts';
import { griddedProperty } from '../../../models/gridded.ts';
import { FileSet } from '../../../models/io/file-set.ts';
import { unpack } from '../../../models/io/unpack.ts';
import { openVolume } from '../../../models/open.ts';
import { PRESETS } from '../../../models/presets/index.ts';
import { standIn, writeIbmSegy, writeRaw } from '../../bench/large-files.ts';
import { load, refusal, scratch } from '../../support/model-files.ts';

const { path, put } = scratch();
const SALT = { x: 676, y: 676, z: 210 };
const OVERTHRUST = { x: 801, y: 801, z: 187 };

function withSepHeader() {
  writeRaw(path('model'), OVERTHRUST, 'xyz', 'big');
  return [
    path('model'),
    put('model.h', 'n1=801 n2=801 n3=187\nd1=25 d2=25 d3=25 esize=4\nin="/cd/overthrust.vites"\n'),
  ];
}

test.for([
  ['seg-eage-salt', 'Saltf@@', SALT, 20, 383_859_840, () => writeRaw(path('model'), SALT, 'xyz', 'big')],
  ['seg-eage-salt', 'fvp', SALT, 20, 383_859_840, () => writeRaw(path('model'), SALT, 'zxy', 'little')],
  [
    'seg-eage-salt',
    'a little-endian copy of Saltf@@',
    SALT,
    20,
    383_859_840,
    () => writeRaw(path('model'), SALT, 'xyz', 'little'),
  ],
  [
    'seg-eage-salt',
    'SEG-Y',
    { ...SALT, z: 201 },
    20,
    477_086_544,
    () => writeIbmSegy(path('model'), { ...SALT, z: 201 }),
  ],
  [
    'go-3d-obs',
    'v.bin',
    { x: 1021, y: 201, z: 284 },
    100,
    233_131_056,
    () => writeRaw(path('model'), { x: 1021, y: 201, z: 284 }, 'zxy', 'little'),
  ],
  ['seg-eage-overthrust', 'samples and header', OVERTHRUST, 25, 479_917_548, withSepHeader],
  [
    'marmousi2',
    'SEG-Y',
    { x: 13601, y: 1, z: 2801 },
    1.25,
    155_653_444,
    () => writeIbmSegy(path('model'), { x: 13601, y: 1, z: 2801 }),
  ],
] as const)('%s opens a stand-in for %s, and holds its example', async ([preset, , shape, spacing, bytes, write]) => {
  const files = [write()].flat();
  expect(statSync(files[0]).size).toBe(bytes);
  const { job } = await loadJob(packagePath('assets', 'examples', `${preset}.job.json`));
  for (const spec of files.flatMap((file) => [{ file, preset }, { file }])) {
    const { model, lattice, extent, close } = await openModel({ vp: spec }, '.');
    expect(lattice).toMatchObject({ shape, spacing: { x: spacing, z: spacing } });
    for (const share of [0.1, 0.5, 0.93]) {
      const start = {
        x: Math.floor(share * shape.x),
        y: Math.floor(share ** 2 * shape.y),
        z: Math.floor((1 - share) * shape.z),
      };
      expect((await model.vp.read({ start, shape: { x: 1, y: 1, z: 1 } }))[0]).toBe(standIn(start));
    }
    close();
    const frame = { role: 'sources', baseDir: '.', dimensions: extent.y ? 3 : 2 } as const;
    for (const point of (await expandPoints([job.sources, job.receivers].flat(), frame)).points)
      for (const axis of Object.keys(extent)) expect(point[axis]).toBeLessThanOrEqual(extent[axis][1]);
  }
  rmSync(files[0]);
});

test('a file of another size is not the benchmark', async () => {
  expect(await refusal(load(put('short', new Float32Array(1000).fill(1500)), { preset: 'seg-eage-salt' }))).toMatch(
    /4,000 bytes.*383,859,840/,
  );
});

async function zipOf(files: Record<string, Buffer>) {
  const zip = new ZipFile();
  for (const [name, content] of Object.entries(files)) zip.addBuffer(content, name);
  zip.end();
  return Buffer.concat(await zip.outputStream.toArray());
}

test('a preset finds its file in archives within archives', async () => {
  const other = Buffer.from('other');
  const inner = await zipOf({ 'Saltf@@': Buffer.from('samples'), 'Saltf.H': other });
  const archive = put(
    'disc.gz',
    gzipSync(await zipOf({ 'VEL_GRIDS/SALTF.ZIP': inner, 'VEL_GRIDS/SALTAA.ZIP': other })),
  );
  const files = new FileSet();
  const { file } = await unpack(archive, files, { preferred: PRESETS['seg-eage-salt'].names.vp }, emptyNotes());
  expect(file.read(0, 99).toString()).toBe('samples');
  files.close();
  expect(await refusal(load(archive))).toMatch(/"member".*SALTF.ZIP.*SALTAA.ZIP/);
});

test('a file that unpacks beyond the stated ratio is refused', async () => {
  const zeros = gzipSync(Buffer.alloc(2 ** 24));
  const bomb = put('bomb.gz', gzipSync(gzipSync(Buffer.concat(new Array(500).fill(zeros)))));
  expect(await refusal(load(bomb))).toMatch(/5000 times/);
});

test.for([
  ['its preset', { preset: 'go-3d-obs' }],
  ['a typed layout', { shape: { x: 7001, y: 4001, z: 1201 }, order: 'zxy', spacing: 25 }],
] as const)('a crop of a 135 GB volume, opened by %s, reads little more than the crop', async ([, layout], context) => {
  context.skip(process.platform === 'win32', 'needs sparse files');
  const descriptor = openSync(path('full'), 'w');
  ftruncateSync(descriptor, 4 * 1201 * 7001 * 4001);
  const trace = Float32Array.from({ length: 41 }, (_, z) => 1500 + 10 * z);
  for (let y = 3000; y <= 3020; y++)
    for (let x = 6000; x <= 6040; x++) writeSync(descriptor, trace, 0, 164, 4 * (1201 * (7001 * y + x) + 100));
  closeSync(descriptor);

  const domain = { x: [150_000, 151_000], y: [75_000, 75_500], z: [2500, 3500] } as const;
  const opened = await openVolume(path('full'), layout);
  const { property } = await griddedProperty(opened, 'vp', domain);
  const atOpening = opened.files.bytesRead;
  expect(await summariseModel({ vp: property }, domain)).toMatchObject({ slowest: 1500, fastest: 1900 });
  expect(opened.files.bytesRead - atOpening).toBe(4 * 41 * 21 * 41);
  expect(atOpening).toBeLessThan(2 ** 26);
  opened.files.close();
});

const examples = readdirSync(packagePath('assets', 'examples')).map((name) => packagePath('assets', 'examples', name));

test.for(examples.filter((example) => !readFileSync(example, 'utf8').includes('"preset"')))(
  '%s is a sound job',
  async (example) => {
    expect(await plan(example, { threads: 1 })).toMatchObject({ fits: true, warnings: [] });
  },
);
