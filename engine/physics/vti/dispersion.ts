import type { Physics } from '../acoustic/coefficients.ts';
import { INVERSE_SERIES, LEAST_SQUARE, ONSET, VARIANCE_SHARE } from './kernels/rock.ts';

const [C0, C1, C2, C3, C4] = INVERSE_SERIES;
/** Keeps a quotient by (k h)^2 finite where the filter takes it through zero. */
const TINY = 1e-18;

/**
 * What a node's medium becomes in the VTI scheme. A wave with the symbols Lz and Lh = Kh / Mh obeys
 *
 *     Lz - kappa + S^2 / (1 / Lh - c + r^2 G) = 0.
 *
 * Kappa makes it exact along z. S and c make it so horizontally, and where kz^2 is half of k^2. S and r are real, and
 * c takes all of the loss. Results are left in the fields, since this runs for every node.
 */
export class VtiDispersion {
  stretch = 1;
  re = 0;
  im = 0;
  root = 0;
  readonly #m1: number;
  readonly #smoothing: number;
  /** (omega h)^2. */
  readonly #scaleRe: number;
  readonly #scaleIm: number;

  constructor(
    { stencil, omega, mesh }: Pick<Physics, 'stencil' | 'omega'> & { mesh: { step: number } },
    smoothing: number,
  ) {
    this.#m1 = stencil.m1;
    this.#smoothing = Math.sqrt(smoothing);
    this.#scaleRe = (omega.re ** 2 - omega.im ** 2) * mesh.step ** 2;
    this.#scaleIm = 2 * omega.re * omega.im * mesh.step ** 2;
  }

  /** `slowness` and `loss` are the parts of (k / omega)^2. The others are the medium's channels. */
  evaluate(slowness: number, loss: number, moveout: number, mean: number, squared: number): void {
    const zRe = this.#scaleRe * slowness - this.#scaleIm * loss;
    const zIm = this.#scaleRe * loss + this.#scaleIm * slowness;
    const normal = Math.max(LEAST_SQUARE, 1 + moveout);
    const anellipticity = mean + VARIANCE_SHARE * slowness * (squared - (mean * mean) / normal);
    // The rock's own c is anellipticity / ((1 + 2 delta) (omega h)^2 (1 + i / 2Q)^2).
    const inverseQ = loss === 0 ? 0 : Math.max(-1, Math.min(1, loss / slowness));
    const lossyRe = this.#scaleRe * (1 - 0.25 * inverseQ * inverseQ) - this.#scaleIm * inverseQ;
    const lossyIm = this.#scaleIm * (1 - 0.25 * inverseQ * inverseQ) + this.#scaleRe * inverseQ;
    const size = anellipticity / (normal * (lossyRe * lossyRe + lossyIm * lossyIm));
    const [ownRe, ownIm] = [size * lossyRe, -size * lossyIm];
    const gap = ownRe * zRe - ownIm * zIm;

    const lifted = ownRe * (1 + ONSET.lift * gap);
    const ramp = Math.max(0, Math.min(1, (lifted - ONSET.from) / (ONSET.to - ONSET.from)));
    this.root = 0.5 * this.#smoothing * lifted * ramp * ramp * (3 - 2 * ramp);
    const beta = this.root * this.root;

    // The squared horizontal wavenumbers of the two directions are z / along and z / oblique.
    const along = Math.max(LEAST_SQUARE, normal + gap);
    const [x1, x2] = [zRe / along, zRe / (along + normal)];
    const [whole, half] = [1 + zRe * this.#excess(zRe), 1 + 0.5 * zRe * this.#excess(0.5 * zRe)];
    const rise = this.#excess(x2) - this.#excess(x1) + beta * (this.#difference(x2) - this.#difference(x1));
    const square = (normal + zRe * rise) / ((2 * whole * half) / (2 * half - whole) - whole);
    this.stretch = Math.sqrt(Math.max(LEAST_SQUARE / 2, square));

    const lack = (normal - square) / (zRe * zRe + zIm * zIm + TINY);
    this.re = ownRe + lack * zRe - square * this.#excess(zRe) + this.#excess(x1) + beta * this.#difference(x1);
    // The small terms change slowly, so their slopes carry the loss.
    const slope = (C1 + 2 * C2 * x1 + beta * (1 - x1 / 6)) / along - square * (C1 + 2 * C2 * zRe);
    this.im = ownIm + (slope - lack) * zIm;
  }

  /** 1 / L - 1 / x, where L is the scheme's symbol for the squared wavenumber x. */
  #excess(x: number): number {
    return C0 - this.#m1 + x * (C1 + x * (C2 + x * (C3 + x * C4)));
  }

  /** 2 - 2 cos sqrt(x). */
  #difference(x: number): number {
    return x / (1 + x * (this.#excess(x) + this.#m1));
  }
}
