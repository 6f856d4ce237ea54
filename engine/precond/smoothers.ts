/**
 * Smoothers for multigrid: damped Jacobi, its line form (Riyanti et al. 2007) and GMRES (Elman, Ernst and O'Leary 2001).
 * Needs: a matrix whose entries can be read. Stores: three vectors of line factors, or GMRES's basis.
 * Stops: after the given number of steps, or for GMRES when what is left is smooth.
 */
import { eachNode } from '../axes.ts';
import { type Complex, complex, div, mul, ONE, sub, ZERO } from '../complex.ts';
import { Field } from '../linalg/field.ts';
import { gcr } from '../linalg/krylov/gcr.ts';
import { identityOn, type Mapping, type OperatorOn } from '../linalg/operator.ts';
import { solveLinesKernel } from '../linalg/structured/kernels/lines.ts';
import { divisionBy, type Matrix } from '../linalg/structured/star.ts';
import type { Vector } from '../linalg/vector-space.ts';

/** Improves `solution` in place. Where `fromZero`, what it holds is ignored. */
export type Smoother<V = Vector> = (rhs: V, solution: V, fromZero: boolean, stage: 'before' | 'after') => void;

/** The inverse of the part of a matrix that couples nodes along z. It may work in place. */
export function lineInverse({ space, entry }: Matrix): Mapping {
  const [pivot, lower, upper] = [new Field(space), new Field(space), new Field(space)];
  eachNode(space.shape, (x, y, z) => {
    const along = (dz: number): Complex => entry({ x, y, z }, { x: 0, y: 0, z: dz });
    const inverse = div(ONE, sub(along(0), z > 0 ? mul(along(-1), upper.get(x, y, z - 1)) : ZERO));
    pivot.set(x, y, z, inverse);
    lower.set(x, y, z, mul(inverse, along(-1)));
    upper.set(x, y, z, mul(inverse, along(1)));
  });
  const { machine, rowBytes, shape } = space;
  const launch = machine.bind(solveLinesKernel);
  const args = { pivot: pivot.vector, lower: lower.vector, upper: upper.vector, rowBytes, ny: shape.y, nz: shape.z };
  return (input, output) => launch(shape.y, { ...args, input, output });
}

export interface Damping {
  relaxation: number;
  sweeps: number;
}

/** solution += relaxation * inverse (rhs - A solution), repeated. */
export function dampedSmoother<V>(
  matrix: OperatorOn<V>,
  inverse: Mapping<V>,
  { relaxation, sweeps }: Damping,
  spare: V,
): Smoother<V> {
  const { space } = matrix;
  return (rhs, solution, fromZero) => {
    for (let sweep = 0; sweep < sweeps; sweep++) {
      const starts = fromZero && sweep === 0;
      if (!starts) matrix.residual(solution, spare, rhs);
      inverse(starts ? rhs : spare, spare);
      if (starts) space.combine(solution, [[spare, complex(relaxation)]]);
      else space.addTo(solution, spare, complex(relaxation));
    }
  };
}

export function jacobiSmoother(matrix: Matrix, damping: Damping, spare: Vector): Smoother {
  const { relax, diagonal, space } = matrix;
  if (!relax) return dampedSmoother(matrix, divisionBy(diagonal, 1), damping, spare);
  const { relaxation, sweeps } = damping;
  const start = divisionBy(diagonal, relaxation);
  return (rhs, solution, fromZero) => {
    let [from, to] = fromZero && sweeps % 2 === 1 ? [spare, solution] : [solution, spare];
    for (let sweep = 0; sweep < sweeps; sweep++, [from, to] = [to, from]) {
      if (fromZero && sweep === 0) start(rhs, to);
      else relax(from, to, rhs, relaxation);
    }
    if (from !== solution) space.combine(solution, [[from, ONE]]);
  };
}

/** Elman, Ernst and O'Leary (2001): two steps before the correction, and after it until their (3.2) holds. */
const STEPS_BEFORE = 2;
export const MOST_SMOOTHING_STEPS = 40;
const GAMMA = 0.1;

/**
 * GMRES as a smoother, in the form of GCR, whose residual is at hand. `smoothPart` gives what two coarser levels can
 * represent of a vector.
 */
export function gmresSmoother(matrix: Matrix, kh: number, smoothPart: Mapping, residual: Vector): Smoother {
  const { space } = matrix;
  const cycle = gcr.create(matrix, identityOn(space), MOST_SMOOTHING_STEPS);
  const section = space.allocate();
  const sectionNorm = (): number => {
    smoothPart(residual, section);
    return space.addTo(section, residual, complex(-1));
  };
  return (rhs, solution, fromZero, stage) => {
    if (fromZero) space.clear(solution);
    matrix.residual(solution, residual, rhs);
    let steps = 0;
    const target = stage === 'after' ? GAMMA * kh * sectionNorm() : 0;
    cycle(solution, residual, 0, () => (stage === 'after' ? sectionNorm() > target : ++steps < STEPS_BEFORE));
  };
}
