import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { shardOf } from '../../../app/jobs/plan/resources.ts';
import { Journal } from '../../../app/jobs/store/journal.ts';
import { scratch } from '../../support/jobs.ts';

const SEEDED = { seed: 6, numRuns: 60 };
const rows = fc.array(fc.float64Array({ maxLength: 12, noNaN: true }), { minLength: 1, maxLength: 6 });

function stored(values: Float64Array[]) {
  const folder = scratch();
  const journal = new Journal(folder);
  const ends = values.map((row, task) => {
    journal.append([{ task, record: { task }, values: row }]);
    return readFileSync(join(folder, readdirSync(folder)[0])).length;
  });
  journal.close();
  return { folder, file: join(folder, readdirSync(folder)[0]), ends };
}

test('a journal cut at any byte gives exactly the solves that were whole', () => {
  fc.assert(
    fc.property(rows, fc.nat(), (values, cut) => {
      const { folder, file, ends } = stored(values);
      const length = cut % (ends[ends.length - 1] + 1);
      writeFileSync(file, readFileSync(file).subarray(0, length));
      const journal = new Journal(folder).refresh();
      const found = [...journal.records.keys()].map((task) => journal.values(task));
      expect(found).toEqual(values.filter((_, task) => ends[task] <= length));
    }),
    SEEDED,
  );
});

test('a damaged byte loses solves, but never changes one', () => {
  fc.assert(
    fc.property(rows, fc.nat(), fc.integer({ min: 1, max: 255 }), (values, place, flip) => {
      const { folder, file } = stored(values);
      const bytes = readFileSync(file);
      bytes[place % bytes.length] ^= flip;
      writeFileSync(file, bytes);
      const journal = new Journal(folder).refresh(() => true);
      expect(journal.records.size).toBeLessThan(values.length);
      for (const [task, record] of journal.records) {
        expect([record, journal.values(task)]).toEqual([{ task }, values[task]]);
      }
    }),
    SEEDED,
  );
});

test('the later attempt at a solve wins', () => {
  const { folder } = stored([Float64Array.of(1)]);
  const later = new Journal(folder);
  later.append([{ task: 0, record: 'again', values: Float64Array.of(2) }]);
  later.close();
  for (const journal of [later.refresh(), new Journal(folder).refresh()]) {
    expect([journal.records.get(0), journal.values(0)]).toEqual(['again', Float64Array.of(2)]);
  }
});

test('shards divide any job evenly, with no solve lost or repeated', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 300 }), fc.integer({ min: 1, max: 40 }), (total, count) => {
      const shards = Array.from({ length: count }, (_, i) => shardOf(total, { index: i + 1, count }));
      const sizes = shards.map(({ length }) => length);
      expect(shards.flat()).toEqual([...Array(total).keys()]);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    }),
    SEEDED,
  );
});
