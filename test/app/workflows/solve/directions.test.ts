import { expect, test } from 'vitest';
import { type Job, solve } from '../../../../app/index.ts';
import { add, type Complex, complex, div, scale } from '../../../../engine/complex.ts';
import { misfit, ONE_THREAD } from '../../../support/jobs.ts';

type Triple = [number, number, number];
type Field = (receiver: Triple, source: Triple) => Complex;

const [SPEED, DENSITY, HERTZ, DAMPING] = [2000, 1800, 8, 3];
const OMEGA = complex(2 * Math.PI * HERTZ, DAMPING);

function wave(r: number) {
  const [size, phase] = [Math.exp((-OMEGA.im * r) / SPEED) / (4 * Math.PI * r), (OMEGA.re * r) / SPEED];
  return complex(size * Math.cos(phase), size * Math.sin(phase));
}

/** A source and its image in the free surface. */
const green: Field = ([x, y, z], [sx, sy, sz]) =>
  add(wave(Math.hypot(x - sx, y - sy, z - sz)), scale(wave(Math.hypot(x - sx, y - sy, z + sz)), -1));

function slope(at: (point: Triple) => Complex, point: Triple, direction: Triple) {
  const [ahead, behind] = [0.01, -0.01].map((step) =>
    at(point.map((value, i) => value + step * direction[i]) as Triple),
  );
  return scale(add(ahead, scale(behind, -1)), 50);
}

const xyz = ([x, y, z]: Triple) => ({ x, y, z });
const SOURCES: [Triple, Triple?][] = [
  [[40, 60, 47]],
  [
    [55, 30, 0],
    [0, 0, 2],
  ],
  [
    [20, 90, 83],
    [0.6, -0.3, 0.8],
  ],
];
const RECEIVERS = [
  ['p', [470, 150, 61]],
  ['vx', [430, 20, 110], [1, 0, 0]],
  ['vy', [400, 230, 72], [0, 1, 0]],
  ['vz', [490, 100, 133], [0, 0, 1]],
  ['vz', [445, 170, 0], [0, 0, 1]],
] as ['p' | 'vx' | 'vy' | 'vz', Triple, Triple?][];

test.for([false, true])(
  'forces and velocities in a half-space are the derivatives of its Green function (reciprocity %s)',
  async (reciprocity) => {
    const job: Job = {
      model: { vp: SPEED, density: DENSITY },
      domain: { x: [0, 500], y: [0, 250], z: [0, 150] },
      boundaries: { top: 'free' },
      frequencies: [HERTZ],
      damping: DAMPING,
      sources: SOURCES.map(([at, force]) => ({ ...xyz(at), force: force && xyz(force) })),
      receivers: RECEIVERS.map(([component, at]) => ({ ...xyz(at), component })),
      survey: { reciprocity },
      output: { wavefield: [] },
    };
    const { data } = await (await solve(job, ONE_THREAD)).receivers();
    const errors = SOURCES.flatMap(([source, force], shot) =>
      RECEIVERS.map(([, receiver, direction], channel) => {
        const pressure = (at: Triple) => (force ? slope((from) => green(at, from), source, force) : green(at, source));
        const iOmegaRho = complex(-OMEGA.im * DENSITY, OMEGA.re * DENSITY);
        const { re, im } = direction ? div(slope(pressure, receiver, direction), iOmegaRho) : pressure(receiver);
        const at = 2 * (shot * RECEIVERS.length + channel);
        return misfit(data.subarray(at, at + 2), [re, im]);
      }),
    );
    expect(Math.max(...errors)).toBeLessThan(0.01);
  },
);
