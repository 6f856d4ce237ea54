/** The default method with as little memory as it can have, for `auto` to move to under a limit. */

import type { MethodPlan, SolverMethod } from '../method.ts';
import { type DeflationSettings, deflatedMethod } from './method.ts';

/** `slowdown` keeps `auto` from choosing it while the full method fits. */
function restricted(limits: Pick<DeflationSettings, 'restart' | 'levels'>, slowdown: number): SolverMethod {
  return {
    plan(grid, settings, resources): MethodPlan {
      const plan = deflatedMethod.plan(grid, { ...settings, ...limits }, resources);
      const usual = deflatedMethod.plan(grid, settings, resources);
      return { ...plan, secondsPerShot: slowdown * Math.max(plan.secondsPerShot, usual.secondsPerShot) };
    },
    create: (context) => deflatedMethod.create({ ...context, settings: { ...context.settings, ...limits } }),
  };
}

/** It keeps one search direction. */
export const lean: SolverMethod = restricted({ restart: 1 }, 1.3);

/** It has no coarse level either, which leaves polynomial CSLP in four vectors. */
export const leanest: SolverMethod = restricted({ restart: 1, levels: 1 }, 2);
