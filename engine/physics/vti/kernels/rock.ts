/** What the VTI scheme holds for each node beside kappa, and the constants from which that follows. */

/**
 * The vectors of one block of nodes: S, near sqrt(1 + 2 delta); c, near 2 (epsilon - delta) / (k h)^2; the horizontal
 * part V of the density's potential; and the root r of the smoothing's coefficient.
 */
export const ROCK = { stretch: 0, anellipticityRe: 1, anellipticityIm: 2, potential: 3, root: 4, slots: 5 } as const;

/** The smoothing's difference is G = Dx + Dy - CROSS Dx Dy, which is at most 4 in any direction. */
export const CROSS = 0.25;

/**
 * r rises smoothly from 0 to c / 2 between these values of c. That is the least with which no shear wave fits.
 * The fit of c raises it by about `lift` times 2 (epsilon - delta).
 */
export const ONSET = { from: 0.12, to: 0.4, lift: 0.3 } as const;

/**
 * Across a flat interface it is S^2 Lh / (1 - c Lh) that averages, so a node's c is its mean plus its variance times Lh.
 * This share of (k h)^2 stands for Lh.
 */
export const VARIANCE_SHARE = 0.8;

/** With d = 2 - 2 cos sqrt(x), the series of 1 / d - 1 / x, lowest power first. */
export const INVERSE_SERIES = [1 / 12, 1 / 240, 1 / 6048, 1 / 172_800, 1 / 5_322_240] as const;

/** The filter overshoots, so 1 + 2 delta and 1 + 2 epsilon are held above this. */
export const LEAST_SQUARE = 0.1;
