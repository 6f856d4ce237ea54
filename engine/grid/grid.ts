import { AXES, type Axis, nodeCount, type PerAxis, perAxis } from '../axes.ts';
import { canCoarsen, coarsenAxis, type GridAxis, isFlat } from './axis.ts';
import type { Domain, Lattice } from './geometry.ts';
import { FACES, type Face } from './geometry.ts';
import type { Terrain } from './terrain.ts';

export type SchemeName = 'compact' | 'second-order';

/** The papers' forms of the second-order scheme. */
export interface SchemeVariant {
  stencil?: 'standard' | 'nine-point' | 'bilinear';
  /** The condition on Sommerfeld faces, and behind a sponge. */
  radiation?: 'first-order' | 'second-order';
  /** The pressure on free faces. */
  dirichlet?: number;
  /** With a stencil of its own, a PML may take the stretch 1 + i quadraticPml depth^2. */
  quadraticPml?: number;
}

/** The nodes of one level. */
export interface Mesh {
  axes: PerAxis<GridAxis>;
  /** The spacing h that scales the equations. An axis whose own spacing differs is stretched to it. */
  step: number;
  /** The free surface, where it is not the top face. */
  terrain?: Terrain;
}

/** What anisotropic rock is to one grid. */
export interface GridAnisotropy {
  /** The greatest 2 (epsilon - delta) / (k h)^2, and where it lies, in words. */
  anellipticity: number;
  place: string;
  /** The same for delta - epsilon. */
  reversed: number;
  /** A factor on the term that keeps the spurious shear wave off the grid: 1, or 0 where there is no such term. */
  smoothing: number;
  /** Whether that wave lies on the grid. */
  hasShear: boolean;
  /** In metres. No finer step is chosen unasked. */
  finestStep: number;
}

export interface Grid extends Mesh {
  scheme: SchemeName;
  variant?: SchemeVariant;
  domain: Domain;
  /** Every unknown, absorbing layers included. */
  lattice: Lattice;
  /** The nodes inside the domain, and the index of the first of them. */
  window: Lattice;
  windowStart: PerAxis<number>;
  unknowns: number;
  /** Of the slowest wave. */
  pointsPerWavelength: number;
  /** The fastest velocity over the slowest. */
  contrast: number;
  /** What the medium on this grid will hold, for planning memory. */
  medium: { varies: PerAxis<boolean>; density: boolean; lossy: boolean; layers: number };
  anisotropy?: GridAnisotropy;
  warnings: string[];
}

export const meshShape = ({ axes }: Mesh): PerAxis<number> => perAxis((axis) => axes[axis].count);
export const meshSize = (mesh: Mesh): number => nodeCount(meshShape(mesh));
export const dimensionOf = ({ axes }: Mesh): 2 | 3 => (isFlat(axes.y) ? 2 : 3);

/** How many nodes apart the operator couples. */
export const reachOf = ({ anisotropy, axes }: Grid): PerAxis<number> =>
  perAxis((axis) => (anisotropy?.smoothing && axis !== 'z' && !isFlat(axes[axis]) ? 2 : 1));

/** Of the absorbing layer at a face, in metres; 0 where there is none. */
export function thicknessAt({ axes }: Mesh, face: Face): number {
  const axis = AXES.find((name) => FACES[name].includes(face)) as Axis;
  return axes[axis][FACES[axis][0] === face ? 'low' : 'high'].layerThickness;
}

export const canCoarsenMesh = ({ axes }: Mesh): boolean => AXES.every((axis) => canCoarsen(axes[axis]));

export function coarsenMesh({ axes, step, terrain }: Mesh): Mesh {
  return { axes: perAxis((axis) => coarsenAxis(axes[axis])), step: 2 * step, terrain };
}

/** Below this a level's dispersion no longer matches the finer one's, and deflation stalls. */
const COARSEST_POINTS_PER_WAVELENGTH = 2.74;

/** How many levels, the given one included, still resolve the slowest wave. */
export function resolvingLevels(pointsPerWavelength: number): number {
  return 1 + Math.max(0, Math.floor(Math.log2(pointsPerWavelength / COARSEST_POINTS_PER_WAVELENGTH)));
}

/** The slowest wave's k h, on a rung of a ladder, so that on a fixed grid no fit follows the model's slowest velocity. */
export const steadyWavenumber = (sampling: number): number =>
  (2 * Math.PI) / (6 * 1.07 ** Math.floor(Math.log(sampling / 5.9) / Math.log(1.07)));
