/**
 * Where epsilon exceeds delta, rock without shear stiffness still carries a slow shear wave, which no real rock does.
 * A coarse grid has no room for it. On a finer one a smoothing term keeps it off, and on a much finer one nothing does.
 */

import type { GridAnisotropy } from './grid.ts';
import type { GridRequest } from './request.ts';
import type { AnisotropySummary } from './thomsen.ts';

/** Up to this 2 (epsilon - delta) / (k h)^2, the wave does not fit on the grid. */
export const HARMLESS_ANELLIPTICITY = 0.22;
/** The smoothing has a slow wave of its own, which fits where omega h is below the shear speed times about this. */
const SLOW_WAVE = { section: 1.2, volume: 1.35 };
/** Room for a step that is shortened to end on closed faces, and for the error estimate's stronger smoothing. */
const ROOM = 1.15;
/** Beyond this anellipticity the iterations in a volume grow quickly. */
const MOST_ITERATED = 3;

type Request = Pick<GridRequest, 'summary' | 'frequency' | 'domain' | 'shearWave'>;

function leastStep({ summary, frequency, domain }: Request): number {
  const speed = summary.anisotropy?.shearSpeed ?? 0;
  return (SLOW_WAVE[domain.y ? 'volume' : 'section'] * speed) / (2 * Math.PI * frequency);
}

/** The finest step that is chosen unasked. 0 where any will do. */
export function finestSmoothedStep(request: Request): number {
  const { summary, frequency, domain, shearWave } = request;
  if (!summary.anisotropy || shearWave === 'keep') return 0;
  const iterated = Math.sqrt(summary.anisotropy.anellipticity / MOST_ITERATED) / (2 * Math.PI * frequency);
  return Math.max(ROOM * leastStep(request), domain.y ? iterated : 0);
}

export function anisotropyOn(
  request: GridRequest,
  { anellipticity: strength, reversed, place }: AnisotropySummary,
  step: number,
  warnings: string[],
): GridAnisotropy {
  const scale = (2 * Math.PI * request.frequency * step) ** 2;
  const anellipticity = strength / scale;
  const fits = anellipticity > HARMLESS_ANELLIPTICITY;
  const hasShear = fits && (request.shearWave === 'keep' || step < leastStep(request));
  if (hasShear && request.shearWave !== 'keep') {
    warnings.push(
      `The grid is too fine to suppress the spurious shear wave of the anelliptic rock${place}. Sources and receivers in such rock ` +
        'will be far off, and wavefields will show slow ripples there. A coarser grid, or epsilon nearer to delta there, avoids that; grid.shearWave "keep" accepts it.',
    );
  }
  return {
    anellipticity,
    reversed: reversed / scale,
    place,
    finestStep: finestSmoothedStep(request),
    smoothing: Number(fits && !hasShear),
    hasShear,
  };
}
