import { type Node, type PerAxis, perAxis } from '../../axes.ts';
import { add, type Complex, sub, ZERO } from '../../complex.ts';
import type { Kernel } from '../../compute/language.ts';
import { Field } from '../field.ts';
import type { Mapping, Operator } from '../operator.ts';
import { type Vector, VectorSpace } from '../vector-space.ts';
import { type Band, entryOf } from './band.ts';
import { divideKernel, type StarSignature, starKernels } from './kernels/star.ts';
import { rowsOf } from './maps.ts';

/** An operator whose entries can be read. */
export interface Matrix extends Operator {
  diagonal: Field;
  /** The weight, in a node's equation, of the node at an offset from it. */
  entry(node: Node, offset: Node): Complex;
  /** One step of damped Jacobi, where the operator can do it in a single pass. */
  relax?(input: Vector, output: Vector, rhs: Vector, relaxation: number): void;
}

/** output = relaxation * input / diagonal. It may work in place. */
export function divisionBy({ space, vector }: Field, relaxation: number): Mapping {
  const { items, rows } = rowsOf(space);
  const launch = space.machine.bind(divideKernel);
  return (input, output) => launch(items, { ...rows, input, output, diagonal: vector, relaxation });
}

/** The sum of a tridiagonal matrix along each axis, less a diagonal one. */
export function starMatrix(
  space: VectorSpace,
  bands: PerAxis<Band>,
  less: (x: number, y: number, z: number) => Complex,
): Matrix {
  const { machine } = space;
  const own = perAxis((axis) => bands[axis].map((_, node) => entryOf(bands[axis], node, node)));
  const diagonal = new Field(space).fill((x, y, z) => sub(add(add(own.x[x], own.y[y]), own.z[z]), less(x, y, z)));
  diagonal.padWithOnes();
  const xLinks = new Field(new VectorSpace(machine, { x: space.shape.x, y: 1, z: 2 }));
  xLinks.fill((x, _, side) => entryOf(bands.x, x, x + 2 * side - 1));
  const links = (band: Band): number =>
    machine.storeReals(
      band
        .flatMap((_, node) => [-1, 1].map((side) => entryOf(band, node, node + side)))
        .flatMap(({ re, im }) => [re, im]),
    );
  const { items, rows } = rowsOf(space);
  const fixed = { diagonal: diagonal.vector, xLinks: xLinks.vector, yLinks: links(bands.y), zLinks: links(bands.z) };
  const args = { ...rows, ...fixed, input: 0, output: 0, rhs: 0, relaxation: 0 };
  const bind = (kernel: Kernel<StarSignature>): ((...operands: number[]) => undefined) => {
    const launch = machine.bind(kernel);
    return (input, output, rhs = input, relaxation = 0) => {
      launch(items, Object.assign(args, { input, output, rhs, relaxation }));
      space.countVisit();
    };
  };
  return {
    space,
    diagonal,
    apply: bind(starKernels.apply),
    residual: bind(starKernels.residual),
    relax: bind(starKernels.relax),
    entry(node, { x, y, z }): Complex {
      const distance = x * x + y * y + z * z;
      if (distance !== 1) return distance === 0 ? diagonal.get(node.x, node.y, node.z) : ZERO;
      if (x !== 0) return entryOf(bands.x, node.x, node.x + x);
      return y !== 0 ? entryOf(bands.y, node.y, node.y + y) : entryOf(bands.z, node.z, node.z + z);
    },
  };
}
