import type { FloatArray } from '../../../../engine/compute/precision.ts';
import {
  type Helmholtz,
  type HelmholtzCall,
  type HelmholtzOptions,
  openHelmholtz,
} from '../../../workflows/helmholtz/open-helmholtz.ts';
import type { Call, JobParams } from './call.ts';
import { gridOf } from './labels.ts';

interface Params {
  values: FloatArray;
  adjoint?: boolean;
}

const callsOf = (system: Helmholtz): Record<string, Call> => ({
  apply: ({ values, adjoint }: Params, { signal }) => system.apply(values, { adjoint, signal }),
  solve({ values, adjoint }: Params, { signal, progress }): Promise<unknown> {
    const onIteration: HelmholtzCall['onIteration'] = ({ iteration, residual }) => {
      const fraction = Math.min(1, Math.max(0, Math.log(residual) / Math.log(system.tolerance)));
      progress({ label: `Iteration ${iteration}, residual ${residual.toExponential(1)}`, fraction });
    };
    return system.solve(values, { adjoint, signal, onIteration });
  },
  matrix: (_, { signal }) => system.matrix({ signal }),
  source: ({ shot }: { shot: number }) => system.source(shot),
  pressure: ({ values }: Params) => system.pressure(values),
});

export const openHelmholtzCall: Call = async ({ job, ...options }: JobParams<HelmholtzOptions>, context) => {
  const system = await openHelmholtz(job, { ...options, signal: context.signal });
  context.hold({ calls: callsOf(system), close: system.close });
  context.warn(system.warnings);
  const { frequency, precision, lattice, window } = system;
  return { frequency, precision, grid: gridOf(lattice), window: gridOf(window) };
};
