import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError, type Job, jobProblems, plan, solve } from '../../../app/index.ts';
import { ONE_THREAD, scratch, survey } from '../../support/jobs.ts';

function rawModel(samples: number, spoil?: number) {
  const [file, values] = [join(scratch(), 'vp.bin'), new Float32Array(samples).fill(2000)];
  if (spoil !== undefined) values[7 * 41 + 12] = spoil;
  writeFileSync(file, values);
  return { model: { vp: { file, shape: { x: 41, z: 26 }, spacing: 20, order: 'xz' } } };
}

const FAULTS: [string, object, RegExp][] = [
  ['an unknown key', { recievers: [], receivers: undefined }, /Unknown key "recievers".*Did you mean "receivers"/],
  ['an unknown inner key', { solver: { tolerence: 1e-3 } }, /"tolerence" in solver.*"tolerance"/],
  ['an unknown key of a file', { model: { vp: { file: 'a', spaceing: 3 } } }, /"spaceing" in model.vp.*"spacing"/],
  ['an unknown boundary', { boundaries: { top: 'fre' } }, /boundaries.top must be one of.*Did you mean "free"/],
  ['no sources', { sources: undefined }, /sources is missing/],
  ['no frequencies', { frequencies: undefined }, /frequencies is missing/],
  ['a missing file', { model: { vp: { file: 'absent.sgy' } } }, /absent\.sgy/],
  ['a wrong-sized file', rawModel(41 * 25), /vp\.bin.*4,?100 bytes/],
  ['a NaN velocity', rawModel(41 * 26, Number.NaN), /NaN.*x = 240 m, z = 140 m/],
  ['a negative velocity', rawModel(41 * 26, -1), /-1.*x = 240 m, z = 140 m/],
  ['a velocity of zero', { model: { vp: 0 } }, /model.vp must be greater than 0/],
  ['no domain', { domain: undefined }, /domain.x is needed/],
  ['a source outside', { sources: [{ x: 801, z: 10 }] }, /Source 0 at x = 801.*outside the domain.*0 to 800 m/],
  ['a receiver in the air', { receivers: [{ x: 5, z: -10 }] }, /Receiver 0.*z is depth, positive down/],
  ['a source on a free surface', { sources: [{ x: 100, z: 0 }] }, /Source 0.*free surface \(top\)/],
  ['a frequency of zero', { frequencies: [3, 0] }, /frequencies\[1\] must be a positive frequency/],
  ['a negative range', { frequencies: { from: -1, to: 3, step: 1 } }, /frequencies.from must be a positive/],
  ['a shot of no source', { survey: { simultaneous: [[3]] } }, /names source 3/],
  ['time without a wavelet', { frequencies: undefined, time: { length: 1 } }, /wavelet is needed by "time"/],
  ['an absurd frequency', { frequencies: [1e7] }, /needs .* of memory.*Up to [\d.]+ Hz would fit/],
];

test.for(FAULTS)('%s is refused before anything is written', async ([, change, message]) => {
  const out = join(scratch(), 'run');
  const fault = await solve(survey(change), { ...ONE_THREAD, out }).catch((cause) => cause);
  expect(fault).toBeInstanceOf(InputError);
  expect(fault.message).toMatch(message);
  expect([fault.message.includes('\n'), existsSync(out)]).toEqual([false, false]);
});

test('the frequency that is said to fit does, and one a fifth higher does not', async () => {
  const at = (frequency: number): Job => ({
    model: { vp: 1500 },
    domain: { x: [0, 9000], y: [0, 9000], z: [0, 4000] },
    frequencies: [frequency],
    sources: [{ x: 10, y: 10, z: 10 }],
    solver: { maxMemory: '1GiB' },
  });
  const { fits, warnings } = await plan(at(40));
  const advised = Number(/Up to ([\d.]+) Hz would fit/.exec(warnings[0])?.[1]);
  expect([fits, (await plan(at(advised))).fits, (await plan(at(1.2 * advised))).fits]).toEqual([false, true, false]);
});

test('any value in any place of a job is accepted or explained in a sentence', () => {
  const places = ['model', 'model.vp', 'domain.x', 'boundaries', 'frequencies', 'sources', 'wavelet', 'time', 'solver'];
  fc.assert(
    fc.property(fc.constantFrom(...places), fc.jsonValue({ maxDepth: 2 }), (place, value) => {
      const job = JSON.parse(JSON.stringify(survey()));
      const [outer, inner] = place.split('.');
      job[outer] = inner ? { ...job[outer], [inner]: value } : value;
      for (const { path, message } of jobProblems(job)) {
        expect(path.length).toBeGreaterThan(0);
        expect(message).toMatch(/^[^\n]+[.?]$/);
        expect(message).not.toMatch(/undefined|\[object|Invalid input/);
      }
    }),
    { seed: 2, numRuns: 400 },
  );
});
