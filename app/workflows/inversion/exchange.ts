// Shards of an inversion. One process, the coordinator, runs the optimiser and posts each evaluation in the folder as
// parts that any process may take. None waits for another to start, and when the coordinator dies another takes over.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { type Shard, shardRange } from '../../jobs/plan/resources.ts';
import { Locks, type Release } from '../../jobs/store/locks.ts';
import { hasBundle, listBundles, readBundle, removeBundles, revivedSummary, writeBundle } from './bundle.ts';
import { type Evaluation, sumEvaluations, writeEvaluation } from './evaluation.ts';
import type { Task } from './modelling.ts';
import { stateFolder } from './record.ts';

export interface Question {
  /** These two are in the optimiser's units. */
  model: Float64Array;
  change?: Float64Array;
  summary: ModelSummary;
  tasks: Task[];
  illuminate?: boolean;
}

export type Evaluator = (question: Question) => Promise<Evaluation>;

/** Format 1 stores a model's summary under the key `survey`. */
type Posted = Pick<Question, 'tasks' | 'illuminate'> & { survey: ModelSummary; parts: number };

const POLL_MS = 50;
const COORDINATOR_LOCK = 'lead';
const QUESTION = 'question-';

export class Exchange {
  readonly #folder: string;
  readonly #locks: Locks;
  readonly #shard: Shard;
  readonly #answer: Evaluator;
  readonly #signal?: AbortSignal;

  constructor(dir: string, shard: Shard, answer: Evaluator, signal?: AbortSignal) {
    this.#folder = stateFolder(dir, 'exchange');
    this.#locks = new Locks(stateFolder(dir, 'locks'));
    this.#shard = shard;
    this.#answer = answer;
    this.#signal = signal;
  }

  /** Answers the coordinator's questions until its lock is free, and then takes that. */
  async becomeCoordinator(): Promise<Release> {
    let served: string | undefined;
    for (;;) {
      const release = await this.#locks.tryAcquire(COORDINATOR_LOCK);
      if (release) return release;
      const name = (await listBundles(this.#folder)).find((one) => one.startsWith(QUESTION) && one !== served);
      if (name) await this.#serve(name);
      else await this.#pause();
      served = name ?? served;
    }
  }

  async ask(question: Question): Promise<Evaluation> {
    const { model, change, summary, ...facts } = question;
    const name = QUESTION + randomUUID();
    const posted: Posted = { survey: summary, ...facts, parts: Math.min(this.#shard.count, facts.tasks.length) };
    await removeBundles(this.#folder, () => true);
    await writeBundle(join(this.#folder, name), posted, { model, ...(change && { change }) });
    const stems = Array.from({ length: posted.parts }, (_, part) => join(this.#folder, partName(name, part)));
    for (;;) {
      await this.#answerFreeParts(name, posted.parts, question);
      if (stems.every(hasBundle)) break;
      await this.#pause();
    }
    const sum = await sumEvaluations(stems);
    await removeBundles(this.#folder, () => true);
    return sum;
  }

  async #serve(name: string): Promise<void> {
    const stem = join(this.#folder, name);
    try {
      const { facts, arrays } = await readBundle<Posted>(stem);
      const { survey, parts, ...rest } = facts;
      const summary = revivedSummary(survey);
      await this.#answerFreeParts(name, parts, { ...rest, summary, model: arrays.model, change: arrays.change });
    } catch (cause) {
      // The coordinator removes a question once it is answered, and a new one removes that of the old.
      this.#signal?.throwIfAborted();
      if (hasBundle(stem)) throw cause;
    }
  }

  async #answerFreeParts(name: string, parts: number, question: Question): Promise<void> {
    for (let offset = 0; offset < parts; offset++) {
      const part = (this.#shard.index - 1 + offset) % parts;
      const stem = join(this.#folder, partName(name, part));
      const isWanted = (): boolean => hasBundle(join(this.#folder, name)) && !hasBundle(stem);
      const release = isWanted() ? await this.#locks.tryAcquire(partName(name, part)) : undefined;
      try {
        if (!release || !isWanted()) continue;
        const tasks = question.tasks.slice(...shardRange(question.tasks.length, { index: part + 1, count: parts }));
        await writeEvaluation(stem, await this.#answer({ ...question, tasks }));
      } finally {
        await release?.();
      }
    }
  }

  async #pause(): Promise<void> {
    await sleep(POLL_MS);
    this.#signal?.throwIfAborted();
  }
}

const partName = (question: string, part: number): string => `part-${part}-of-${question}`;
