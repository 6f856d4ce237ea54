/** Erlangga's (2005) two layered cubes. */
import { perAxis } from '../../engine/axes.ts';
import { type GeneratedModel, sediment } from './generated-model.ts';

/** The wavenumbers of the first and the last layer, over that of the middle one. */
export type Contrast = readonly [a: number, b: number];

export const USUAL_CONTRAST: Contrast = [1.2, 1.5];

/** The relative wavenumber at a node of a cube with so many cells across. Whole numbers decide nodes on an interface. */
export type Layering = (i: number, j: number, l: number, cells: number, contrast: Contrast) => number;

/** Equation (7.13): thirds along y. */
export const thirds: Layering = (_i, j, _l, cells, [a, b]) => (3 * j < cells ? a : 3 * j < 2 * cells ? 1 : b);

/** Figure 7.4, with both planes multiplied out. */
export const tiltedPlanes: Layering = (i, j, l, cells, [a, b]) =>
  4 * i + 20 * j + 3 * l < 8 * cells ? a : 10 * j - i - 2 * l > 6 * cells ? b : 1;

const [CELLS, SPACING, MIDDLE_VP] = [192, 5, 3000];

function inMetres(title: string, shape: string, layering: Layering): GeneratedModel {
  return {
    title,
    description: `${shape} of 2500, 3000 and 2000 m/s along y, as in Erlangga (2005). A cube of ${CELLS * SPACING} m.`,
    lattice: { shape: perAxis(() => CELLS + 1), spacing: perAxis(() => SPACING), origin: perAxis(() => 0) },
    column: (x, y) => (z) =>
      sediment(MIDDLE_VP / layering(x / SPACING, y / SPACING, z / SPACING, CELLS, USUAL_CONTRAST), 100),
  };
}

/** For a job's `builtin`. */
export const LAYERED_CUBES: Record<'three-layers' | 'wedge-3d', GeneratedModel> = {
  'three-layers': inMetres('Three layers', 'Upright layers', thirds),
  'wedge-3d': inMetres('Wedge in 3D', 'Tilted layers', tiltedPlanes),
};
