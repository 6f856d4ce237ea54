import type { FloatArray } from '../compute/precision.ts';
import { InputError } from '../errors.ts';
import { discard, type ForcingStore } from '../inversion/field-memory.ts';
import { Image } from '../inversion/image.ts';
import { Energy, Linearisation } from '../inversion/linearisation.ts';
import type { ByParameter, Parameterisation } from '../inversion/parameterisation.ts';
import { PointDensities, type ShotPoints } from '../inversion/point-densities.ts';
import { Scatterer } from '../inversion/scatterer.ts';
import { physicsOf } from './discretise.ts';
import type { Problem, Sampling, Shot, ShotResult } from './protocol.ts';
import type { Recorder } from './recorder.ts';

export type SolveShots = (shots: Shot[], sampling: Sampling) => Promise<ShotResult[]>;

/** Sets a solver up, and calls `work` with batches of the shots until each has been in one. Calls may overlap. */
export type DealShots = (work: (batch: number[], solve: SolveShots) => Promise<void>) => Promise<void>;

export interface ShotData {
  shot: number;
  /** Complex, interleaved, one value for each trace. */
  predicted: Float64Array;
  /** The Born data of the request's `changes`. */
  scattered?: Float64Array;
}

/** What one solve fires and samples, and how its traces are made of the samples. */
export interface RecordedShot extends ShotPoints {
  recorder: Recorder;
}

export interface AdjointState {
  parameterisation: Parameterisation;
  deal: DealShots;
  problem: Problem;
  forcings: ForcingStore;
  shotAt(shot: number): RecordedShot;
  /** Of each parameter's own samples. */
  changes?: ByParameter<FloatArray>;
  /** Takes each shot's data. What it returns, the adjoint of Born modelling maps to the samples and adds to `images`. */
  respond(data: ShotData): Float64Array | undefined;
  images?: ByParameter<Float64Array>;
  /** By the samples of vp, which are those of `illuminated` if that is given. */
  illumination?: Float64Array;
  illuminated?: Parameterisation;
  /** Forward solves that wait for their adjoints: a request without `images` leaves them here, and one with takes them. */
  incident?: Map<number, ShotResult>;
  /** Every solve that a shot took, once it is done. */
  onShot(shot: number, solves: ShotResult[]): void;
}

export function checkDifferentiable({ anisotropy, terrain, domain }: Problem['grid']): void {
  if (anisotropy && terrain && domain.y)
    throw new InputError(
      'In 3D under model.surface, gradients are computed for isotropic models only. Leave out model.epsilon and model.delta, or the surface.',
    );
}

/** The forward, Born and adjoint solves of one frequency. Only the fields of the batches in hand are held. */
export async function solveAdjointState(request: AdjointState): Promise<void> {
  const { parameterisation, problem, changes, images, deal, respond } = request;
  const needsFields = changes || images || request.illumination || request.incident;
  if (needsFields) checkDifferentiable(problem.grid);
  const linear = needsFields && new Linearisation(physicsOf(problem), problem.settings.precision);
  const scatterer =
    linear && changes && (await Scatterer.of(linear, await parameterisation.apply(changes, Boolean(problem.fits))));
  const image = linear && images && new Image(linear, Boolean(images.density));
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
        return solve(dense, { receivers: [], field, transposed: field !== undefined });
      });
    const byDensity = changes?.density || images?.density;
    const densities = byDensity
      ? await Promise.all(shots.map((shot) => PointDensities.of(shot, parameterisation)))
      : [];
    const born =
      linear && scatterer
        ? await solveDense((forcing, i) => {
            scatterer.bornForcing(shots[i].sources, incident[i], forcing);
            if (changes.density) densities[i].addForcing(linear, changes.density, forcing);
            scatterer.completeForcing(shots[i].sources, incident[i], forcing);
          })
        : [];
    const responses = batch.map((shot, i) => {
      const { receivers, recorder } = shots[i];
      const sampled = scatterer?.data(receivers, born[i].receivers, incident[i]);
      if (sampled && changes?.density) densities[i].addData(changes.density, forward[i].receivers, sampled);
      return respond({
        shot,
        predicted: recorder.apply(forward[i].receivers),
        scattered: sampled && recorder.apply(sampled),
      });
    });

    let adjoint: ShotResult[] = [];
    if (linear && image) {
      // A forward solve that broke down has been reported as such, and has no adjoint.
      const byData = responses.map((response, i) => {
        const { recorder } = shots[i];
        const byTrace = response?.every(Number.isFinite) ? response : new Float64Array(2 * recorder.traces);
        return recorder.adjoint(byTrace);
      });
      const residuals = shots.map(({ receivers }, i) => linear.spreadResidual(receivers, byData[i]));
      adjoint = await solveDense((forcing, i) => {
        linear.addForcing(residuals[i], forcing);
        linear.anisotropy?.spread(forcing);
      }, 'lattice');
      await turn;
      for (const [i, shot] of shots.entries()) {
        const field = adjoint[i].field as FloatArray;
        image.add(shot.sources, incident[i], residuals[i], field);
        if (images.density) densities[i].addGradient(linear, forward[i].receivers, byData[i], field, images.density);
      }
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

  if (image && images) await parameterisation.addTranspose(await image.finish(), images);
  if (energy && request.illumination)
    await (request.illuminated ?? parameterisation).addDiagonal(energy.finish(), request.illumination);
}
