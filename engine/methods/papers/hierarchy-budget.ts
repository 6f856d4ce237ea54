import { nodeCount, type Shape } from '../../axes.ts';
import { MOST_SMOOTHING_STEPS } from '../../precond/smoothers.ts';
import type { Budget } from './budget.ts';
import { exactBasis, GMRES_SMOOTHING_KH, type MultigridOptions } from './hierarchy.ts';
import { storedVectors } from './system.ts';

const LINE_FACTORS = 3;

export function reserveExactInverse(budget: Budget, shape: Shape): void {
  const basis = exactBasis(nodeCount(shape));
  budget.add(shape, { vectors: 2 + Math.ceil(basis / 2), reserved: Math.floor(basis / 2) });
}

/** What `buildMultigrid` allocates. */
export function reserveMultigrid(budget: Budget, shapes: Shape[], options: MultigridOptions & { kh: number }): void {
  const isGalerkin = options.coarseOperator === 'galerkin';
  for (const [level, shape] of shapes.entries()) {
    const next = shapes[level + 1];
    budget.add(shape, { tables: 1, vectors: options.smoother === 'line' ? LINE_FACTORS : 0 });
    if (level > 0) budget.add(shape, { vectors: 2 + (isGalerkin ? storedVectors(shape, 1) : 1) });
    if (!next) {
      reserveExactInverse(budget, shape);
      break;
    }
    budget.add(shape, { vectors: 1 });
    if (options.interpolation === 'linear') budget.addTransfer(shape, next, 1);
    else {
      // A last cell that has joined its neighbour widens the stencil.
      const width = (axis: keyof Shape): number =>
        shape[axis] === next[axis] ? 1 : shape[axis] >= 2 * next[axis] ? 3 : 2;
      budget.add(shape, { vectors: width('x') * width('y') * width('z') });
    }
    if (options.smoother === 'gmres' && options.kh * 2 ** level >= GMRES_SMOOTHING_KH) {
      budget.add(shape, { vectors: 2 + MOST_SMOOTHING_STEPS, reserved: MOST_SMOOTHING_STEPS });
    }
  }
}
