import { perAxis } from '../../axes.ts';
import { add, type Complex, mul, ONE } from '../../complex.ts';
import type { Operator, Transfer } from '../../linalg/operator.ts';
import { type Matrix, starMatrix } from '../../linalg/structured/star.ts';
import { storedCopy } from '../../linalg/structured/stored.ts';
import { type Equation, faceNodes, radiationOf, radiationTerm } from './equation.ts';

/** What the medium and the faces take from the diagonal. Only k^2 is shifted: the radiation condition keeps its own k. */
export function wavenumberTerm(
  { kappa }: Equation,
  shift: Complex,
  radiation: ReturnType<typeof radiationOf>,
): (x: number, y: number, z: number) => Complex {
  return (x, y, z) => {
    const [value, weight] = [kappa.get(x, y, z), radiation(x, y, z)];
    return weight === 0 ? mul(shift, value) : add(mul(shift, value), radiationTerm(value, weight));
  };
}

/** The 5- or 7-point scheme. */
export function secondOrderMatrix(equation: Equation, shift: Complex): Matrix {
  const { space, lines } = equation;
  const bands = perAxis((axis) => lines[axis].stiffness);
  return starMatrix(space, bands, wavenumberTerm(equation, shift, radiationOf(lines)));
}

/** The Galerkin product R A P on the coarser of two levels. */
export function galerkinMatrix(
  coarse: Equation,
  reach: number,
  fine: Operator,
  { restrict, prolong }: Transfer,
): Matrix {
  const matrix = storedCopy(coarse.space, reach, () => {
    const [interpolated, image] = fine.space.allocateMany(2);
    return (input, output) => {
      prolong(input, interpolated);
      fine.apply(interpolated, image);
      restrict(image, output);
    };
  });
  for (const { x, y, z } of faceNodes(coarse.lines, (end) => end.wall)) matrix.diagonal.set(x, y, z, ONE);
  return matrix;
}
