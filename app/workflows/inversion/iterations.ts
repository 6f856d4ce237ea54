import { join } from 'node:path';
import { formatHertz, roundTo } from '../../../engine/format.ts';
import type { ByParameter } from '../../../engine/inversion/parameterisation.ts';
import { modelError } from '../../../engine/inversion/samples.ts';
import { difference, largestSize } from '../../../engine/inversion/vectors.ts';
import { SCHEME_VERSION } from '../../jobs/results/record.ts';
import { asMeasured } from './attenuation.ts';
import type { Evaluator } from './exchange.ts';
import { exportInversion } from './export.ts';
import type { Fitting } from './fitting.ts';
import { type Advance, type FrequencyGroup, type GroupState, summaryOf } from './frequency-group.ts';
import type { InversionStore } from './inversion-store.ts';
import { tooFewPoints, UnconvergedError } from './modelling.ts';
import { inversionOf, storedProperties } from './open-inversion.ts';
import type { InversionProgress } from './progress.ts';
import type { InversionStep, ParameterChange } from './record.ts';
import { named } from './record.ts';
import type { Start } from './start.ts';
import { skippingWarnings, verdictOf } from './verdict.ts';

const DEFAULT_TOLERANCE = 1e-3;

/** What a step did to each parameter. The models are in the optimiser's units. */
function changesOf(start: Start, before: Float64Array, after: Float64Array): ByParameter<ParameterChange> {
  const { space, lattice, mask, trueModels } = start;
  const [old, now] = [space.split(before), space.split(after)];
  const entries = space.parameters.map(({ name }) => {
    const [values, truth] = [now[name] as Float64Array, trueModels[name]];
    const largestUpdate = largestSize(difference(values, old[name] as Float64Array));
    return [
      name,
      { largestUpdate, modelError: truth && modelError({ lattice, values }, asMeasured(truth, name), mask) },
    ];
  });
  return Object.fromEntries(entries);
}

export interface IterationContext {
  fitting: Fitting;
  start: Start;
  groups: FrequencyGroup[];
  store: InversionStore;
  progress: InversionProgress;
  /** Evaluates, and calls `onShot` for each shot that this process solves. */
  evaluatorFor(onShot: () => void): Evaluator;
  signal?: AbortSignal;
}

/** Takes an inversion from its checkpoint through its groups, and stores every step. */
export class Iterations {
  readonly #context: IterationContext;
  #state?: GroupState;
  /** A checkpoint of an earlier release holds the misfit of that release's scheme. */
  #isStale = false;

  constructor(context: IterationContext) {
    this.#context = context;
  }

