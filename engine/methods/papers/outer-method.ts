/** The outer iteration: which Krylov method, and whether it suits the preconditioner. */

import { AXES, nodeCount, type PerAxis, perAxis } from '../../axes.ts';
import { InputError } from '../../errors.ts';
import type { Grid } from '../../grid/grid.ts';
import { CG_VECTORS, deflatedCg } from '../../linalg/krylov/cg.ts';
import type { Cycle } from '../../linalg/krylov/method.ts';
import { KRYLOV_METHODS } from '../../linalg/krylov/methods.ts';
import { gainingWithin } from '../../linalg/krylov/monitors.ts';
import type { Strategy } from '../../linalg/krylov/outer.ts';
import type { Mapping, Operator } from '../../linalg/operator.ts';
import { needsStoredMatrix } from '../../physics/second-order/variants.ts';
import { subdomainCorrection } from '../../precond/subdomains.ts';
import { axesOf, type Budget } from './budget.ts';
import { type PublishedSettings, refuseUnused } from './settings.ts';
import type { Recipe } from './system.ts';

export interface Outer {
  reserve(budget: Budget): void;
  create(operator: Operator, precondition: Mapping): Cycle;
}

const DEFAULTS = { maxIterations: 2000, shadowSpace: 4, window: 20, subdomains: 4 };
const MOST_SUBDOMAINS = 1000;
/** The tables that sum over CG's boxes and spread the sums again, for each node. */
const SUBDOMAIN_TABLE_BYTES = 64;

function subdomainsOf(grid: Grid, settings: PublishedSettings): PerAxis<number> {
  const inner = perAxis((axis) => Math.max(1, grid.lattice.shape[axis] - 2));
  const boxes = perAxis((axis) => settings.subdomains?.[axis] ?? Math.min(DEFAULTS.subdomains, inner[axis]));
  if (AXES.some((axis) => boxes[axis] > inner[axis]) || nodeCount(boxes) > MOST_SUBDOMAINS) {
    throw new InputError(
      `solver.subdomains allows at most ${inner.x} in x, ${inner.y} in y and ${inner.z} in z on this grid, and ${MOST_SUBDOMAINS} in all. Ask for fewer.`,
    );
  }
  return boxes;
}

function conjugateGradients(grid: Grid, settings: PublishedSettings): Outer {
  const axes = axesOf(grid.lattice.shape);
  const isWalled = axes.every((axis) => grid.axes[axis].low.kind === 'free' && grid.axes[axis].high.kind === 'free');
  const lowestMode = axes.reduce((sum, axis) => {
    const { count, spacing } = grid.axes[axis];
    return sum + ((2 * grid.step * Math.sin(Math.PI / (2 * count - 2))) / spacing) ** 2;
  }, 0);
  const reasons: [boolean, string][] = [
    [
      settings.method !== 'cslp' || (settings.inverse ?? 'none') !== 'none',
      'a shifted preconditioner is not Hermitian',
    ],
    [
      grid.scheme !== 'second-order' || needsStoredMatrix(grid.variant),
      'only the standard second-order scheme is symmetric',
    ],
    [!isWalled || grid.medium.lossy, 'loss, or a face that is not free, makes the operator non-Hermitian'],
    [((2 * Math.PI) / grid.pointsPerWavelength) ** 2 >= lowestMode, 'the frequency may lie above the first resonance'],
  ];
  const reason = reasons.find(([holds]) => holds);
  if (reason) {
    throw new InputError(
      `CG needs a Hermitian positive definite system, and ${reason[1]}. Choose another method in solver.krylov.`,
    );
  }
  refuseUnused(settings, ['restart'], 'on CG');
  const boxes = subdomainsOf(grid, settings);
  const margin = perAxis((axis) => Number(axes.includes(axis)));
  return {
    reserve(budget): void {
      budget.add(grid.lattice.shape, { vectors: CG_VECTORS, tables: 4 });
      budget.bytes += SUBDOMAIN_TABLE_BYTES * grid.unknowns;
    },
    create: (operator) => deflatedCg(operator, subdomainCorrection(operator, boxes, margin)),
  };
}

export function chooseOuter(grid: Grid, settings: PublishedSettings, recipe: Recipe): Outer {
  const { krylov = recipe.outer.krylov } = settings;
  if (krylov !== 'idr') refuseUnused(settings, ['shadowSpace'], `on "${krylov}"`);
  if (krylov === 'cg') return conjugateGradients(grid, settings);
  refuseUnused(settings, ['subdomains'], `on "${krylov}"`);
  const method = KRYLOV_METHODS[krylov];
  if (recipe.varies && !method.flexible) {
    throw new InputError(
      `"${krylov}" needs the same preconditioner in every iteration, and this one varies: ${recipe.varies}. Set solver.krylov to "fgmres", "gcr" or "dqgmres".`,
    );
  }
  const isShort = krylov === 'idr' || krylov === 'bicgstab';
  if (isShort && settings.method === 'cslp') refuseUnused(settings, ['restart'], `on "${krylov}"`);
  const basis = settings.restart ?? (krylov === 'dqgmres' ? DEFAULTS.window : recipe.outer.restart);
  const size = isShort
    ? Math.min(grid.unknowns, settings.shadowSpace ?? DEFAULTS.shadowSpace)
    : Math.min(basis, settings.maxIterations ?? DEFAULTS.maxIterations);
  const usual = method.vectors(isShort ? size : Math.min(size, Math.ceil(1.25 * recipe.expected.products)));
  return {
    reserve: (budget) => budget.add(grid.lattice.shape, { vectors: usual, reserved: method.vectors(size) - usual }),
    create: (operator, precondition) => method.create(operator, precondition, size),
  };
}

const PATIENCE = 5;

/** Nothing falls back to another method, since a comparison must show each as it is. */
export function strategyOf(
  cycle: Cycle,
  { tolerance, maxIterations = DEFAULTS.maxIterations }: PublishedSettings,
): Strategy {
  const attempts = [{ description: 'the settings given', cycle: () => cycle, monitor: gainingWithin(PATIENCE) }];
  return {
    attempts,
    advice: '. Try a larger solver.shift or solver.restart, or the default method.',
    tolerance,
    maxIterations,
  };
}
