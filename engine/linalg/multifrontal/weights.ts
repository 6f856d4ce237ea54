/** The operator K - kappa M as a matrix: for each node, the weights of its 9 or 27 neighbours. */

import type { PerAxis } from '../../axes.ts';
import { add, type Complex, complex, mul, scale } from '../../complex.ts';
import type { FloatArray } from '../../compute/precision.ts';
import type { AcousticLevel } from '../../physics/acoustic/level.ts';
import { stencilTaps } from '../assembly.ts';

/** Along a line of x, K and M are each `own` + `across` Dx. */
function lineWeights(level: AcousticLevel, y: number, z: number, tap: PerAxis<number>): Complex[] {
  const { differences } = level.fused;
  const { a, b, m1, m2, m3 } = level.physics.stencil;
  const [dy, dz] = [differences.y[y][tap.y + 1], differences.z[z][tap.z + 1]];
  const [iy, iz] = [Number(tap.y === 0), Number(tap.z === 0)];
  const [q1, q2] = [add(scale(dy, iz), scale(dz, iy)), mul(dy, dz)];
  const mix = (w0: number, w1: number, w2: number): Complex =>
    add(complex(w0 * iy * iz), add(scale(q1, w1), scale(q2, w2)));
  return [mix(0, 1, -a), mix(1, -a, b), mix(1, -m1, m2), mix(-m1, m2, -m3)];
}

/** Fills `weights`, which is complex, interleaved and indexed [z, y, x, tap], with `rowLength` places along x. */
export function fillWeights(level: AcousticLevel, weights: FloatArray, rowLength: number): void {
  const { shape } = level.space;
  const taps = stencilTaps(shape);
  const dx = Float64Array.from(level.fused.differences.x.flatMap((row) => row.flatMap(({ re, im }) => [re, im])));
  const [kappa, line] = [new Float64Array(2 * shape.x), new Float64Array(8)];
  for (let z = 0; z < shape.z; z++) {
    for (let y = 0; y < shape.y; y++) {
      for (let x = 0; x < shape.x; x++) {
        const { re, im } = level.kappaAt(x, y, z);
        kappa[2 * x] = re;
        kappa[2 * x + 1] = im;
      }
      for (let tap = 0; tap < taps.length; tap += 3) {
        line.set(lineWeights(level, y, z, taps[tap]).flatMap(({ re, im }) => [re, im]));
        fillLine(weights, 2 * ((z * shape.y + y) * rowLength * taps.length + tap), 2 * taps.length, line, kappa, dx);
      }
    }
  }
}

function fillLine(
  weights: FloatArray,
  first: number,
  stride: number,
  line: Float64Array,
  kappa: Float64Array,
  dx: Float64Array,
): void {
  for (let x = 0, at = first; 2 * x < kappa.length; x++, at += stride) {
    const re = kappa[2 * x];
    const im = kappa[2 * x + 1];
    const acrossRe = line[2] - re * line[6] + im * line[7];
    const acrossIm = line[3] - re * line[7] - im * line[6];
    for (let i = 0; i < 6; i += 2) {
      const ownRe = i === 2 ? line[0] - re * line[4] + im * line[5] : 0;
      const ownIm = i === 2 ? line[1] - re * line[5] - im * line[4] : 0;
      weights[at + i] = ownRe + acrossRe * dx[6 * x + i] - acrossIm * dx[6 * x + i + 1];
      weights[at + i + 1] = ownIm + acrossRe * dx[6 * x + i + 1] + acrossIm * dx[6 * x + i];
    }
  }
}
