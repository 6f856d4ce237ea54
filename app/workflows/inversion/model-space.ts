// A model as one array: the samples of each parameter in turn. The operators, `gradient` and `invert` all work on these.

import { nodeCount, type PerAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { type ModelSummary, summariseModel } from '../../../engine/grid/model-summary.ts';
import type { EarthModel, Property } from '../../../engine/grid/property.ts';
import { firstGroundOf, underground } from '../../../engine/grid/underground.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { type ByParameter, sampleShape } from '../../../engine/inversion/parameterisation.ts';
import { joined } from '../../../engine/inversion/vectors.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import type { Identity } from '../../jobs/store/folder.ts';
import { digestOf } from '../../jobs/store/identity.ts';
import { type Tie, tieOf } from './gardner.ts';
import { propertyOf, readSamples, samplesOf } from './samples.ts';

/** The samples of one parameter. `lattice` is absent for a number or flat layers. */
export interface Sampled {
  name: ParameterName;
  property: Property;
  lattice?: Lattice;
}

/** One model of a space, as the engine takes it. */
export interface Candidate {
  earth: EarthModel;
  /** vp on the samples that the illumination is given on. */
  illuminated: Property;
  /** The numbers in a model, a change or an image. */
  length: number;
  /** What a change of the model does to each property. */
  changesOf(change: FloatArray): ByParameter<FloatArray>;
  /** The transpose: `work` adds to a derivative by each property, and that by the model is returned. */
  imageOf(work: (images: ByParameter<Float64Array>) => Promise<void>): Promise<Float64Array>;
}

const lengthOf = ({ property }: Sampled): number => nodeCount(sampleShape(property));

/** The job's `inversion.parameters`, each of which its model must have. */
export function parametersOf({ job, model }: OpenJob): ParameterName[] {
  const { parameters = ['vp'] } = job.inversion ?? {};
  const absent = parameters.find((name) => !model[name]);
  if (!absent) return parameters;
  throw new InputError(
    `inversion.parameters names ${absent}, but the model has none to start from. Give model.${absent}; a number will do.`,
  );
}

export class ModelSpace {
  readonly parameters: Sampled[];
  readonly length: number;
  readonly tie?: Tie;
  readonly #open: OpenJob;
  readonly #standIn?: Property;
  readonly #firstGround: Record<string, Int32Array> = {};

  /** Where vp is no parameter, `standIn` is a copy of it on the samples of those that are. */
  constructor(open: OpenJob, parameters: Sampled[], tie?: Tie, standIn?: Property) {
    this.#standIn = standIn;
    this.#open = open;
    this.parameters = parameters;
    this.length = parameters.reduce((sum, one) => sum + lengthOf(one), 0);
    this.tie = tie;
  }

  /** Views of a model, or of any array of its length. */
  split<A extends FloatArray>(values: A): ByParameter<A> {
    const parts: ByParameter<A> = {};
    let from = 0;
    for (const one of this.parameters) {
      parts[one.name] = values.subarray(from, from + lengthOf(one)) as A;
      from += lengthOf(one);
    }
    return parts;
  }

  /** The samples that the space was made from. */
  async read(): Promise<Float64Array> {
    return joined(await Promise.all(this.parameters.map(({ property }) => readSamples(property))));
  }

  /** That model. Its files are read on demand, unless a tie needs the samples. */
  async own(): Promise<Candidate> {
    if (this.tie) return this.at(await this.read());
    return this.#candidate(Object.fromEntries(this.parameters.map(({ name, property }) => [name, property])));
  }

  at(values: FloatArray): Candidate {
    const parts = this.split(values);
    const properties: ByParameter<Property> = {};
    for (const { name, property } of this.parameters) {
      properties[name] = propertyOf(property.interfaces, parts[name] as FloatArray);
    }
    const tied = parts.vp && this.tie?.(parts.vp);
    if (tied && properties.vp) properties.density = propertyOf(properties.vp.interfaces, tied.density);
    return this.#candidate(properties, tied?.slope);
  }

  /** What grids are chosen from. Where density may change, they carry one even if it is uniform for now. */
  async summarise({ earth }: Candidate): Promise<ModelSummary> {
    const summary = await summariseModel(earth, this.#open.domain);
    const changesDensity = this.tie || this.parameters.some(({ name }) => name === 'density');
    return changesDensity ? { ...summary, densityRatio: Math.max(summary.densityRatio, 1 + 1e-9) } : summary;
  }

  /** The job has summarised its own model already, which serves where only vp is a parameter. */
  async summariseOwn(own: Candidate): Promise<ModelSummary> {
    return this.#isVpAlone ? this.#open.summary : this.summarise(own);
  }

  /** Empty for vp alone, as in the folders that were made before there were other parameters. */
  get identity(): Identity {
    const names = this.parameters.map(({ name }) => name);
    return this.#isVpAlone ? {} : { parameters: digestOf([names, this.#open.job.inversion?.gardner || false]) };
  }

  get #isVpAlone(): boolean {
    return !this.tie && this.parameters.every(({ name }) => name === 'vp');
  }

  /** Samples in the air have no effect: those of the ground stand for them. */
  #grounded(name: string, property: Property): Property {
    const { terrain, model } = this.#open;
    if (!terrain || property.firstGround) return property;
    const own = Object.values(model).find((given) => given?.interfaces === property.interfaces);
    this.#firstGround[name] ??= own?.firstGround ?? firstGroundOf(property, terrain, true);
    return underground(property, this.#firstGround[name]);
  }

  #candidate(properties: ByParameter<Property>, slope?: Float64Array): Candidate {
    const grounded = Object.fromEntries(
      Object.entries(properties).map(([name, property]) => [name, this.#grounded(name, property)]),
    );
    return {
      earth: { ...this.#open.model, ...grounded },
      illuminated: grounded.vp ?? (this.#standIn && this.#grounded('vp', this.#standIn)) ?? this.#open.model.vp,
      length: this.length,
      changesOf: (change) => {
        const changes = this.split(change);
        const { vp } = changes;
        return slope && vp ? { ...changes, density: slope.map((value, i) => value * vp[i]) } : changes;
      },
      imageOf: async (work) => {
        const image = new Float64Array(this.length);
        const images = this.split(image);
        if (slope) images.density = new Float64Array(slope.length);
        await work(images);
        const { vp, density } = images;
        if (slope && vp && density) for (let i = 0; i < vp.length; i++) vp[i] += slope[i] * density[i];
        return image;
      },
    };
  }
}

/** A number is the same model on any samples, and on those of vp its derivative is an image. */
function ownSamples(open: OpenJob, name: ParameterName): Sampled {
  const { job, model, opened } = open;
  const given = job.model[name];
  const isSpread = name !== 'vp' && typeof given === 'number';
  const shape: PerAxis<number> = samplesOf(open, isSpread ? 'vp' : name);
  if (!isSpread) return { name, property: model[name] as Property, lattice: opened.lattices[name] };
  if (job.model.bathymetry) samplesOf(open, name);
  const property = propertyOf(model.vp.interfaces, new Float64Array(nodeCount(shape)).fill(given));
  return { name, property, lattice: opened.lattice };
}

/** The job's model on its own samples. */
export async function ownSpace(open: OpenJob, names: ParameterName[]): Promise<ModelSpace> {
  const parameters = names.map((name) => ownSamples(open, name));
  const { vp } = open.model;
  const tie = open.job.inversion?.gardner ? await tieOf(open, vp.interfaces, await readSamples(vp)) : undefined;
  return new ModelSpace(open, parameters, tie);
}
