// What is fired and what is sampled to give a survey's traces, from its sources or, by reciprocity, from its receivers.
import { abs, type Complex, complex, div, mul, ONE, scale } from '../../../engine/complex.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import type { DirectedPoint, Source } from '../../../engine/grid/points.ts';
import { type EarthModel, lookUp } from '../../../engine/grid/property.ts';
import { Recorder } from '../../../engine/session/recorder.ts';
import { TRAITS } from '../../../models/common/quantities.ts';
import { type OpenJob, strengthAt } from './open.ts';
import { isVelocity, type Receiver, sensorOf } from './spreads.ts';
import type { Stations } from './stations.ts';

/**
 * One solve. Its sources are scaled to unit size, so that neither a weight nor the tail of a wavelet can leave the
 * range of single precision, and `factor` scales the answer back.
 */
export interface Experiment {
  /** None when the answer is zero everywhere. */
  sources: Source[];
  factor: Complex;
  receivers: DirectedPoint[];
  /** From the values at `receivers` to the traces of the shot, or of the station. */
  recorder: Recorder;
}

/** The solve of a shot, or under reciprocity of a station. */
export type Acquisition = (frequency: number, index: number) => Experiment;

/** Particle velocity is the gradient of the pressure over i omega rho. */
const velocityPerGradient = ({ damping }: OpenJob, frequency: number, density: number): Complex =>
  div(ONE, complex(-damping * density, 2 * Math.PI * frequency * density));

type DensityAt = (point: Point) => number;

/** The model's own density at the sources and at some receivers. */
async function densityOf(
  { sources }: OpenJob,
  { density }: EarthModel,
  receivers: Iterable<Point>,
): Promise<DensityAt> {
  function* points(): Generator<Point> {
    for (const { position } of sources) yield position;
    yield* receivers;
  }
  return density ? lookUp(density, points()) : () => 1;
}

function* velocitySensors({ spreads }: OpenJob): Generator<Receiver> {
  for (const receiver of spreads.receivers()) if (isVelocity(receiver)) yield receiver;
}

function sensitivity(open: OpenJob, frequency: number, receiver: Receiver, densityAt: DensityAt): Complex {
  if (!isVelocity(receiver)) return ONE;
  return velocityPerGradient(open, frequency, open.model.density ? densityAt(receiver) : TRAITS.density.water);
}

export async function forwardAcquisition(open: OpenJob): Promise<Acquisition> {
  const { job, shots, spreads } = open;
  const densityAt = await densityOf(open, open.model, velocitySensors(open));
  const fixed = spreads.fixed?.map(sensorOf);
  return (frequency, shot) => {
    const members = shots[shot].map((member) => open.sources[member]);
    // A pressure held on a face does not scale with the sources, so then they are fired as they are.
    const size = job.grid?.dirichlet ? 1 : members.reduce((most, { weight }) => Math.max(most, abs(weight)), 0);
    const sources = members.map(({ position, weight }) => ({
      position,
      density: densityAt(position),
      weight: scale(weight, 1 / size),
    }));
    const spread = spreads.of(shot);
    const recorder = new Recorder(spread.length);
    for (const [channel, receiver] of spread.entries())
      recorder.connect(channel, sensitivity(open, frequency, receiver, densityAt));
    const factor = scale(strengthAt(open, frequency), size);
    return { sources: size === 0 ? [] : sources, factor, receivers: fixed ?? spread.map(sensorOf), recorder };
  };
}

/** The equation is symmetric in rho(source) p, so p(r; s) = p(s; r) rho(r) / rho(s), and so are its derivatives by r and s. */
export async function reciprocalAcquisition(open: OpenJob, stations: Stations): Promise<Acquisition> {
  const { shots, sources, spreads } = open;
  const densityAt = await densityOf(open, open.model, stations.receivers);
  const weights = sources.map(({ position, weight }) => scale(weight, 1 / densityAt(position)));
  // Stations that record the same shots share one list of points, and so its weights.
  let sampled: DirectedPoint[] = [];
  return (frequency, station) => {
    const [receiver, traces] = [stations.receivers[station], stations.tracesOf(station)];
    const density = densityAt(receiver);
    const common = scale(mul(strengthAt(open, frequency), sensitivity(open, frequency, receiver, densityAt)), density);
    const [receivers, recorder] = [[] as DirectedPoint[], new Recorder(traces.length)];
    for (const [slot, trace] of traces.entries()) {
      for (const member of shots[Math.floor(trace / spreads.channels)]) {
        receivers.push(sources[member].position);
        recorder.connect(slot, mul(weights[member], common));
      }
    }
    if (receivers.length !== sampled.length || receivers.some((point, i) => point !== sampled[i])) sampled = receivers;
    return {
      sources: [{ position: sensorOf(receiver), density, weight: ONE }],
      factor: ONE,
      receivers: sampled,
      recorder,
    };
  };
}
