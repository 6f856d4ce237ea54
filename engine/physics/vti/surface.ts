/**
 * VTI under a terrain. Its Lz acts down a column and its Lh within a plane, so each is closed on its own where it meets the
 * surface: Dz and Kh gain a term of the diagonal there, and both stresses are zero in the air. That holds for any epsilon and
 * delta, and is of second order, where the isotropic scheme's fit is of a higher one. In 2D it is exactly symmetric.
 */
import { add, type Complex, complex, div, mul, ONE, scale, sub, ZERO } from '../../complex.ts';
import type { FloatArray } from '../../compute/precision.ts';
import { secondDifference } from '../../grid/differences.ts';
import type { Physics } from '../acoustic/coefficients.ts';
import { cutRowAt } from '../topography/ground.ts';

/** Nodes of one plane. Whatever lies outside counts as 0. */
export interface Patch {
  x: number;
  y: number;
  width: number;
  breadth: number;
}

/** Adds to `sum` what the diagonal of Kh gains times `values`, if they are given, and clears it in the air. */
export function closePlane(
  { surface, mesh }: Physics,
  patch: Patch,
  z: number,
  sum: FloatArray,
  values?: FloatArray,
): void {
  if (!surface?.split || z >= surface.ground.planes) return;
  for (let y = patch.y, at = 0; y < patch.y + patch.breadth; y++) {
    for (let x = patch.x; x < patch.x + patch.width; x++, at += 2) {
      const column = y * mesh.axes.x.count + x;
      const row = cutRowAt(surface.ground, column, z);
      if (z < surface.ground.first[column]) sum.fill(0, at, at + 2);
      else if (row >= 0 && values) for (const i of [at, at + 1]) sum[i] += surface.split.across[row] * values[i];
    }
  }
}

/** Solves Mz u = p down each column of the ground. Both are complex, interleaved and on the whole lattice. */
export function unknownsUnderground({ surface, mesh, stencil }: Physics, p: FloatArray, u: FloatArray): void {
  if (!surface?.split) return;
  const { first, starts } = surface.ground;
  const rows = secondDifference(mesh.axes.z, mesh.step).map((row) => row.map((weight) => scale(weight, -stencil.m1)));
  const [ratios, values] = [new Array<Complex>(rows.length), new Array<Complex>(rows.length)];
  u.fill(0);
  for (let column = 0; column < first.length; column++) {
    const at = (z: number): number => 2 * (z * first.length + column);
    for (let z = first[column], ratio = ZERO, value = ZERO; z < rows.length; z++) {
      const gain = z === first[column] && starts[column + 1] > starts[column] ? surface.split.down[starts[column]] : 0;
      const [below, own, above] = rows[z];
      const inverse = div(ONE, sub(add(complex(1 - stencil.m1 * gain), own), mul(below, ratio)));
      values[z] = value = mul(sub(complex(p[at(z)], p[at(z) + 1]), mul(below, value)), inverse);
      ratios[z] = ratio = mul(above, inverse);
    }
    for (let z = rows.length - 1, next = ZERO; z >= first[column]; z--) {
      next = sub(values[z], mul(ratios[z], next));
      [u[at(z)], u[at(z) + 1]] = [next.re, next.im];
    }
  }
}
