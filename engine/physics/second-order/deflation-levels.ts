/** The levels of multilevel deflation: each one's Helmholtz and shifted operators, and the way to the next. */

import { type PerAxis, perAxis } from '../../axes.ts';
import { type Complex, ONE } from '../../complex.ts';
import type { Operator, Transfer } from '../../linalg/operator.ts';
import { tensorMapping } from '../../linalg/structured/maps.ts';
import { once } from '../../once.ts';
import { derivedOperators } from './derived-operator.ts';
import { coarserProducts, deflationBands, finestProducts, restrictionToFaces } from './derived-stencils.ts';
import { type Coarsening, galerkinMatrix } from './equation.ts';

export interface LevelOperators {
  operator: Operator;
  /** Built when it is first asked for, since multigrid brings its own. */
  shifted(): Operator;
  /** Between the next finer level and this one. */
  transfer?: Transfer;
}

/** Coarse operators by the derived stencils, which store nothing but k^2. */
export function derivedLevels(
  finest: LevelOperators,
  coarsenings: Coarsening[],
  shift: Complex,
  links: PerAxis<number>,
): LevelOperators[] {
  let products = finestProducts(coarsenings[0].fine);
  const coarser = coarsenings.map((coarsening, i): LevelOperators => {
    const { fine, coarse, inject } = coarsening;
    const bands = deflationBands(coarsening);
    products = perAxis((axis) => coarserProducts(products[axis], bands[axis], coarse.lines[axis]));
    const operatorFor = derivedOperators(coarse, products, i + 2, links);
    const restriction = perAxis((axis) => restrictionToFaces(bands[axis].restriction, coarse.lines[axis]));
    const prolongation = perAxis((axis) => bands[axis].prolongation);
    const weigh = tensorMapping(fine.space, coarse.space, restriction);
    const transfer: Transfer = {
      restrict(input, output): void {
        weigh(input, output);
        inject(input, output);
      },
      prolong: tensorMapping(coarse.space, fine.space, prolongation),
    };
    return { operator: operatorFor(ONE), shifted: once(() => operatorFor(shift)), transfer };
  });
  return [finest, ...coarser];
}

/** The products Z^T A Z are 5 nodes wide on level 2, and 7 from there on. */
export const galerkinReach = (level: number): number => Math.min(level, 3);

/** Coarse operators as stored Galerkin products. */
export function galerkinLevels(finest: LevelOperators, coarsenings: Coarsening[]): LevelOperators[] {
  const levels = [finest];
  for (const [i, coarsening] of coarsenings.entries()) {
    const { fine, coarse } = coarsening;
    const bands = deflationBands(coarsening);
    const mapping = (from: typeof fine, to: typeof fine, band: 'restriction' | 'prolongation'): Transfer['prolong'] =>
      tensorMapping(
        from.space,
        to.space,
        perAxis((axis) => bands[axis][band]),
      );
    const transfer = { restrict: mapping(fine, coarse, 'restriction'), prolong: mapping(coarse, fine, 'prolongation') };
    const product = (finer: Operator): Operator => galerkinMatrix(coarse, galerkinReach(i + 2), finer, transfer);
    levels.push({ operator: product(levels[i].operator), shifted: once(() => product(levels[i].shifted())), transfer });
  }
  return levels;
}
