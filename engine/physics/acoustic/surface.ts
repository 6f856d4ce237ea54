/** What the topography takes from the acoustic scheme, and what it changes in a cut row's coefficients. */

import { add, type Complex, complex, div, mul, scale } from '../../complex.ts';
import type { Backend } from '../../compute/backends.ts';
import type { TaskPool } from '../../compute/task-pool.ts';
import { type Grid, type Mesh, meshShape, steadyWavenumber } from '../../grid/grid.ts';
import { stencilTaps } from '../../linalg/assembly.ts';
import { fitSurface, splitSurface } from '../topography/fit.ts';
import { cellOf, groundUnder, type PlainRow } from '../topography/ground.ts';
import type { SurfaceFit } from '../topography/surface-fit.ts';
import { Dispersion } from './dispersion.ts';
import { finestStencil, type Stencil } from './stencil.ts';

export function plainRow(mesh: Mesh, { a, b, m1, m2, m3 }: Stencil): PlainRow {
  const [shape, cell] = [meshShape(mesh), cellOf(mesh)];
  const polynomials = stencilTaps(shape).map((tap) => {
    const [[ix, dx], [iy, dy], [iz, dz]] = (['x', 'y', 'z'] as const).map((axis) => [
      Number(tap[axis] === 0),
      shape[axis] > 1 ? (tap[axis] === 0 ? 2 : -1) / cell[axis] ** 2 : 0,
    ]);
    return [
      ix * iy * iz,
      dx * iy * iz + ix * dy * iz + ix * iy * dz,
      dx * dy * iz + dx * iy * dz + ix * dy * dz,
      dx * dy * dz,
      ix * iy * dz,
      (dx * iy + ix * dy - a * dx * dy) * iz,
    ];
  });
  return {
    stiffness: Float64Array.from(polynomials, ([, e1, e2, e3]) => e1 - a * e2 + b * e3),
    mass: Float64Array.from(polynomials, ([one, e1, e2, e3]) => one - m1 * e1 + m2 * e2 - m3 * e3),
    m1,
    down: Float64Array.from(polynomials, (terms) => terms[4]),
    across: Float64Array.from(polynomials, (terms) => terms[5]),
  };
}

/** Undefined under a flat top. */
export async function fitAcousticSurface(
  grid: Grid,
  means: { backend: Backend; pool: TaskPool },
): Promise<SurfaceFit | undefined> {
  if (!grid.terrain) return undefined;
  const stencil = finestStencil(grid);
  const dispersion = new Dispersion(stencil);
  const wavenumber = steadyWavenumber(grid.pointsPerWavelength);
  const [own, longer] = [wavenumber, wavenumber / 2].map((k) => {
    dispersion.kappa(k * k, 0, 0);
    return { wavenumber: k, kappa: dispersion.re };
  });
  const [ground, plain] = [groundUnder(grid.terrain, grid), plainRow(grid, stencil)];
  if (grid.anisotropy) return splitSurface(ground, plain, own, means.backend);
  return fitSurface(ground, plain, [own, longer], means);
}

/** A cut row's kappa, from the medium's own there. */
export const cutKappa = (fit: SurfaceFit, row: number, kappa: Complex): Complex =>
  add(scale(kappa, fit.slopes[row]), complex((1 - fit.slopes[row]) * fit.kappa));

/** Its amplitude. M u is u / (1 + m1 kappa), so it moves with the row's kappa, and the amplitude makes up for that. */
export function cutAmplitude(fit: SurfaceFit, row: number, kappa: Complex, amplitude: Complex, m1: number): Complex {
  const inverseMass = (value: Complex): Complex => complex(1 + m1 * value.re, m1 * value.im);
  return mul(amplitude, div(inverseMass(cutKappa(fit, row, kappa)), inverseMass(kappa)));
}
