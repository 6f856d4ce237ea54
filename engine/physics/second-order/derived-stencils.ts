/** Chen's Galerkin-derived stencils (2025, chapters 4 to 6), derived and applied one axis at a time. */

import { type PerAxis, perAxis } from '../../axes.ts';
import { type Band, bandOf, identityBand, multiplyBands, scaleBand } from '../../linalg/structured/band.ts';
import type { Coarsening, Equation } from './equation.ts';
import { adjointOf, galerkinBand, type Line } from './line.ts';

/** The deflation vectors along one axis, of Dwarka and Vuik (2022). */
const BEZIER = [1, 4, 6, 4, 1].map((weight) => weight / 8);

const convolve = (a: number[], b: number[]): number[] =>
  Array.from({ length: a.length + b.length - 1 }, (_, n) =>
    a.reduce((sum, value, i) => sum + value * (b[n - i] ?? 0), 0),
  );

/** Z^T S Z, for a symmetric stencil S on an endless line. */
function coarserStencil(stencil: number[]): number[] {
  const product = convolve(BEZIER, convolve(stencil, BEZIER));
  const middle = (product.length - 1) / 2;
  return product.filter((_, i) => (i - middle) % 2 === 0);
}

/** Away from the faces a level's Laplacian is stiffness x mass + mass x stiffness, over h^2 of the finest level. */
export function derivedStencils(level: number): { stiffness: number[]; mass: number[] } {
  if (level === 1) return { stiffness: [-1, 2, -1], mass: [1] };
  const { stiffness, mass } = derivedStencils(level - 1);
  return { stiffness: coarserStencil(stiffness), mass: coarserStencil(mass) };
}

/** The Galerkin products along one axis, which carry its PML, its walls and an uneven last cell. */
export interface AxisProducts {
  stiffness: Band;
  mass: Band;
}

export const finestProducts = ({ lines }: Equation): PerAxis<AxisProducts> =>
  perAxis((axis) => ({ stiffness: lines[axis].stiffness, mass: identityBand(lines[axis].count) }));

interface AxisTransfer {
  prolongation: Band;
  restriction: Band;
}

/** Z is linear interpolation smoothed by (1, 2, 1) / 4, but not on a face. Its transpose sums, and does not average. */
export function deflationBands({ fine, coarse, prolongation: linear }: Coarsening): PerAxis<AxisTransfer> {
  return perAxis((axis) => {
    const { count } = fine.lines[axis];
    if (count === 1) return { prolongation: linear[axis], restriction: linear[axis] };
    const smoothing = bandOf(count, (node) =>
      node === 0 || node === count - 1 ? [[node, 1]] : [-1, 0, 1].map((by) => [node + by, by === 0 ? 0.5 : 0.25]),
    );
    const prolongation = multiplyBands(smoothing, linear[axis]);
    return { prolongation, restriction: scaleBand(adjointOf(prolongation, fine.lines[axis], coarse.lines[axis]), 2) };
  });
}

export function coarserProducts(
  finer: AxisProducts,
  { prolongation, restriction }: AxisTransfer,
  line: Line,
): AxisProducts {
  const product = (band: Band): Band => galerkinBand(restriction, band, prolongation, line);
  return { stiffness: product(finer.stiffness), mass: product(finer.mass) };
}

/** Next to a plain face Chen keeps the whole of Z's weights, the face's own node included. */
export function restrictionToFaces(restriction: Band, coarse: Line): Band {
  const beside = coarse.ends.filter(({ plain }) => plain).map(({ node }) => (node === 0 ? 1 : node - 1));
  return bandOf(coarse.count, (node) =>
    beside.includes(node) ? BEZIER.map((weight, tap) => [2 * node + tap - 2, weight]) : [...restriction[node]],
  );
}

/**
 * The band on a line that has a ghost node at each end. Rows near a plain face take the stencil of the endless line,
 * with zeros beyond the ghost.
 */
export function withGhosts(band: Band, stencil: number[], line: Line, factor = 1): Band {
  const reach = (stencil.length - 1) / 2;
  return bandOf(line.count, (node) => {
    const nearFace = line.ends.some((end) => end.plain && Math.abs(end.node - node) < reach);
    if (!nearFace) return [...band[node]].map(([column, value]) => [column + 1, value]);
    return stencil
      .map((weight, tap): [number, number] => [node + 1 + tap - reach, factor * weight])
      .filter(([column]) => column >= 0 && column <= line.count + 1);
  });
}
