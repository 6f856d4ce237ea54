import { copyFileSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openModel } from '../../../app/jobs/problem/open-model.ts';
import { solve } from '../../../app/workflows/solve/solve.ts';
import { inspectFile, previewFile } from '../../../models/inspect.ts';
import {
  hasOutsideTools,
  largestDifference,
  load,
  needOutsideTools,
  python,
  refusal,
  samples,
  scratch,
  velocity,
} from '../../support/model-files.ts';
import { describeOutcome, mutations } from '../../support/mutations.ts';

const { dir, path, put } = scratch();
const SIZES = { 2: { x: 37, y: 1, z: 23 }, 3: { x: 19, y: 11, z: 14 } };
const SPACING = { x: 25, y: 30, z: 20 };
const cases = hasOutsideTools ? python('formats/write_models.py', dir) : [];

test('outside tools write the model in every format that is read', (context) => {
  needOutsideTools(context);
  expect(new Set(cases.map(({ format }) => format)).size).toBe(12);
});

describe.for(cases)('$file', ({ file, format, dimensions, layout }) => {
  const size = SIZES[dimensions];

  test('gives the model and its geometry', async () => {
    const found = await load(path(file), layout);
    expect(found.shape).toEqual(size);
    expect(found.spacing).toMatchObject(dimensions === 3 ? SPACING : { x: 25, z: 20 });
    expect(found.origin).toEqual({ x: 0, y: 0, z: 0 });
    expect(largestDifference(found.values, samples(size))).toBeLessThan(1e-3);
    expect(found.warnings.filter((warning) => !/do not rule out/.test(warning))).toEqual([]);
  });

  test('gives any box of it', async () => {
    const opened = await openModel({ vp: { file, ...layout } }, dir);
    const range = (length: number) =>
      fc.tuple(fc.nat(length - 1), fc.nat(length - 1)).map(([a, b]) => [Math.min(a, b), Math.abs(a - b) + 1]);
    const property = fc.asyncProperty(range(size.x), range(size.y), range(size.z), async (x, y, z) => {
      const [start, shape] = [0, 1].map((i) => ({ x: x[i], y: y[i], z: z[i] }));
      const expected = samples(shape, 'xyz', (i, j, k) => velocity(start.x + i, start.y + j, start.z + k));
      expect(largestDifference(await opened.model.vp.read({ start, shape }), expected)).toBeLessThan(1e-3);
      const last = await opened.model.vp.read({
        start: { ...start, z: start.z + shape.z - 1 },
        shape: { ...shape, z: 1 },
      });
      expect(largestDifference(last, expected.subarray(-shape.x * shape.y))).toBeLessThan(1e-3);
    });
    await fc.assert(property, { seed: 4, numRuns: 12 }).finally(() => opened.close());
  });

  test('is known by its content, under any name', async () => {
    copyFileSync(path(file), path('nameless'));
    expect((await previewFile(path('nameless'), layout)).format).toBe(format);
  });

  test('is read or refused, quickly and in little memory, when damaged', async () => {
    for (const [what, bytes] of mutations(readFileSync(path(file)), Number(process.env.FUZZ_RUNS ?? 8))) {
      const outcome = await describeOutcome(() => inspectFile(put('damaged', bytes), layout));
      expect(outcome, what).toMatch(/^(read|refused)$/);
    }
  });

  test.skipIf(['text', 'xyz'].includes(format) && !layout.shape)('is refused when it is cut short', async () => {
    const bytes = readFileSync(path(file));
    const cut = put(
      'cut',
      bytes.subarray(
        0,
        Math.min(bytes.length - 1, Math.floor(0.6 * bytes.length) | 1, file.match(/(two.rsf|sep.H)$/) ? 9 : Infinity),
      ),
    );
    expect(await refusal(load(cut, layout))).toMatch(/cut/);
  });
});

test.for([2, 3])('one model in each format gives the same receiver values in %iD', async (dimensions, context) => {
  needOutsideTools(context);
  const y = dimensions === 3 ? 140 : undefined;
  const receivers = async (vp: object) => {
    const job = {
      model: { vp },
      frequencies: [6],
      sources: [{ x: 110, y, z: 45 }],
      receivers: [{ x: 400, y, z: 210 }],
      output: { wavefield: [] },
    };
    return (await (await solve(job, { threads: 1, baseDir: dir })).receivers()).data;
  };
  const expected = await receivers({ values: samples(SIZES[dimensions]), shape: SIZES[dimensions], spacing: SPACING });
  const eachFormat = new Map(cases.filter((each) => each.dimensions === dimensions).map((each) => [each.format, each]));
  // A volume costs far more to solve, and its samples were compared above.
  for (const { file, layout } of [...eachFormat.values()].filter(
    ({ format }) => dimensions === 2 || format === 'segy',
  )) {
    expect(largestDifference(await receivers({ file, ...layout }), expected), file).toBeLessThan(
      1e-4 * Math.hypot(...expected),
    );
  }
});
