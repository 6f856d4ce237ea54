// Regularised Gauss-Newton on the logarithm of the slowness. It lowers misfit + smoothing * roughness, where the
// roughness is that of the change from the start, and relaxes the smoothing until the picks are fitted to their errors
// (after Constable, Parker and Constable 1987).
import { nodeCount } from '../axes.ts';
import type { SparseMatrix } from '../linalg/sparse/matrix.ts';
import { fansOf, type PairFan, timesByPair } from '../traveltime/fans.ts';
import type { FanTimes } from '../traveltime/marcher.ts';
import { shareOfDepth, slownessOnLattice } from '../traveltime/mesh.ts';
import { MarcherPool } from '../traveltime/pool.ts';
import { chooseLayout, type Layout } from './layout.ts';
import { medianOf, type Picks, stationsOf } from './picks.ts';
import { differencesOf } from './roughness.ts';
import { DEFAULTS, type StepMethod, type TomographySettings } from './settings.ts';
import { chooseStart, type Profile, velocityAt } from './start.ts';
import { type Equations, solveStep, weightedSquares } from './step.ts';
import { surfaceThrough } from './surface.ts';

/** Iteration 0 is the start. */
export interface TomographyIteration {
  iteration: number;
  rmsSeconds: number;
  chiSquared: number;
  smoothing: number;
  /** Of the least-squares solver. */
  innerIterations: number;
}

export interface Tomogram extends Layout {
  start: Profile;
  /** On the lattice. The air over each column holds the value of its surface. */
  slowness: Float64Array;
  coverage: Int32Array;
  predicted: Float64Array;
  history: TomographyIteration[];
  /** The picks that lie so far from the fit that they were given less weight. */
  outliers: number;
  /** `stalled`: less smoothing no longer helps. `iterations`: they ran out. */
  ending: 'fitted' | 'stalled' | 'iterations';
}

interface Control {
  threads: number;
  signal?: AbortSignal;
  onIteration?(iteration: TomographyIteration): void;
}

interface State {
  model: Float64Array;
  slowness: Float64Array;
  results: FanTimes[];
  coverage: Int32Array;
  predicted: Float64Array;
  /** In units of each pick's error. */
  residuals: Float64Array;
}

/** The first smoothing outweighs the picks so many times. Broad features must come first, or the rays go astray. */
const FIRST_STIFFNESS = 500;
/**
 * Errors are often overstated, so the fit goes on below a chi-squared of 1 while an iteration gains much. It ends at
 * the first of these levels that is reached with less than its gain.
 */
const CLOSE_ENOUGH = [
  { level: 0.5, gain: Infinity },
  { level: 0.75, gain: 0.2 },
  { level: 1, gain: 0.08 },
  { level: 1.1, gain: 0.05 },
];
/** Errors are not known so well that a chi-squared up to this would contradict them. */
const FITTED = 1.2;
/** An iteration that gains less than this share has stalled. */
const STALLING = 0.03;
/** Beyond this many standard deviations a residual counts by its size and not by its square (Huber 1964). */
const OUTLYING = 4;
const LONGEST_STEP = 0.7;
const HALVINGS = 2;

const sumOfSquares = (values: Float64Array): number => values.reduce((sum, value) => sum + value * value, 0);

const thresholdOf = ({ residuals }: State): number =>
  OUTLYING * Math.max(1, 1.4826 * medianOf(residuals.map(Math.abs)));

const misfitOf = ({ residuals }: State, threshold: number): number =>
  residuals.reduce((sum, r) => sum + (Math.abs(r) <= threshold ? r * r : threshold * (2 * Math.abs(r) - threshold)), 0);

function startOnMesh(profile: Profile, { mesh, ground }: Layout): Float64Array {
  const { shape, spacing, origin } = ground.lattice;
  const base = origin.z + (shape.z - 1) * spacing.z;
  const nearest = (index: number, axis: 'x' | 'y'): number =>
    Math.round((index * (shape[axis] - 1)) / (mesh.shape[axis] - 1 || 1));
  return new Float64Array(nodeCount(mesh.shape)).map((_, node) => {
    const line = Math.floor(node / mesh.shape.x);
    const column = nearest(line % mesh.shape.y, 'y') * shape.x + nearest(node % mesh.shape.x, 'x');
    const depth = (base - ground.depths[column]) * shareOfDepth(mesh, Math.floor(line / mesh.shape.y));
    return -Math.log(velocityAt(profile, depth));
  });
}

interface Problem {
  picks: Picks;
  fans: PairFan[];
  differences: SparseMatrix;
  reference: Float64Array;
  method?: StepMethod;
  evaluate(model: Float64Array): Promise<State>;
}

/** The linearised picks, a block for each fan, in units of their errors. Outliers are trusted less. */
function pickEquations({ picks, fans }: Problem, state: State): Equations[] {
  const threshold = thresholdOf(state);
  const weightOf = (pick: number): number =>
    Math.sqrt(Math.min(1, threshold / Math.abs(state.residuals[pick]))) / picks.errors[pick];
  return fans.flatMap(({ pairs }, fan) => {
    const matrix = state.results[fan].rows;
    const targets = Float64Array.from(pairs, (pick) => picks.times[pick] - state.predicted[pick]);
    return matrix ? [{ matrix, weights: Float64Array.from(pairs, weightOf), targets }] : [];
  });
}

