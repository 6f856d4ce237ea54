/** The entries of any operator on a grid, read off its action. No equation needs an assembly of its own. */
import { eachNode, type Node, type PerAxis, perAxis, type Shape } from '../axes.ts';
import { ONE } from '../complex.ts';
import { Field } from './field.ts';
import type { Operator } from './operator.ts';

/** How many nodes apart, along each axis, an operator couples. */
export type Reach = PerAxis<number>;
const reachOf = (nodes: number): Reach => perAxis(() => nodes);
export const NEAREST: Reach = reachOf(1);

/** The offsets of a node's neighbours, x fastest. Taps at equal distances from the two ends of the list are opposite. */
export function stencilTaps(shape: Shape, reach: Reach = NEAREST): Node[] {
  const first = perAxis((axis) => (shape[axis] > 1 ? reach[axis] : 0));
  const taps: Node[] = [];
  const size = perAxis((axis) => 2 * first[axis] + 1);
  eachNode(size, (x, y, z) => taps.push({ x: x - first.x, y: y - first.y, z: z - first.z }));
  return taps;
}

/** The weight, in the equation of node (x, y, z), of its neighbour number `tap` among the `stencilTaps`. */
export type EntryVisitor = (tap: number, x: number, y: number, z: number, re: number, im: number) => void;

/**
 * Applies an operator that couples nodes at most `furthest` apart to combs of nodes so far apart that their images do not
 * meet. It takes two vectors for the moment, and does not count as work.
 */
export function assemble(
  { space, apply }: Pick<Operator, 'space' | 'apply'>,
  furthest: number | Reach,
  visit: EntryVisitor,
): void {
  const reach = typeof furthest === 'number' ? reachOf(furthest) : furthest;
  const { machine, shape } = space;
  const { used, visited, lanes } = machine;
  const [comb, image] = [new Field(space), space.allocate()];
  const values = space.view(image);
  const period = perAxis((axis) => 2 * reach[axis] + 1);
  const eachInComb = (first: Node, at: (x: number, y: number, z: number) => void): void => {
    for (let z = first.z; z < shape.z; z += period.z) {
      for (let y = first.y; y < shape.y; y += period.y) for (let x = first.x; x < shape.x; x += period.x) at(x, y, z);
    }
  };
  const combs = perAxis((axis) => Math.min(period[axis], shape[axis]));
  eachNode(combs, (i, j, k) => {
    const first = { x: i, y: j, z: k };
    space.clear(comb.vector);
    eachInComb(first, (x, y, z) => comb.set(x, y, z, ONE));
    apply(comb.vector, image);
    for (const [tap, offset] of stencilTaps(shape, reach).entries()) {
      const firstRow = perAxis((axis) => (first[axis] - offset[axis] + period[axis]) % period[axis]);
      eachInComb(firstRow, (x, y, z) => {
        const index = space.index(x, y, z);
        visit(tap, x, y, z, values[index], values[index + lanes]);
      });
    }
  });
  machine.release(used);
  machine.visited = visited;
}
