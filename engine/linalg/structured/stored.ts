/** Maps with weights of their own at every node: Galerkin products, and operator-dependent interpolation. */

import { eachNode, type Node, type PerAxis, perAxis } from '../../axes.ts';
import { type Complex, ZERO } from '../../complex.ts';
import { assemble } from '../assembly.ts';
import { Field } from '../field.ts';
import { type Mapping, operatorOf } from '../operator.ts';
import type { VectorSpace } from '../vector-space.ts';
import { gatherPass, paceBetween, type Run } from './maps.ts';
import type { Matrix } from './star.ts';

interface StoredMap {
  apply: Mapping;
  /** For each offset of the stencil, the weights at each output node of the input node that lies there. */
  taps: { offset: Node; weights: Field }[];
  /** Undefined outside the stencil. */
  weights(offset: Node): Field | undefined;
}

/** A map of zeros. Its stencil is the box of `size` nodes that begins at the offset `first`, or only its axes. */
export function storedMap(
  from: VectorSpace,
  to: VectorSpace,
  first: Node,
  size: PerAxis<number>,
  axesOnly = false,
): StoredMap {
  const taps: StoredMap['taps'] = [];
  const runs: Run[] = [];
  // A few cache lines between the taps keep them out of each other's cache sets.
  const tapStride = to.bytes + 192;
  eachNode({ ...size, x: 1 }, (_, y, z) => {
    const [dy, dz] = [first.y + y, first.z + z];
    if (axesOnly && dy !== 0 && dz !== 0) return;
    const [dx, count] = axesOnly && (dy !== 0 || dz !== 0) ? [0, 1] : [first.x, size.x];
    const weights = to.machine.allocate(count * tapStride);
    for (let i = 0; i < count; i++) {
      taps.push({ offset: { x: dx + i, y: dy, z: dz }, weights: new Field(to, weights + i * tapStride) });
    }
    runs.push({ operand: 0, dx, dy, dz, taps: count, weights, tapStride, rowStride: to.rowBytes });
  });
  const pace = perAxis((axis) => paceBetween(from.shape[axis], to.shape[axis]));
  const pass = gatherPass(from, to, pace, runs);
  const keyOf = ({ x, y, z }: Node): number => x + 16 * (y + 16 * z);
  const byOffset = new Map(taps.map(({ offset, weights }) => [keyOf(offset), weights]));
  return { apply: (input, output) => pass([input], output), taps, weights: (offset) => byOffset.get(keyOf(offset)) };
}

type StoredMatrix = Matrix & Pick<StoredMap, 'taps'>;

/** A matrix of zeros that couples nodes up to `reach` apart along each axis that has more than one. */
export function storedMatrix(space: VectorSpace, reach: number, axesOnly = false): StoredMatrix {
  const first = perAxis((axis) => (space.shape[axis] > 1 ? -reach : 0));
  const size = perAxis((axis) => 1 - 2 * first[axis]);
  const { apply, taps, weights } = storedMap(space, space, first, size, axesOnly);
  return {
    ...operatorOf(space, (input, output) => {
      apply(input, output);
      space.countVisit();
    }),
    taps,
    diagonal: (weights({ x: 0, y: 0, z: 0 }) as Field).padWithOnes(),
    entry: ({ x, y, z }, offset): Complex => weights(offset)?.get(x, y, z) ?? ZERO,
  };
}

/** The matrix of a map that couples nodes at most `reach` apart. What `prepare` allocates for it is freed again. */
export function storedCopy(space: VectorSpace, reach: number, prepare: () => Mapping): Matrix {
  const matrix = storedMatrix(space, reach);
  const mark = space.machine.used;
  assemble({ space, apply: prepare() }, reach, (tap, x, y, z, re, im) =>
    matrix.taps[tap].weights.set(x, y, z, { re, im }),
  );
  space.machine.release(mark);
  return matrix;
}
