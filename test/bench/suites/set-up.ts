// What the filter, the column fit and the error estimate cost beside one solve, where every column differs.

import { steer } from '../../../app/jobs/accuracy/steer.ts';
import { resourcesOf } from '../../../app/jobs/plan/resources.ts';
import { gridAt, setUp, withJob } from '../../../app/jobs/problem/open.ts';
import { withRunner } from '../../../app/jobs/runner/runner.ts';
import { solve } from '../../../app/workflows/solve/solve.ts';
import type { Measurement } from '../measurement.ts';

const SHAPE = { x: 280, y: 280, z: 130 };
const SPACING = 30;

/** A rolling sea floor over compacting sediments, with a dome of salt. */
function marineModel() {
  const size = SHAPE.x * SHAPE.y * SHAPE.z;
  const [vp, density] = [new Float32Array(size), new Float32Array(size)];
  for (let i = 0; i < size; i++) {
    const [x, y, z] = [i % SHAPE.x, Math.floor(i / SHAPE.x) % SHAPE.y, Math.floor(i / SHAPE.x / SHAPE.y)].map(
      (n) => n * SPACING,
    );
    const floor = 700 + 0.04 * x + 120 * Math.sin(x / 900) * Math.cos(y / 1300);
    const isSalt = Math.hypot((x - 5000) / 2500, (y - 4200) / 2000, (z - 2700) / 800) < 1;
    vp[i] = z < floor ? 1500 : isSalt ? 4480 : 1700 + 0.55 * (z - floor);
    density[i] = z < floor ? 1025 : isSalt ? 2170 : 310 * vp[i] ** 0.25;
  }
  const geometry = { shape: SHAPE, spacing: SPACING };
  return {
    vp: { values: vp, ...geometry, units: 'm/s' },
    density: { values: density, ...geometry, units: 'kg/m3' },
  } as const;
}

async function secondsOf(work: () => Promise<unknown>) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

async function measure(model: ReturnType<typeof marineModel>, frequency: number): Promise<Measurement[]> {
  const job = {
    model,
    boundaries: { top: 'free' as const },
    frequencies: [frequency],
    // On a fixed grid, so that the ratios do not depend on how far this model is refined.
    grid: { pointsPerWavelength: 6 },
    sources: [{ x: 1500, y: 4000, z: 9 }],
    receivers: Array.from({ length: 40 }, (_, i) => ({ x: 2500 + 140 * i, y: 4000 + 60 * i, z: 20 })),
    output: { wavefield: [] },
  };
  const { solves, accuracy } = (await solve(job)).record;
  const [{ seconds, unknowns, iterations }] = solves;
  return withJob(job, {}, async (given) => {
    const resources = resourcesOf({}, given.settings);
    let open = given;
    const estimating = await withRunner(resources, undefined, (runner) =>
      secondsOf(async () => {
        open = await steer(given, resources, { runner });
      }),
    );
    const fitting = await secondsOf(() => setUp(open, gridAt(open, frequency), frequency, 1, resources));
    const note = `${(unknowns / 1e6).toFixed(1)} M unknowns, ${iterations} iterations, estimate ${accuracy?.[0].estimate}`;
    return [
      { name: `One solve at ${frequency} Hz`, value: seconds, unit: 's', note },
      { name: '  filtering and fitting, over that', value: fitting / seconds, unit: 'x', atMost: 0.5 },
      { name: '  the estimate, over that', value: estimating / seconds, unit: 'x', atMost: 0.1 },
    ];
  });
}

export default async function (): Promise<Measurement[]> {
  const model = marineModel();
  return [...(await measure(model, 5)), ...(await measure(model, 8))];
}
