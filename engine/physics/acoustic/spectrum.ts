/** Where the eigenvalues of a scaled and shifted operator lie, found from its symbol and not from a Krylov space. */

import { AXES, type Axis } from '../../axes.ts';
import { add, type Complex, complex, div, mul, scale, sub } from '../../complex.ts';
import { isFlat, radiationWeight, spongeDamping, stretchAtDepth } from '../../grid/axis.ts';
import type { Mesh } from '../../grid/grid.ts';
import { outlineOf } from '../../precond/outline.ts';
import type { Physics } from './coefficients.ts';
import { Dispersion } from './dispersion.ts';
import { symbol } from './stencil.ts';

/** A face is one node thick, so no mode sees all of its term. */
const FACE_SHARE = 0.7;

/** The range of rho / (rho vp^2), and the largest loss beside it. The filter's undershoot is too thin to count. */
function slownessRange({ medium }: Physics, contrast: number): { least: number; most: number; loss: number } {
  const { compliance, density, loss } = medium;
  let [least, most, mostLoss] = [Infinity, 0, 0];
  for (let i = 0; i < compliance.length; i++) {
    const rho = density ? density[i] : 1;
    const value = rho * compliance[i];
    if (value < least) least = value;
    if (value > most) most = value;
    if (loss && rho * loss[i] > mostLoss) mostLoss = rho * loss[i];
  }
  return { least: Math.max(least, (0.8 * most) / contrast ** 2), most, loss: mostLoss };
}

/** Values of kappa that span those of a level, without the density's potential. The first is the least. */
export function kappaSamples(physics: Physics, contrast: number): Complex[] {
  const { mesh, omega, stencil } = physics;
  const { least, most, loss } = slownessRange(physics, contrast);
  const atEnds = (value: typeof spongeDamping): number[] =>
    AXES.map((axis) => Math.max(value(mesh.axes[axis], 0), value(mesh.axes[axis], mesh.axes[axis].count - 1)));
  const damping = Math.max(...atEnds(spongeDamping));
  const radiation = FACE_SHARE * atEnds(radiationWeight).reduce((a, b) => a + b);
  const dispersion = new Dispersion(stencil);
  const kappa = (slowness: Complex, faces: number): Complex => {
    const z = scale(mul(mul(omega, omega), slowness), mesh.step ** 2);
    dispersion.kappa(z.re, z.im, faces);
    return complex(dispersion.re, dispersion.im);
  };
  return [least, Math.sqrt(least * most), most].flatMap((slowness) => {
    const damped = mul(complex(slowness, Math.min(loss, slowness)), complex(1, damping));
    const absorbing = loss > 0 || radiation > 0 ? [kappa(damped, 0), kappa(damped, radiation)] : [];
    return [kappa(complex(slowness), 0), ...absorbing];
  });
}

/** The operator is linear in each second difference, so its extremes lie where these have theirs. */
export function differenceExtremes({ axes, step }: Mesh, name: Axis): Complex[] {
  const axis = axes[name];
  if (isFlat(axis)) return [complex(0)];
  const most = complex(4 * (step / axis.spacing) ** 2);
  const depths = axis.low.kind === 'pml' || axis.high.kind === 'pml' ? [0, 0.2, 0.3, 0.4, 0.5, 0.65] : [0];
  const stretches = depths.map(stretchAtDepth);
  return [complex(0), ...stretches.map((stretch) => div(most, mul(stretch, stretch)))];
}

/** The outline of the spectrum of K - shift kappa M. */
export function spectrumOutline(
  { mesh, stencil }: Physics,
  kappas: Complex[],
  potentialRange: number[],
  shift: Complex,
): Complex[] {
  const [xs, ys, zs] = AXES.map((axis) => differenceExtremes(mesh, axis));
  const symbols = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => symbol(stencil, x, y, z))));
  // The potential changes sign from node to node, so a mode sees part of it, and none of its shift.
  const potentials = [...new Set(potentialRange)].map((value) => complex(value / 2));
  const points = kappas.flatMap((kappa) =>
    potentials.flatMap((potential) => {
      const shifted = add(mul(shift, kappa), potential);
      return symbols.map(({ stiffness, mass }) => sub(stiffness, mul(shifted, mass)));
    }),
  );
  return outlineOf(points);
}
