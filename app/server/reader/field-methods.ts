import { AXES, type Axis, type PerAxis, perAxis } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { openNpyField } from '../../../models/formats/npy/read.ts';
import type { Access } from '../access/access.ts';
import { type NodeReader, readNodes, readResampled } from '../sampling/read-nodes.ts';
import {
  type Box,
  extent,
  nearestNode,
  positionsAlong,
  type Samples,
  selectedLattice,
  selectNodes,
} from '../sampling/samples.ts';

/** A stored NPY volume and where its nodes lie. */
export interface FieldFile {
  path: string;
  lattice: Lattice;
}

async function withField<T>(field: FieldFile, access: Access, use: (reader: NodeReader) => Promise<T>): Promise<T> {
  const file = await openNpyField(access.check(field.path));
  try {
    if (AXES.some((axis) => file.shape[axis] !== field.lattice.shape[axis])) {
      throw new InputError(`${field.path} does not have the shape that its run records. Run the job again.`);
    }
    return await use({ parts: file.complex ? 2 : 1, slabAxis: 'z', read: (box) => file.read(box) });
  } finally {
    await file.close();
  }
}

function checkCovers(other: Lattice, first: Lattice): void {
  const [outer, inner] = [extent(other), extent(first)];
  if (other.shape.y > 1 !== first.shape.y > 1)
    throw new InputError('A 2D run and a 3D run cannot be subtracted. Choose two of one kind.');
  const slack = perAxis((axis) => (other.shape[axis] > 1 ? 1.001 * other.spacing[axis] : 0));
  if (AXES.some((a) => inner[a][0] < outer[a][0] - slack[a] || inner[a][1] > outer[a][1] + slack[a])) {
    throw new InputError('The run to subtract does not cover this domain. Choose one that does, or swap the two.');
  }
}

/** The stored nodes that `onto` falls on, unless it falls between them. */
function coincidingNodes(stored: Lattice, onto: Lattice): PerAxis<number[]> | undefined {
  const indices = perAxis((axis) => Array.from(positionsAlong(onto, axis), (at) => nearestNode(stored, axis, at)));
  const coincides = (axis: Axis): boolean =>
    stored.shape[axis] === 1 ||
    positionsAlong(onto, axis).every(
      (at, k) => Math.abs((at - stored.origin[axis]) / stored.spacing[axis] - indices[axis][k]) < 1e-6,
    );
  return AXES.every(coincides) ? indices : undefined;
}

export function readField(field: FieldFile, onto: Lattice, access: Access): Promise<Float32Array> {
  const indices = coincidingNodes(field.lattice, onto);
  return withField(field, access, (reader) =>
    indices ? readNodes(reader, indices) : readResampled(reader, field.lattice, onto),
  );
}

/**
 * At most `budget` stored nodes that cover a box. A flat box keeps its exact place, since the nearest plane of nodes
 * can be 30 degrees of phase away.
 */
export function nodesOver(stored: Lattice, box: Box, budget: number): { lattice: Lattice; thinned: boolean } {
  const selection = selectNodes(stored, box, budget);
  const nodes = selectedLattice(stored, selection);
  const origin = perAxis((axis) => (box[axis][0] === box[axis][1] ? box[axis][0] : nodes.origin[axis]));
  return { lattice: { ...nodes, origin }, thinned: AXES.some((axis) => selection.stride[axis] > 1) };
}

export const FIELD_METHODS = {
  /** `minus` is interpolated on to the same points and subtracted. */
  'field.sample': async (
    { field, minus, box, budget }: { field: FieldFile; minus?: FieldFile; box: Box; budget: number },
    access: Access,
  ): Promise<Samples> => {
    const { lattice, thinned } = nodesOver(field.lattice, box, budget);
    const values = await readField(field, lattice, access);
    if (minus) {
      checkCovers(minus.lattice, field.lattice);
      const other = await readField(minus, lattice, access);
      for (let i = 0; i < values.length; i++) values[i] -= other[i];
    }
    return { lattice, values, thinned };
  },
};