function roughnessEquations({ differences, reference }: Problem, { model }: State, smoothing: number): Equations {
  const targets = differences.times(reference.map((value, node) => value - model[node]));
  return { matrix: differences, weights: targets.map(() => Math.sqrt(smoothing)), targets };
}

/** One step with its line search. The state stays as it was where no shorter step helps either. */
async function advance(problem: Problem, state: State, smoothing: number): Promise<{ next: State; inner: number }> {
  const threshold = thresholdOf(state);
  const objective = (one: State): number =>
    misfitOf(one, threshold) + smoothing * sumOfSquares(roughnessEquations(problem, one, smoothing).targets);
  const blocks = [...pickEquations(problem, state), roughnessEquations(problem, state, smoothing)];
  const { change, iterations } = solveStep(blocks, problem.method);
  const before = objective(state);
  const largest = change.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (let halving = 0; halving <= HALVINGS; halving++) {
    const length = Math.min(1, LONGEST_STEP / largest) / 2 ** halving;
    const next = await problem.evaluate(state.model.map((value, node) => value + length * change[node]));
    if (objective(next) < before) return { next, inner: iterations };
  }
  return { next: state, inner: iterations };
}

async function iterate(
  problem: Problem,
  settings: TomographySettings,
  { onIteration }: Control,
): Promise<{ state: State } & Pick<Tomogram, 'history' | 'ending'>> {
  const { picks } = problem;
  const count = picks.times.length;
  const history: TomographyIteration[] = [];
  let state = await problem.evaluate(problem.reference);
  let smoothing =
    settings.smoothing ??
    (FIRST_STIFFNESS * weightedSquares(pickEquations(problem, state))) /
      weightedSquares([roughnessEquations(problem, state, 1)]);
  const record = (innerIterations: number): void => {
    const rmsSeconds = Math.sqrt(sumOfSquares(state.predicted.map((time, pick) => time - picks.times[pick])) / count);
    const chiSquared = sumOfSquares(state.residuals) / count;
    history.push({ iteration: history.length, rmsSeconds, chiSquared, smoothing, innerIterations });
    onIteration?.(history[history.length - 1]);
  };
  // Outliers must not drive the smoothing down, so the fit is judged with their residuals cut off.
  const fitOf = (one: State, threshold: number): number =>
    one.residuals.reduce((sum, residual) => sum + Math.min(residual ** 2, threshold ** 2), 0) / count;
  const isFree = settings.smoothing === undefined;
  record(0);
  if (isFree && history[0].chiSquared <= CLOSE_ENOUGH[0].level) return { state, history, ending: 'fitted' };
  for (let stalls = 0; history.length <= (settings.iterations ?? DEFAULTS.iterations); ) {
    const { next, inner } = await advance(problem, state, smoothing);
    const threshold = thresholdOf(next);
    const fit = fitOf(next, threshold);
    const gain = 1 - fit / fitOf(state, threshold);
    state = next;
    record(inner);
    stalls = gain >= STALLING ? 0 : stalls + 1;
    const isFitted = isFree && CLOSE_ENOUGH.some((end) => fit <= end.level && gain < end.gain);
    if (isFitted || stalls >= (isFree && fit > FITTED ? 3 : 2))
      return { state, history, ending: fit <= FITTED ? 'fitted' : 'stalled' };
    if (isFree) smoothing *= fit > 2 ? 0.3 : 0.5;
  }
  return { state, history, ending: history[history.length - 1].chiSquared <= FITTED ? 'fitted' : 'iterations' };
}

export async function invertPicks(picks: Picks, settings: TomographySettings, control: Control): Promise<Tomogram> {
  const fans = fansOf(picks);
  const surface = surfaceThrough(stationsOf(picks), picks.dimensions);
  const { profile, turningDepth } = chooseStart(picks, surface);
  const layout = chooseLayout(picks, { surface, turningDepth, fans: fans.length }, settings);
  const { ground, mesh } = layout;
  const pool = new MarcherPool(ground, fans, { ...control, mesh });
  const evaluate = async (model: Float64Array): Promise<State> => {
    const slowness = slownessOnLattice(mesh, ground, model);
    const results = await pool.solve(slowness);
    const predicted = timesByPair(fans, results);
    const residuals = predicted.map((time, pick) => (picks.times[pick] - time) / picks.errors[pick]);
    return { model, slowness, results, coverage: pool.coverage.slice(), predicted, residuals };
  };
  try {
    const differences = differencesOf(layout, settings.verticalWeight ?? DEFAULTS.verticalWeight);
    const reference = startOnMesh(profile, layout);
    const problem = { picks, fans, differences, reference, method: settings.method, evaluate };
    const { state, history, ending } = await iterate(problem, settings, control);
    const { slowness, coverage, predicted, residuals } = state;
    const threshold = thresholdOf(state);
    const outliers = residuals.filter((residual) => Math.abs(residual) > threshold).length;
    return { ...layout, start: profile, slowness, coverage, predicted, history, outliers, ending };
  } finally {
    await pool.close();
  }
}
