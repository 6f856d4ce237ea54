import { perAxis } from '../../engine/axes.ts';
import type { Lattice, Point } from '../../engine/grid/geometry.ts';
import type { Property } from '../../engine/grid/property.ts';
import { generatedProperty } from '../generated/generated-model.ts';

/** A test problem of the papers, on exactly its own nodes. */
export interface ModelProblem {
  lattice: Lattice;
  vp: Property;
  q?: Property;
  frequency: number;
  /** On every face. */
  boundary: 'sommerfeld' | 'free' | 'pml';
  /** The pressure on free faces. */
  dirichlet?: number;
  /** A point source, or the right-hand side at each node. */
  source: Point | ((at: Point) => number);
  /** The solution of the differential equation, where it is known and finite. */
  exact?(at: Point): { re: number; im: number } | undefined;
}

export type Dimension = 2 | 3;

/** The unit square or cube, with a margin of so many cells around it. */
export function unitLattice(dimension: Dimension, cells: number, margin = 0): Lattice {
  const has = (axis: string): boolean => dimension === 3 || axis !== 'y';
  return {
    shape: perAxis((axis) => (has(axis) ? cells + 1 + 2 * margin : 1)),
    spacing: perAxis(() => 1 / cells),
    origin: perAxis((axis) => (has(axis) && margin > 0 ? -margin / cells : 0)),
  };
}

/** A formula in the indices of a lattice's nodes, so that whole numbers can decide those on an interface. */
export function nodalProperty(lattice: Lattice, value: (i: number, j: number, k: number) => number): Property {
  const index = (axis: keyof Point, at: number): number =>
    Math.round((at - lattice.origin[axis]) / lattice.spacing[axis]);
  const column = (x: number, y: number) => (z: number) => ({
    vp: value(index('x', x), index('y', y), index('z', z)),
    density: 1,
    q: 1,
  });
  return generatedProperty({ title: '', description: '', lattice, column }, 'vp');
}
