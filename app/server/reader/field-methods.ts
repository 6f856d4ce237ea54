import { InputError } from '../../../engine/errors.ts';
import { AXES, type Lattice, perAxis } from '../../../engine/grid/geometry.ts';
import { openNpyField } from '../../../models/npy/read.ts';
import type { Access } from '../access.ts';
import { type NodeReader, readNodes, readResampled } from '../sampling/read-nodes.ts';
import { type Box, extent, type Samples, selectedLattice, selectNodes } from '../sampling/samples.ts';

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
  const slack = perAxis((axis) => (other.shape[axis] > 1 ? 1.001 * other.spacing[axis] : 0));
  if (AXES.some((a) => inner[a][0] < outer[a][0] - slack[a] || inner[a][1] > outer[a][1] + slack[a])) {
    throw new InputError('The run to subtract does not cover this domain. Choose one that does, or swap the two.');
  }
}

export const FIELD_METHODS = {
  /** At most `budget` stored nodes that cover a box. `minus` is interpolated on to them and subtracted. */
  'field.sample': async (
    { field, minus, box, budget }: { field: FieldFile; minus?: FieldFile; box: Box; budget: number },
    access: Access,
  ): Promise<Samples> => {
    const selection = selectNodes(field.lattice, box, budget);
    const { start, stride, count } = selection;
    const lattice = selectedLattice(field.lattice, selection);
    const indices = perAxis((a) => Int32Array.from({ length: count[a] }, (_, index) => start[a] + index * stride[a]));
    const values = await withField(field, access, (reader) => readNodes(reader, indices));
    if (minus) {
      checkCovers(minus.lattice, field.lattice);
      const sameNodes = JSON.stringify(minus.lattice) === JSON.stringify(field.lattice);
      const other = await withField(minus, access, (reader) =>
        sameNodes ? readNodes(reader, indices) : readResampled(reader, minus.lattice, lattice),
      );
      for (let i = 0; i < values.length; i++) values[i] -= other[i];
    }
    return { lattice, values, thinned: AXES.some((axis) => stride[axis] > 1) };
  },
};
