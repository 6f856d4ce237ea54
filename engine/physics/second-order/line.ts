/** One axis of a level, and how it is coarsened. Any number of nodes will do: the last cell takes up the difference. */
import { complex } from '../../complex.ts';
import { cellShare, fold, type GridAxis, radiationWeight } from '../../grid/axis.ts';
import type { DifferenceRow } from '../../grid/differences.ts';
import { type Band, bandOf, multiplyBands, transposeBand } from '../../linalg/structured/band.ts';

export interface LineEnd {
  node: number;
  /** The field vanishes on this node. */
  wall: boolean;
  /** The operator's diagonal gets -2 i k h times this. */
  radiation: number;
  /** The face radiates and the cell beside it is whole, so that Chen's rules for a boundary apply. */
  plain: boolean;
}

/** Lengths are in cells of the finest level, and every level's equations carry the same factor h^2. */
export interface Line {
  count: number;
  spacing: number;
  lastCell: number;
  /** The share of the axis that each node owns. */
  widths: number[];
  /** Minus the second difference. */
  stiffness: Band;
  ends: LineEnd[];
}

export const isWall = ({ ends }: Line, node: number): boolean => ends.some((end) => end.wall && end.node === node);

export function finestLine(axis: GridAxis, step: number, differences: DifferenceRow[]): Line {
  const { count } = axis;
  const endAt = (node: number): LineEnd => {
    const radiation = (radiationWeight(axis, node) * step) / axis.spacing;
    return { node, wall: fold(axis, node).weight === 0, radiation, plain: radiation > 0 };
  };
  return {
    count,
    spacing: 1,
    lastCell: 1,
    widths: Array.from({ length: count }, (_, node) => cellShare(axis, node)),
    stiffness: bandOf(count, (node) => differences[node].map((value, tap) => [node + tap - 1, value])),
    ends: count === 1 ? [] : [endAt(0), endAt(count - 1)],
  };
}

/** An odd cell at the end stands alone, or joins its neighbour where it is short already. */
export function coarserExtent({ count, spacing, lastCell }: Pick<Line, 'count' | 'spacing' | 'lastCell'>): {
  count: number;
  spacing: number;
  lastCell: number;
} {
  const cells = lastCell < spacing ? Math.floor((count - 1) / 2) : Math.ceil((count - 1) / 2);
  return { count: cells + 1, spacing: 2 * spacing, lastCell: (count - 2 * cells) * spacing + lastCell };
}

interface LineCoarsening {
  coarse: Line;
  /** Linear interpolation. */
  prolongation: Band;
}

/** The adjoint of an interpolation, scaled to average. For linear interpolation it is full weighting. */
export function adjointOf(prolongation: Band, fine: Line, coarse: Pick<Line, 'count' | 'widths'>): Band {
  return multiplyBands(
    bandOf(coarse.count, (node) => [[node, 1 / coarse.widths[node]]]),
    transposeBand(prolongation, coarse.count),
    bandOf(fine.count, (node) => [[node, fine.widths[node]]]),
  );
}

/** R A P, with the walls' own rows kept so that the matrix stays regular. */
export function galerkinBand(restriction: Band, band: Band, prolongation: Band, coarse: Pick<Line, 'ends'>): Band {
  const product = multiplyBands(restriction, band, prolongation);
  for (const { node, wall } of coarse.ends) if (wall) product[node] = new Map([[node, complex(2)]]);
  return product;
}

export function coarsenLine(fine: Line): LineCoarsening {
  const extent = coarserExtent(fine);
  const [last, fineLast] = [extent.count - 1, fine.count - 1];
  const linear = bandOf(fine.count, (node) => {
    if (node === fineLast) return [[last, 1]];
    const left = Math.min(node >> 1, last - 1);
    const share = ((node - 2 * left) * fine.spacing) / (left === last - 1 ? extent.lastCell : extent.spacing);
    return [
      [left, 1 - share],
      [left + 1, share],
    ];
  });
  const widths = transposeBand(linear, extent.count).map((column) =>
    [...column].reduce((sum, [node, { re }]) => sum + re * fine.widths[node], 0),
  );
  const ends = fine.ends.map((end, side): LineEnd => {
    const node = side === 0 ? 0 : last;
    const plain = end.plain && (side === 0 || (fine.count % 2 === 1 && extent.lastCell === extent.spacing));
    return { node, wall: end.wall, radiation: (end.radiation * fine.widths[end.node]) / widths[node], plain };
  });
  const walls = ends.filter(({ wall }) => wall).map(({ node }) => node);
  const prolongation = bandOf(fine.count, (node) => [...linear[node]].filter(([column]) => !walls.includes(column)));
  // In one dimension the Galerkin product of a second difference is the second difference on the coarser nodes.
  const restriction = adjointOf(prolongation, fine, { count: extent.count, widths });
  const stiffness = galerkinBand(restriction, fine.stiffness, prolongation, { ends });
  return { coarse: { ...extent, widths, ends, stiffness }, prolongation };
}
