import type { FloatArray } from '../compute/precision.ts';
import type { DirectedPoint, Source } from '../grid/points.ts';
import { discard, type ForcingStore } from '../inversion/field-memory.ts';
import { Energy, Image, Linearisation, Scatterer } from '../inversion/linearisation.ts';
import type { Parameterisation } from '../inversion/parameterisation.ts';
import { physicsOf } from './prepared-problem.ts';
import type { Problem, Sampling, Shot, ShotResult } from './protocol.ts';
import type { Recorder } from './recorder.ts';

export type SolveShots = (shots: Shot[], sampling: Sampling) => Promise<ShotResult[]>;

/** Sets a solver up, and calls `work` with batches of the shots until each has been in one. Calls may overlap. */
export type DealShots = (work: (batch: number[], solve: SolveShots) => Promise<void>) => Promise<void>;

export interface ShotData {
  shot: number;
  /** Complex, interleaved, one value for each trace. */
  predicted: Float64Array;
  /** The Born data of the request's `change`. */
  scattered?: Float64Array;
}

/** What one solve fires and samples, and how its traces are made of the samples. */
export interface RecordedShot {
  sources: Source[];
  receivers: DirectedPoint[];
  recorder: Recorder;
}

export interface AdjointState {
  parameterisation: Parameterisation;
  deal: DealShots;
  problem: Problem;
  forcings: ForcingStore;
  shotAt(shot: number): RecordedShot;
  /** Of the parameter's samples. */
  change?: FloatArray;
  /** Takes each shot's data. What it returns, the adjoint of Born modelling maps to the samples and adds to `image`. */
  respond(data: ShotData): Float64Array | undefined;
  image?: Float64Array;
  illumination?: Float64Array;
  /** Forward solves that wait for their adjoints: a request without `image` leaves them here, and one with takes them. */
  incident?: Map<number, ShotResult>;
  /** Every solve that a shot took, once it is done. */
  onShot(shot: number, solves: ShotResult[]): void;
}

/** The forward, Born and adjoint solves of one frequency. Only the fields of the batches in hand are held. */
export async function solveAdjointState(request: AdjointState): Promise<void> {
  const { parameterisation, problem, change, deal, respond } = request;
  const needsFields = change || request.image || request.illumination || request.incident;
  const linear = needsFields && new Linearisation(physicsOf(problem), problem.settings.precision);
  const scatterer = linear && change && new Scatterer(linear, await parameterisation.apply(change));
  const image = linear && request.image && new Image(linear);
  const energy = linear && request.illumination && new Energy(linear);

  // Batches add to the sums in the order that they were dealt, so that a gradient has the same bits every time.
  let earlier: Promise<void> = Promise.resolve();
  const work = async (batch: number[], solve: SolveShots, turn: Promise<void>): Promise<void> => {
    const shots = batch.map(request.shotAt);
    const held = batch.flatMap((shot) => request.incident?.get(shot) ?? []);
    const forward =
      held.length === batch.length
        ? held
        : await solve(
            shots.map(({ sources, receivers }) => ({ sources, receivers })),
            { receivers: [], field: linear && 'lattice' },
          );
    const incident = forward.map(({ field }) => field as FloatArray);
    const solveDense = (fill: (forcing: FloatArray, i: number) => void, field?: 'lattice'): Promise<ShotResult[]> =>
      request.forcings.lend(batch.length, incident[0].length, (arrays) => {
        arrays.forEach(fill);
        const dense = arrays.map((forcing, i) => ({
          sources: [],
          forcing,
          receivers: field ? [] : shots[i].receivers,
        }));
        return solve(dense, { receivers: [], field });
      });
    const born = scatterer
      ? await solveDense((forcing, i) => scatterer.bornForcing(shots[i].sources, incident[i], forcing))
      : [];
    const responses = batch.map((shot, i) => {
      const { receivers, recorder } = shots[i];
      const scattered = scatterer && recorder.apply(scatterer.data(receivers, born[i].receivers, incident[i]));
      return respond({ shot, predicted: recorder.apply(forward[i].receivers), scattered });
    });

    let adjoint: ShotResult[] = [];
    if (linear && image) {
      // A forward solve that broke down has been reported as such, and has no adjoint.
      const residuals = responses.map((response, i) => {
        const { receivers, recorder } = shots[i];
        const byTrace = response?.every(Number.isFinite) ? response : new Float64Array(2 * recorder.traces);
        return linear.spreadResidual(receivers, recorder.adjoint(byTrace));
      });
      adjoint = await solveDense((forcing, i) => linear.adjointForcing(residuals[i], forcing), 'lattice');
      await turn;
      for (const [i, shot] of shots.entries())
        image.add(shot.sources, incident[i], residuals[i], adjoint[i].field as FloatArray);
    }
    if (energy) await turn;
    for (const field of incident) energy?.add(field);
    if (request.incident && !image) for (const [i, shot] of batch.entries()) request.incident.set(shot, forward[i]);
    else discard([...forward, ...adjoint].map(({ field }) => field));
    for (const [i, shot] of batch.entries()) request.onShot(shot, [forward[i], born[i], adjoint[i]].filter(Boolean));
  };
  await deal((batch, solve) => {
    earlier = work(batch, solve, earlier);
    return earlier;
  });

  if (image && request.image) await parameterisation.addTranspose(image.finish(), request.image);
  if (energy && request.illumination) await parameterisation.addDiagonal(energy.finish(), request.illumination);
}
