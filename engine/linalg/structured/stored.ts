/** Maps with weights of their own at every node: Galerkin products, and operator-dependent interpolation. */

import { AXES, eachNode, type Node, type PerAxis, perAxis } from '../../axes.ts';
import { type Complex, ONE, ZERO } from '../../complex.ts';
import { type Equation, faceNodes } from '../../physics/second-order/equation.ts';
import { countVisit, Field, type Mapping, operatorOf } from '../operator.ts';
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
      countVisit(space);
    }),
    taps,
    diagonal: (weights({ x: 0, y: 0, z: 0 }) as Field).padWithOnes(),
    entry: ({ x, y, z }, offset): Complex => weights(offset)?.get(x, y, z) ?? ZERO,
  };
}

/** Visits the nodes whose indices are `first` and every `period` from there. */
function eachColoured(
  shape: Node,
  first: Node,
  period: number,
  visit: (x: number, y: number, z: number) => void,
): void {
  for (let z = first.z; z < shape.z; z += period) {
    for (let y = first.y; y < shape.y; y += period) for (let x = first.x; x < shape.x; x += period) visit(x, y, z);
  }
}

/**
 * The matrix of any map that couples nodes at most `reach` apart, read off its action on combs of nodes so far apart
 * that their images do not meet. `prepare` builds the map, and what it allocates is freed again.
 */
export function assemble({ space, lines }: Equation, reach: number, prepare: () => Mapping): StoredMatrix {
  const { machine, shape } = space;
  const matrix = storedMatrix(space, reach);
  const [mark, visited] = [machine.used, machine.visited];
  const [map, comb, image] = [prepare(), new Field(space), new Field(space)];
  const period = 2 * reach + 1;
  const colours = perAxis((axis) => Math.min(period, shape[axis]));
  eachNode(colours, (...colour) => {
    const first = perAxis((axis) => colour[AXES.indexOf(axis)]);
    space.clear(comb.vector);
    eachColoured(shape, first, period, (x, y, z) => comb.set(x, y, z, ONE));
    map(comb.vector, image.vector);
    for (const { offset, weights } of matrix.taps) {
      const firstRow = perAxis((axis) => (first[axis] - offset[axis] + period) % period);
      eachColoured(shape, firstRow, period, (x, y, z) => weights.set(x, y, z, image.get(x, y, z)));
    }
  });
  machine.release(mark);
  machine.visited = visited;
  for (const { x, y, z } of faceNodes(lines, (end) => end.wall)) matrix.diagonal.set(x, y, z, ONE);
  return matrix;
}

/** The Galerkin product R A P on the coarser of two levels. */
export function galerkinMatrix(
  coarse: Equation,
  reach: number,
  { space, apply }: { space: VectorSpace; apply: Mapping },
  { restrict, prolong }: Transfer,
): Matrix {
  return assemble(coarse, reach, () => {
    const [interpolated, image] = [space.allocate(), space.allocate()];
    return (input, output) => {
      prolong(input, interpolated);
      apply(interpolated, image);
      restrict(image, output);
    };
  });
}

export interface Transfer {
  restrict: Mapping;
  prolong: Mapping;
}
