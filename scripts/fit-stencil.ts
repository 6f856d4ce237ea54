// Derives the compact stencils by least squares on the phase error. Run it to print them.
import { complex } from '../engine/complex.ts';
import { leastSquares } from '../engine/linalg/dense.ts';
import { STENCILS, type Stencil, symbol } from '../engine/physics/acoustic/stencil.ts';

const STEPS = 16;
const secondDifference = (angle: number): number => 2 - 2 * Math.cos(angle);

/** The relative phase error, to first order, of plane waves in every direction and down to the given sampling. */
export function phaseErrors(stencil: Stencil, pointsPerWavelength: number): Float64Array {
  const errors: number[] = [];
  for (let n = 1; n <= STEPS; n++) {
    const kh = (2 * Math.PI * n) / (STEPS * pointsPerWavelength);
    const axialMass = 1 - stencil.m1 * secondDifference(kh);
    const kappa = secondDifference(kh) / axialMass;
    const slope = (2 * Math.sin(kh)) / axialMass;
    for (let i = 0; i < STEPS * STEPS; i++) {
      const [cosine, azimuth] = [Math.floor(i / STEPS) / STEPS, ((i % STEPS) * Math.PI) / (4 * (STEPS - 1))];
      const sine = Math.sqrt(1 - cosine * cosine);
      const direction = [sine * Math.cos(azimuth), sine * Math.sin(azimuth), cosine];
      const [x, y, z] = direction.map((part) => complex(secondDifference(kh * part)));
      const { stiffness, mass } = symbol(stencil, x, y, z);
      errors.push((stiffness.re - kappa * mass.re) / (kh * slope));
    }
  }
  return Float64Array.from(errors);
}

/** Kappa makes waves along an axis exact for any m1, and the error is linear in the other four coefficients. */
export function fitStencil(pointsPerWavelength: number, m1: number): Stencil {
  const bare: Stencil = { scheme: 'compact', a: 0, b: 0, m1, m2: 0, m3: 0 };
  const error = phaseErrors(bare, pointsPerWavelength);
  const columns = ['a', 'b', 'm2', 'm3'].map((name) =>
    phaseErrors({ ...bare, [name]: 1 }, pointsPerWavelength).map((value, i) => error[i] - value),
  );
  const [a, b, m2, m3] = leastSquares(columns, error);
  return { ...bare, a, b, m2, m3 };
}

export const worstPhaseError = (stencil: Stencil, pointsPerWavelength: number): number =>
  Math.max(...phaseErrors(stencil, pointsPerWavelength).map(Math.abs));

if (import.meta.main) {
  for (const [sampling, inUse] of [
    [6, STENCILS.fine],
    [4, STENCILS.sparse],
    [3, STENCILS.coarse],
  ] as const) {
    const rows = Object.entries({ fitted: fitStencil(sampling, inUse.m1), 'in use': inUse });
    console.log(`Down to ${sampling} points per wavelength`);
    console.table(rows.map(([name, stencil]) => ({ name, ...stencil, worst: worstPhaseError(stencil, sampling) })));
  }
}
