import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { writeNpy } from '../../../models/formats/npy/write.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import { writeJson } from '../../jobs/store/files.ts';
import { throughReciprocalQ, withReciprocalQ } from './attenuation.ts';
import { readBundle, removeBundles, revivedSummary, writeBundle } from './bundle.ts';
import type { DataMisfit } from './data-misfit.ts';
import { type Advance, type GroupState, summaryOf } from './frequency-group.ts';
import type { InversionRecord, InversionStep } from './record.ts';
import { FILES, PARAMETERS, referenceFile, stateFolder, stepFile } from './record.ts';
import { arrayShape } from './samples.ts';
import { propertiesAt, type Start } from './start.ts';

/** Format 1 stores a model's summary under the key `survey`. */
type StateFacts = Pick<GroupState, 'value' | 'firstMisfit'> & { survey: ModelSummary; pairs: number };

/** Writes an inversion's folder. A step exists once the record names it, and its files and checkpoint come first. */
export class InversionStore {
  readonly dir: string;
  readonly record: InversionRecord;
  readonly #start: Start;

  constructor(dir: string, record: InversionRecord, start: Start) {
    this.#start = start;
    this.dir = dir;
    this.record = record;
  }

  async writeReferences({ compared, heldOut }: DataMisfit): Promise<void> {
    const { dir } = this;
    const { shape, data } = compared;
    await mkdir(join(dir, FILES.steps), { recursive: true });
    await writeNpy(referenceFile(dir, 'observed'), { shape, complex: true, values: data });
    if (heldOut.includes(1))
      await writeNpy(referenceFile(dir, 'held-out'), { shape: shape.slice(1), values: new Float32Array(heldOut) });
    await this.#writeSamples(referenceFile(dir, 'free'), new Float32Array(this.#start.mask));
    for (const name of PARAMETERS) {
      const truth = this.#start.trueModels[name];
      if (truth) await this.#writeSamples(referenceFile(dir, 'true-model', name), truth.values);
    }
  }

  writeRecord(): Promise<void> {
    return writeJson(join(this.dir, FILES.record), this.record);
  }

  async addStep(step: InversionStep, { state, predicted }: Advance): Promise<void> {
    const { dir, record } = this;
    const { model, gradient, scaling, pairs, value, summary, firstMisfit } = state;
    const shape = [record.groups[step.group].frequencies.length, record.shots.length, spreadsOf(record).channels];
    const { space } = this.#start;
    const models = propertiesAt(this.#start, model);
    const gradients = space.split(throughReciprocalQ(space, withReciprocalQ(space, model), gradient));
    for (const name of PARAMETERS) {
      const [values, derivative] = [models[name], gradients[name]];
      if (values) await this.#writeSamples(stepFile(dir, step.index, 'model', name), values);
      if (derivative)
        await this.#writeSamples(stepFile(dir, step.index, 'gradient', name), new Float32Array(derivative));
    }
    await writeNpy(stepFile(dir, step.index, 'predicted'), { shape, complex: true, values: predicted });
    const history = pairs.flatMap(({ s, y }, i) => Object.entries({ [`s${i}`]: s, [`y${i}`]: y }));
    const arrays = { model, gradient, ...(scaling && { scaling }), ...Object.fromEntries(history) };
    const checkpoints = stateFolder(dir, 'checkpoints');
    const facts: StateFacts = { value, survey: summary, firstMisfit, pairs: pairs.length };
    await writeBundle(join(checkpoints, String(step.index)), facts, arrays);
    record.steps.push(step);
    await this.writeRecord();
    await removeBundles(checkpoints, (name) => name !== String(step.index));
  }

  async readCheckpoint(): Promise<GroupState | undefined> {
    const last = this.record.steps.at(-1);
    if (!last) return undefined;
    const { facts, arrays } = await readBundle<StateFacts>(
      join(stateFolder(this.dir, 'checkpoints'), String(last.index)),
    );
    const pairs = Array.from({ length: facts.pairs }, (_, i) => ({ s: arrays[`s${i}`], y: arrays[`y${i}`] }));
    const [{ value, survey, firstMisfit }, { model, gradient, scaling }] = [facts, arrays];
    // The summary of an earlier release lacks what has been added since.
    const summary = { ...(await summaryOf(this.#start, model)), ...revivedSummary(survey) };
    return { value, summary, firstMisfit, model, gradient, scaling, pairs };
  }

  #writeSamples(path: string, values: FloatArray): Promise<void> {
    return writeNpy(path, { shape: arrayShape(this.record.lattice.shape), values });
  }
}
