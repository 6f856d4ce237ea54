import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatNumber, parseNumber, parseNumbers } from '../../../app/ui/common/format.ts';
import { lengthOf, zoomed } from '../../../app/ui/common/geometry.ts';
import { labellingOf } from '../../../app/ui/render/coordinates.ts';
import { edit, editSection, isUnsaved, openDocument, useDocument } from '../../../app/ui/state/document.ts';
import { moved, withY } from '../../../app/ui/state/points.ts';
import { viewportOf } from '../../../app/ui/views/gestures.ts';

const JOB = { model: { vp: 1500 }, frequencies: [5], sources: { x: 1, z: 2 } };

test.each([
  [' 12.5 ', 12.5],
  ['12,5', 12.5],
  ['−3', -3],
  ['1 500', 1500],
  ['1\u00a0500,25', 1500.25],
  ['１２', 12],
  ['1E-4', 1e-4],
  ['0,125', 0.125],
])('%j is typed for %d', (text, value) => expect(parseNumber(text)).toBe(value));

test.each(['1,500', '1.500,5', '0x10', '1e999', '12 m', '1 2', '', 'Infinity'])('%j is refused', (text) => {
  expect(parseNumber(text)).toBeTypeOf('string');
});

test('lists are read where they have one meaning', () => {
  expect(['3, 4.5', '3 4.5', '3;4,5', '3,4.5'].map(parseNumbers)).toEqual(Array(4).fill([3, 4.5]));
  expect(parseNumbers('3,5')).toMatch(/space after each comma/);
  expect(parseNumbers('3, x')).toMatch(/"x"/);
});

test('any number that is shown can be typed back', () => {
  fc.assert(
    fc.property(fc.double({ min: -1e30, max: 1e30, noNaN: true }), (value) => {
      expect(Math.abs(parseNumber(formatNumber(value)) - value)).toBeLessThanOrEqual(5.1e-4 * Math.abs(value));
    }),
    { seed: 5 },
  );
});

test('a dragged line keeps its shape and stays in the domain', () => {
  const shift = fc.integer({ min: -3000, max: 3000 });
  const entry = { line: { from: { x: 100, z: 20 }, to: { x: 700, z: 50 }, count: 5 } };
  fc.assert(
    fc.property(shift, shift, (x, z) => {
      const { from, to } = moved(entry, { x, y: 0, z }, { x: [0, 1000], z: [0, 500] }).line;
      expect([to.x - from.x, to.z - from.z]).toEqual([600, 30]);
      expect(from.x).toBe(Math.min(400, Math.max(0, 100 + x)));
      expect(from.z).toBe(Math.min(470, Math.max(0, 20 + z)));
    }),
    { seed: 5 },
  );
});

test('extruding and flattening again leaves points as they were', () => {
  const entries = [{ x: 1, z: 2 }, { grid: { x: [1, 2], z: 3 } }, { file: '/points.csv' }];
  const extruded = entries.map((entry) => withY(entry, 50));
  expect(extruded).toEqual([{ x: 1, y: 50, z: 2 }, { grid: { x: [1, 2], y: 50, z: 3 } }, entries[2]]);
  expect(extruded.map((entry) => withY(entry))).toEqual(entries);
});

test('a drag is one step of undo, and undoing all makes the job saved again', () => {
  openDocument(JOB);
  const { undo, redo } = useDocument.temporal.getState();
  editSection('solver', { tolerance: 1e-6 });
  for (const x of [2, 3, 4]) edit((job) => Object.assign(job.sources[0], { x }), 'drag');
  undo();
  expect(useDocument.getState().job).toMatchObject({ sources: [{ x: 1 }], solver: { tolerance: 1e-6 } });
  expect(isUnsaved(useDocument.getState())).toBe(true);
  undo();
  expect(isUnsaved(useDocument.getState())).toBe(false);
  redo();
  redo();
  expect(useDocument.getState().job.sources).toEqual([{ x: 4, z: 2 }]);
});

test('a section keeps its exaggeration at any zoom, inside its view and its model', () => {
  const length = fc.integer({ min: 200, max: 50_000 });
  const share = fc.double({ min: 0.01, max: 1, noNaN: true });
  fc.assert(
    fc.property(
      length,
      length,
      share,
      share,
      fc.constantFrom(0.5, 1, 4),
      (width, depth, factor, about, exaggeration) => {
        const whole = { x: [0, width], y: [0, 0], z: [0, depth] };
        const zoom = {
          ...whole,
          x: zoomed(whole.x, whole.x, about * width, factor),
          z: zoomed(whole.z, whole.z, 0, factor),
        };
        const { frame, seen } = viewportOf({ width: 900, height: 600 }, 'y', 0, whole, zoom, {
          labelling: labellingOf('m'),
          exaggeration,
        });
        const tall = exaggeration * lengthOf(seen.z);
        const metresPerPixel = Math.max(lengthOf(seen.x) / frame.width, tall / frame.height);
        expect(Math.abs(lengthOf(seen.x) * frame.height - tall * frame.width)).toBeLessThan(900 * metresPerPixel);
        expect(Math.max(frame.left + frame.width - 900, frame.top + frame.height - 600)).toBeLessThan(0);
        for (const axis of 'xz') {
          const ends = [whole[axis][0], seen[axis][0], ...zoom[axis], seen[axis][1], whole[axis][1]];
          for (const [index, end] of ends.slice(1).entries()) expect(end).toBeGreaterThan(ends[index] - 1e-6);
        }
      },
    ),
    { seed: 5 },
  );
});
