/** The papers' departures from the plain second-order scheme. All couple a node to its nearest neighbours only. */

import { AXES, type Axis, eachNode, type Node, type PerAxis, perAxis } from '../../axes.ts';
import { add, type Complex, complex, div, mul, ONE, scale, squareRoot, sub, ZERO } from '../../complex.ts';
import type { SchemeVariant } from '../../grid/grid.ts';
import { entryOf } from '../../linalg/structured/band.ts';
import type { Matrix } from '../../linalg/structured/star.ts';
import { storedMatrix } from '../../linalg/structured/stored.ts';
import { type Equation, radiationTerm, secondOrderMatrix } from './equation.ts';
import { isWall } from './line.ts';

/** In 2D, K = Dx + Dz - a Dx Dz and M = 1 - m1 (Dx + Dz) + m2 Dx Dz. The operator is K - M kappa. */
interface Weights {
  a: number;
  m1: number;
  m2: number;
}

/** Chen, Cheng et al. (2011) give b for the Laplacian, and d and e for k^2 on the side and corner nodes. */
const ninePoint = (b: number, d: number, e: number): Weights => ({ a: 1 - b, m1: d / 4 + e / 2, m2: e / 4 });

const WEIGHTS: Record<NonNullable<SchemeVariant['stencil']>, Weights> = {
  standard: { a: 0, m1: 0, m2: 0 },
  'nine-point': ninePoint(0.7926, 0.3768, -0.0064),
  bilinear: { a: 1 / 3, m1: 1 / 6, m2: 1 / 36 },
};

/** Whether the operator differs from the one that the engine's own level applies. */
export const needsStoredMatrix = ({ stencil = 'standard', radiation = 'first-order' }: SchemeVariant = {}): boolean =>
  stencil !== 'standard' || radiation !== 'first-order';

export const isStar = ({ stencil = 'standard' }: SchemeVariant = {}): boolean => stencil === 'standard';

/** What radiating faces add to a row: `own` on the diagonal, and each axis's second difference times its weight. */
interface FaceTerms {
  own: Complex;
  along: PerAxis<Complex>;
}

/**
 * With the ghost nodes eliminated, a node on m faces gets -2 m i k h. Erlangga's (2.23) to (2.25) make that
 * -(m + 1) i k h, and add i / (k h) times the second differences along the face or edge. The 9-point stencils take
 * the weak form, in which each face acts on a corner too, and the corner's own condition leaves a 3.
 */
function faceTerms(kappa: Complex, weights: PerAxis<number>, variant: SchemeVariant): FaceTerms {
  const faces = AXES.filter((axis) => weights[axis] > 0).length;
  const total = weights.x + weights.y + weights.z;
  const isSecondOrder = variant.radiation === 'second-order' && faces > 0;
  const curvature = isSecondOrder ? div(complex(0, 1), squareRoot(kappa)) : ZERO;
  if (isStar(variant)) {
    return {
      own: radiationTerm(kappa, isSecondOrder ? (-total * (faces + 1)) / (2 * faces) : -total),
      along: perAxis((axis) => (weights[axis] > 0 || faces === 0 ? ZERO : scale(curvature, total / faces))),
    };
  }
  const perFace = add(curvature, radiationTerm(kappa, WEIGHTS[variant.stencil ?? 'standard'].a / 2));
  return {
    own: add(radiationTerm(kappa, -total), complex(isSecondOrder ? 3 * weights.x * weights.z : 0)),
    along: perAxis((axis) => scale(perFace, total - weights[axis])),
  };
}

function rowOf(
  { lines, kappa }: Equation,
  variant: SchemeVariant,
  shift: Complex,
  node: Node,
): (offset: Node) => Complex {
  const { a, m1, m2 } = WEIGHTS[variant.stencil ?? 'standard'];
  const weights = perAxis((axis) => lines[axis].ends.find((end) => end.node === node[axis])?.radiation ?? 0);
  const faces = faceTerms(kappa.get(node.x, node.y, node.z), weights, variant);
  return (offset) => {
    const difference = perAxis((axis) => entryOf(lines[axis].stiffness, node[axis], node[axis] + offset[axis]));
    const alone = AXES.filter((axis) => AXES.every((other) => other === axis || offset[other] === 0));
    const sum = (term: (axis: Axis) => Complex): Complex => alone.reduce((total, axis) => add(total, term(axis)), ZERO);
    const [e1, e2] = [sum((axis) => difference[axis]), mul(difference.x, difference.z)];
    const identity = alone.length === AXES.length ? ONE : ZERO;
    const mass = add(sub(identity, scale(e1, m1)), scale(e2, m2));
    const coupled = mass.re !== 0 || mass.im !== 0;
    const there = coupled ? kappa.get(node.x + offset.x, node.y + offset.y, node.z + offset.z) : ZERO;
    const volume = sub(sub(e1, scale(e2, a)), mul(mass, mul(shift, there)));
    return add(
      volume,
      add(
        mul(faces.own, identity),
        sum((axis) => mul(faces.along[axis], difference[axis])),
      ),
    );
  };
}

/**
 * The finest level's operator, with k^2 multiplied by `shift`. A stored row is multiplied by the PML's stretches at its
 * node, which is the nearly symmetric form of Chen, Cheng et al.
 */
export function finestMatrix(
  equation: Equation,
  variant: SchemeVariant,
  shift: Complex,
  stretches: PerAxis<Complex[]>,
): Matrix {
  if (!needsStoredMatrix(variant)) return secondOrderMatrix(equation, shift);
  const { space, lines } = equation;
  const matrix = storedMatrix(space, 1, isStar(variant));
  eachNode(space.shape, (x, y, z) => {
    const node = { x, y, z };
    if (AXES.some((axis) => isWall(lines[axis], node[axis]))) return matrix.diagonal.set(x, y, z, ONE);
    const entry = rowOf(equation, variant, shift, node);
    const stretch = mul(mul(stretches.x[x], stretches.y[y]), stretches.z[z]);
    for (const { offset, weights } of matrix.taps) weights.set(x, y, z, mul(stretch, entry(offset)));
  });
  return matrix;
}
