import type { FloatArray } from '../compute/precision.ts';
import type { Point } from '../grid/geometry.ts';
import type { EarthModel } from '../grid/property.ts';
import type { Problem, Sampling, Shot, ShotResult } from '../session/protocol.ts';
import { discard, type ForcingStore } from './field-memory.ts';
import { Energy, Image, Linearisation, Scatterer } from './linearisation.ts';
import { addModelGradient, addModelIllumination, filterChange } from './model-filter.ts';

export type SolveShots = (shots: Shot[], sampling: Sampling) => Promise<ShotResult[]>;

/** Sets a solver up, and calls `work` with batches of the shots until each has been in one. Calls may overlap. */
export type DealShots = (work: (batch: number[], solve: SolveShots) => Promise<void>) => Promise<void>;

export interface ShotData {
  shot: number;
  /** Complex, interleaved, one value for each receiver. */
  predicted: Float64Array;
  /** The Born data of the sweep's `change`. */
  scattered?: Float64Array;
}

export interface Sweep {
  model: EarthModel;
  problem: Problem;
  receivers: Point[];
  forcings: ForcingStore;
  shotAt(shot: number): Shot;
  /** Of the samples of vp. */
  change?: FloatArray;
  /** Takes each shot's data. What it returns, the adjoint of Born modelling maps to vp and adds to `image`. */
  respond(data: ShotData): Float64Array | undefined;
  image?: Float64Array;
  illumination?: Float64Array;
  /** Every solve that a shot took, once it is done. */
  onShot(shot: number, solves: ShotResult[]): void;
}

/** The forward, Born and adjoint solves of one frequency. Only the fields of the batches in hand are held. */
export async function sweepFrequency(sweep: Sweep, deal: DealShots): Promise<void> {
  const { model, problem, receivers, change, respond } = sweep;
  const needsFields = change || sweep.image || sweep.illumination;
  const linear = needsFields && new Linearisation(problem, receivers);
  const scatterer = linear && change && new Scatterer(linear, await filterChange(model, problem.grid, change));
  const image = linear && sweep.image && new Image(linear);
  const energy = linear && sweep.illumination && new Energy(linear);

  await deal(async (batch, solve) => {
    const shots = batch.map(sweep.shotAt);
    const forward = await solve(shots, { receivers, field: linear && 'lattice' });
    const incident = forward.map(({ field }) => field as FloatArray);
    const solveDense = (shotOf: (forcing: FloatArray, i: number) => Shot, field?: 'lattice'): Promise<ShotResult[]> =>
      sweep.forcings.lend(batch.length, incident[0].length, (arrays) =>
        solve(arrays.map(shotOf), { receivers, field }),
      );
    const born = scatterer ? await solveDense((forcing, i) => scatterer.shot(shots[i], incident[i], forcing)) : [];
    const responses = batch.map((shot, i) =>
      respond({ shot, predicted: forward[i].receivers, scattered: scatterer?.data(born[i].receivers, incident[i]) }),
    );
    for (const field of incident) energy?.add(field);

    let adjoint: ShotResult[] = [];
    if (linear && image) {
      // A forward solve that broke down has been reported as such, and has no adjoint.
      const residuals = responses.map((response) =>
        linear.spreadResidual(response?.every(Number.isFinite) ? response : new Float64Array(2 * receivers.length)),
      );
      adjoint = await solveDense((forcing, i) => linear.adjointShot(residuals[i], forcing), 'lattice');
      for (const [i, shot] of shots.entries())
        image.add(shot, incident[i], residuals[i], adjoint[i].field as FloatArray);
    }
    discard([...forward, ...adjoint].map(({ field }) => field));
    for (const [i, shot] of batch.entries()) sweep.onShot(shot, [forward[i], born[i], adjoint[i]].filter(Boolean));
  });

  if (image && sweep.image) await addModelGradient(model, problem.grid, image.finish(), sweep.image);
  if (energy && sweep.illumination)
    await addModelIllumination(model, problem.grid, energy.finish(), sweep.illumination);
}
