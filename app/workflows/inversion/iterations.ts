import { join } from 'node:path';
import { formatHertz, roundTo } from '../../../engine/format.ts';
import { modelError } from '../../../engine/inversion/samples.ts';
import { difference, largestSize } from '../../../engine/inversion/vectors.ts';
import type { Evaluator } from './exchange.ts';
import { exportInversion } from './export.ts';
import type { Fitting } from './fitting.ts';
import { type Advance, type FrequencyGroup, type GroupState, summaryOf } from './frequency-group.ts';
import type { InversionStore } from './inversion-store.ts';
import { UnconvergedError } from './modelling.ts';
import { inversionOf } from './open-inversion.ts';
import type { InversionProgress } from './progress.ts';
import { FILES, type InversionStep } from './record.ts';
import type { Start } from './start.ts';

const DEFAULT_TOLERANCE = 1e-3;
/** The user is told when a model slows to less than this share, and leaves fewer points per wavelength than this. */
const TOLERATED = { share: 0.9, sampling: 4.5 };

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

  constructor(context: IterationContext) {
    this.#context = context;
  }

  async run(mostIterations = Infinity): Promise<void> {
    const { store, signal } = this.#context;
    const { record } = store;
    const unfinished = (): number => record.groups.findIndex(({ ending }) => !ending);
    this.#state = await store.readCheckpoint();
    try {
      for (let made = 0; unfinished() >= 0 && (made < mostIterations || !this.#state); ) {
        signal?.throwIfAborted();
        const [group, last] = [unfinished(), record.steps.at(-1)];
        const iteration = last?.group === group ? last.iteration + 1 : 0;
        if ((await this.#step(group, iteration)) && iteration > 0) made++;
      }
      if (unfinished() < 0) record.status = 'complete';
    } catch (cause) {
      if (!(cause instanceof UnconvergedError)) throw cause;
      Object.assign(record, { status: 'unconverged', error: cause.message });
    }
    if (this.#state) await this.#exportModel();
    if (this.#state && record.job.output?.pictures !== 0) {
      const { writePictures } = await import('./pictures.ts');
      await writePictures(inversionOf(store.dir, record));
    }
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
    const model = before?.model ?? new Float64Array(start.model.values);
    const advance =
      before && iteration > 0
        ? await frequencies.iterate(before, [index, iteration], ask)
        : await frequencies.begin(model, ask);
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
    const step: InversionStep = {
      index: store.record.steps.length,
      group: index,
      iteration,
      misfit,
      relativeMisfit: misfit / state.firstMisfit,
      penalty,
      largestUpdate: largestSize(difference(state.model, model)),
      evaluations,
      seconds: roundTo((performance.now() - began) / 1000),
      modelError: start.trueModel && modelError({ ...start.model, values: state.model }, start.trueModel, start.free),
    };
    this.#state = state;
    await store.addStep(step, advance);
    await this.#exportModel();
    progress.emit({ type: 'step', step });
    return true;
  }

  async #exportModel(): Promise<void> {
    const { dir, record } = this.#context.store;
    await exportInversion(inversionOf(dir, record), join(dir, FILES.model));
  }

  async #checkSampling(index: number, { state }: Advance): Promise<void> {
    const { fitting, start, groups, store, progress } = this.#context;
    const { slowest } = await summaryOf(fitting, start, state.model);
    const { pointsPerWavelength } = fitting.modelling.gridAt(
      state.summary,
      groups[index].frequencyIndices.at(-1) as number,
    );
    const share = slowest / state.summary.slowest;
    if (share >= TOLERATED.share || share * pointsPerWavelength >= TOLERATED.sampling) return;
    const message =
      `The model has slowed to ${roundTo(slowest)} m/s, which leaves ${roundTo(share * pointsPerWavelength, 2)} points per ` +
      `wavelength at ${formatHertz(Math.max(...store.record.groups[index].frequencies))}. Raise inversion.bounds.min, or use a finer grid.`;
    store.record.warnings.push(message);
    progress.emit({ type: 'warning', message });
  }
}
