import type { Plan } from '../../jobs/plan/describe.ts';
import type { Schedule } from '../../jobs/plan/schedule.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';

export type Stage = 'reading' | 'preparing' | 'solving' | 'writing';

export const STAGES: Record<Stage, string> = {
  reading: 'Reading the model',
  preparing: 'Preparing',
  solving: 'Solving',
  writing: 'Writing the results',
};

export type ProgressDetail =
  | { type: 'planned'; plan: Plan }
  | { type: 'stage'; stage: Stage; frequency?: number }
  | { type: 'iteration'; frequency: number; source: number; iteration: number; residual: number }
  | { type: 'solved'; solve: SolveRecord }
  | { type: 'warning'; message: string };

export interface ProgressTotals {
  /** Solves finished, with those of an earlier, interrupted run. */
  done: number;
  total: number;
  /** Of the work, from 0 to 1; it never falls. */
  fraction: number;
  elapsedSeconds: number;
  secondsLeft: number | null;
}

/** Plain data. Under reciprocity, `source` is the index of the receiver that is solved from. */
export type ProgressEvent = ProgressDetail & ProgressTotals;

/** Too little of the work to extrapolate from. */
const LEAST_SHARE_FOR_ESTIMATE = 0.01;

/** Adds the totals to each event. Solves count by their predicted time, and one under way by its residual. */
export class Progress {
  readonly #listener?: (event: ProgressEvent) => void;
  readonly #started = performance.now();
  readonly #costs = new Map<number, number>();
  readonly #underWay = new Map<number, number>();
  #perFrequency = 1;
  #total = 0;
  #done = 0;
  #work = { all: 0, earlier: 0, finished: 0 };
  #fraction = 0;
  #solvingSince = 0;

  constructor(listener?: (event: ProgressEvent) => void) {
    this.#listener = listener;
  }

  begin({ sweep, solvesPerFrequency }: Schedule, isDone: (task: number) => boolean): void {
    this.#perFrequency = solvesPerFrequency;
    for (const { frequencyIndex, first, end, layout } of sweep) {
      const cost = Math.max(layout.seconds * layout.sessions * layout.threadsPerSession, 1e-9) / (end - first);
      this.#costs.set(frequencyIndex, cost);
      this.#total += end - first;
      this.#work.all += cost * (end - first);
      for (let index = first; index < end; index++) {
        const task = frequencyIndex * solvesPerFrequency + index;
        if (isDone(task)) this.finish(task);
      }
    }
    this.#work.earlier = this.#work.finished;
    this.#solvingSince = performance.now();
  }

  advance(task: number, residual: number, tolerance: number): void {
    const share = Math.log(residual) / Math.log(tolerance);
    if (share > 0) this.#underWay.set(task, Math.min(share, 0.99) * this.#costOf(task));
  }

  finish(task: number): void {
    this.#underWay.delete(task);
    this.#work.finished += this.#costOf(task);
    this.#done++;
  }

  emit(detail: ProgressDetail): void {
    if (!this.#listener) return;
    const { all, earlier, finished } = this.#work;
    const work = [...this.#underWay.values()].reduce((sum, part) => sum + part, finished);
    if (all > 0) this.#fraction = this.#done === this.#total ? 1 : Math.min(1, Math.max(this.#fraction, work / all));
    const now = performance.now();
    const canEstimate = work - earlier > LEAST_SHARE_FOR_ESTIMATE * (all - earlier);
    const secondsPerWork = (now - this.#solvingSince) / 1000 / (work - earlier);
    this.#listener({
      ...detail,
      done: this.#done,
      total: this.#total,
      fraction: this.#fraction,
      elapsedSeconds: (now - this.#started) / 1000,
      secondsLeft: canEstimate ? Math.max(0, all - work) * secondsPerWork : null,
    });
  }

  #costOf(task: number): number {
    return this.#costs.get(Math.floor(task / this.#perFrequency)) ?? 0;
  }
}
