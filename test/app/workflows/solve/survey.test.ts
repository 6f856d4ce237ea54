import { beforeAll, expect, test } from 'vitest';
import { type Job, plan, solve, waveletSpectrum } from '../../../../app/index.ts';
import { receiverSpectrum, surveyPanel } from '../../../../app/jobs/results/views.ts';
import { add, complex, mul } from '../../../../engine/complex.ts';
import { misfit, ONE_THREAD, survey } from '../../../support/jobs.ts';

const valuesOf = async (job: Job, threads = 1) => (await (await solve(job, { threads })).receivers()).data;

const weights = [complex(2, -1), complex(0, 1e-30), complex(-0.5)];
const weighted = [133, 400, 655].map((x, i) => ({ x, z: 37, weight: weights[i] }));

let plain: Float64Array;
beforeAll(async () => {
  plain = await valuesOf(survey());
});

/** The values that linearity predicts for shots of the weighted sources. */
function combined(shots: number[][], strengths = [complex(1), complex(1)]) {
  return strengths.flatMap((strength, k) =>
    shots.flatMap((members) =>
      [0, 1, 2, 3].flatMap((receiver) => {
        const parts = members.map((source) => {
          const at = 2 * ((3 * k + source) * 4 + receiver);
          return mul(weights[source], complex(plain[at], plain[at + 1]));
        });
        const { re, im } = mul(strength, parts.reduce(add));
        return [re, im];
      }),
    ),
  );
}

test('weights, a wavelet and simultaneous sources combine linearly, from either end', async () => {
  const wavelet = { type: 'ricker', peakFrequency: 7 } as const;
  const simultaneous = [[0, 2], [1], [2]];
  const wanted = combined(simultaneous, await waveletSpectrum(wavelet, [6, 9]));
  for (const reciprocity of [false, true]) {
    const found = await valuesOf(survey({ sources: weighted, wavelet, survey: { simultaneous, reciprocity } }));
    for (let row = 0; row < found.length; row += 8) {
      expect(misfit(found.subarray(row, row + 8), wanted.slice(row, row + 8))).toBeLessThan(1e-3);
    }
  }
});

test('threads spread across sources give the values of one thread', async () => {
  const job = survey({ solver: { tolerance: 1e-5, method: 'deflation' } });
  expect((await plan(job, { threads: 3 })).grids[0]).toMatchObject({ sessions: 3, threadsPerSession: 1 });
  expect(misfit(await valuesOf(job, 3), plain)).toBeLessThan(1e-3);
});

test('threads go within one solve where memory holds only one', async () => {
  const job: Job = {
    model: { vp: 2000 },
    domain: { x: [0, 9000], y: [0, 9000], z: [0, 4000] },
    frequencies: [6],
    sources: { line: { from: { x: 0, y: 0, z: 50 }, to: { x: 9000, y: 0, z: 50 }, count: 16 } },
  };
  const roomy = await plan({ ...job, solver: { maxMemory: '4GiB' } }, { threads: 2 });
  const tight = await plan({ ...job, solver: { maxMemory: 0.8 * roomy.peakMemoryBytes } }, { threads: 2 });
  expect([roomy.grids[0].sessions, tight.grids[0].threadsPerSession, tight.fits]).toEqual([2, 2, true]);
});

test('fewer receivers than sources are solved from the receivers, unless wavefields are kept', async () => {
  const job = survey({ receivers: [{ x: 310, z: 331 }] });
  expect(await plan({ ...job, output: {} })).toMatchObject({ reciprocity: false, solves: 6 });
  const run = await solve(job, ONE_THREAD);
  expect([run.record.reciprocalSolves?.length, run.record.solves.length]).toEqual([2, 6]);
  const second = plain.filter((_, i) => (i >> 1) % 4 === 1);
  expect(misfit((await run.receivers()).data, second)).toBeLessThan(1e-3);

  const [panel, spectrum] = [await surveyPanel(run, 1), await receiverSpectrum(run, 2, 0)];
  for (const [amplitude, phase] of [
    [panel.amplitude[2], panel.phase[2]],
    [spectrum.amplitude[1], spectrum.phase[1]],
  ]) {
    expect(misfit([amplitude * Math.cos(phase), amplitude * Math.sin(phase)], second.slice(10))).toBeLessThan(1e-3);
  }
});

test('a scheme that is not symmetric is never solved from the receivers', async () => {
  const job = survey({ model: { vp: 1500 }, receivers: [{ x: 310, z: 331 }] });
  const grid = { scheme: 'second-order', dirichlet: 1 } as const;
  expect([(await plan(job)).reciprocity, (await plan({ ...job, grid })).reciprocity]).toEqual([true, false]);
  await expect(plan({ ...job, grid, survey: { reciprocity: true } })).rejects.toThrow('Reciprocity does not hold');
});

test('a receiver in the near field of a source draws a warning', async () => {
  expect((await plan(survey())).warnings).toEqual([]);
  const { warnings } = await plan(survey({ receivers: [{ x: 412, z: 37 }] }));
  expect(warnings).toEqual([expect.stringContaining('A receiver lies 12 m from a source')]);
});

test("damping gives the Green's function of a complex frequency", async () => {
  const distances = [170, 333, 480];
  const job: Job = {
    model: { vp: 2000 },
    domain: { x: [0, 600], y: [0, 200], z: [0, 200] },
    frequencies: [8],
    damping: 6,
    sources: [{ x: 60, y: 100, z: 100 }],
    receivers: distances.map((r) => ({ x: 60 + r, y: 100, z: 100 })),
    output: { wavefield: [] },
  };
  const wanted = distances.flatMap((r) => {
    const [size, phase] = [Math.exp((-6 * r) / 2000) / (4 * Math.PI * r), (2 * Math.PI * 8 * r) / 2000];
    return [size * Math.cos(phase), size * Math.sin(phase)];
  });
  expect(misfit(await valuesOf(job), wanted)).toBeLessThan(0.01);
});