  async run(mostIterations = Infinity): Promise<void> {
    const { store, signal } = this.#context;
    const { record } = store;
    const unfinished = (): number => record.groups.findIndex(({ ending }) => !ending);
    this.#state = await store.readCheckpoint();
    this.#isStale = record.steps.at(-1)?.schemeVersion === 1;
    try {
      for (let made = 0; unfinished() >= 0 && (made < mostIterations || !this.#state); ) {
        signal?.throwIfAborted();
        const [group, last] = [unfinished(), record.steps.at(-1)];
        const iteration = last?.group === group ? last.iteration + 1 : 0;
        if ((await this.#step(group, iteration)) && iteration > 0) made++;
      }
      if (unfinished() < 0)
        Object.assign(record, { status: 'complete', verdict: await verdictOf(inversionOf(store.dir, record)) });
    } catch (cause) {
      if (!(cause instanceof UnconvergedError)) throw cause;
      Object.assign(record, { status: 'unconverged', error: cause.message });
    }
    if (this.#state) await this.#exportModel();
    if (this.#state) await this.#draw('writePictures');
    await store.writeRecord();
  }

  /** False when the group has stalled. */
  async #step(index: number, iteration: number): Promise<boolean> {
    const { fitting, start, groups, store, progress } = this.#context;
    const [group, frequencies, before] = [store.record.groups[index], groups[index], this.#state];
    const began = performance.now();
    let evaluations = 0;
    const ask: Evaluator = (question) => {
      let done = 0;
      evaluations++;
      return this.#context.evaluatorFor(() =>
        progress.emit({ type: 'shots', group: index, iteration, done: ++done, total: question.tasks.length }),
      )(question);
    };
    const model = before?.model ?? start.model;
    const advance =
      before && iteration > 0
        ? await frequencies.iterate(before, [index, iteration], ask, this.#isStale)
        : await frequencies.begin(model, ask);
    this.#isStale = false;
    if (!advance) {
      group.ending = 'stalled';
      await store.writeRecord();
      return false;
    }

    const { state, misfit, penalty } = advance;
    const { tolerance = DEFAULT_TOLERANCE } = fitting.open.job.inversion ?? {};
    const gain = before && iteration > 0 && !frequencies.usesBatches ? before.value - state.value : Infinity;
    if (gain < tolerance * Math.abs(state.value)) group.ending = 'tolerance';
    else if (iteration >= group.iterations) group.ending = 'iterations';
    if (group.ending) await this.#checkSampling(index, advance);
    const { vp = { largestUpdate: 0 }, ...others } = changesOf(start, model, state.model);
    const { steps } = store.record;
    const firstHeldOut = steps[steps.length - iteration]?.heldOut?.misfit ?? advance.heldOutMisfit;
    const heldOut = { misfit: advance.heldOutMisfit, relativeMisfit: advance.heldOutMisfit / (firstHeldOut || 1) };
    const step: InversionStep = {
      index: steps.length,
      group: index,
      iteration,
      misfit,
      relativeMisfit: misfit / state.firstMisfit,
      penalty,
      ...vp,
      ...others,
      heldOut: fitting.data.heldOut.includes(1) ? heldOut : undefined,
      evaluations,
      schemeVersion: SCHEME_VERSION,
      seconds: roundTo((performance.now() - began) / 1000),
    };
    this.#state = state;
    await store.addStep(step, advance);
    await this.#exportModel();
    progress.emit({ type: 'step', step });
    if (iteration === 0) await this.#checkStart(step);
    return true;
  }

  async #exportModel(): Promise<void> {
    const { dir, record } = this.#context.store;
    for (const parameter of storedProperties(record))
      await exportInversion(inversionOf(dir, record), join(dir, `${named('model', parameter)}.npy`), { parameter });
  }

  async #draw(which: 'writePictures' | 'writePhasePicture'): Promise<void> {
    const { dir, record } = this.#context.store;
    if (record.job.output?.pictures === 0) return;
    await (await import('./pictures.ts'))[which](inversionOf(dir, record), this.#context.fitting.open.terrain);
  }

  #warn(message: string): void {
    this.#context.store.record.warnings.push(message);
    this.#context.progress.emit({ type: 'warning', message });
  }

  async #checkStart(step: InversionStep): Promise<void> {
    const { store } = this.#context;
    for (const message of await skippingWarnings(inversionOf(store.dir, store.record), step)) this.#warn(message);
    await store.writeRecord();
    if (step.index === 0) await this.#draw('writePhasePicture');
  }

  async #checkSampling(index: number, { state }: Advance): Promise<void> {
    const { fitting, start, groups, store } = this.#context;
    const now = await summaryOf(start, state.model);
    const grid = fitting.modelling.gridAt(state.summary, groups[index].frequencyIndices.at(-1) as number);
    const left = tooFewPoints(grid, state.summary, now);
    if (left === undefined) return;
    this.#warn(
      `The model has slowed to ${roundTo(now.slowest)} m/s, which leaves ${roundTo(left, 2)} points per wavelength at ` +
        `${formatHertz(Math.max(...store.record.groups[index].frequencies))}. Raise inversion.bounds.min, or use a finer grid.`,
    );
  }
}
