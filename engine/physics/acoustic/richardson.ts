/** Richardson steps as programs of the fused stencil. They need no inner products, so several run on a tile in cache. */

import type { Mapping, Preconditioner } from '../../linalg/operator.ts';
import type { Vector } from '../../linalg/vector-space.ts';
import { once } from '../../once.ts';
import type { Richardson } from '../discretisation.ts';
import type { FusedStencil, Operation } from './fused-stencil.ts';

/** Places in a program's list of vectors. The image is scratch until the last operation. */
const [INPUT, OUTPUT, IMAGE, BUFFER] = [0, 1, 2, 3];

/** They alternate between two vectors, so as to end in the output. */
function relaxations({ shift, weights }: Richardson, rhs: number, other: number): Operation[] {
  return weights.map((weight, i) => {
    const [input, output] = (weights.length - i) % 2 === 1 ? [other, OUTPUT] : [OUTPUT, other];
    return { kind: i === 0 ? 'start' : 'relax', shift, weight, rhs, input, output };
  });
}

function preconditionerOf(fused: FusedStencil, operations: Operation[], buffer: Vector[]): Preconditioner {
  const alone = fused.program(operations);
  const followed = fused.program([...operations, { kind: 'apply', input: OUTPUT, output: IMAGE }]);
  const spare = once(() => fused.space.allocate());
  const apply: Mapping = (input, output) => alone(input, output, spare(), ...buffer);
  return Object.assign(apply, { withImage: (...vectors: Vector[]) => followed(...vectors, ...buffer) });
}

export const fusedInverse = (fused: FusedStencil, steps: Richardson): Preconditioner =>
  preconditionerOf(fused, relaxations(steps, INPUT, IMAGE), []);

export function fusedCorrection(fused: FusedStencil, steps: Richardson, buffer: Vector): Preconditioner {
  const [first, ...rest] = relaxations(steps, IMAGE, BUFFER);
  if (first.input !== OUTPUT) throw new Error('A correction in place needs an even count of steps.');
  return preconditionerOf(fused, [{ ...first, kind: 'resume', rhs: INPUT, shiftedRhs: IMAGE }, ...rest], [buffer]);
}
