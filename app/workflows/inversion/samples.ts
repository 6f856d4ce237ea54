import { AXES, type PerAxis, perAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Domain, Interval, Lattice } from '../../../engine/grid/geometry.ts';
import { cellIndex, type EarthModel, type Property } from '../../../engine/grid/property.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { sampleShape } from '../../../engine/inversion/parameterisation.ts';
import { cellMeans, SLIVER } from '../../../engine/inversion/samples.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import { latticeInterfaces } from '../../../models/common/properties.ts';
import { gather } from '../../../models/volume/blocks.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { openModel } from '../../jobs/problem/open-model.ts';

/** As NPY files hold a model: [z, y, x], or [z, x] for a section. */
export const arrayShape = ({ x, y, z }: PerAxis<number>): number[] => (y > 1 ? [z, y, x] : [z, x]);

export function propertyOf(interfaces: PerAxis<Float64Array>, values: FloatArray): Property {
  const strides = { x: 1, y: interfaces.x.length + 1, z: (interfaces.x.length + 1) * (interfaces.y.length + 1) };
  return {
    interfaces,
    slabAxis: 'z',
    read: async ({ start, shape }) =>
      gather(values, start.x + start.y * strides.y + start.z * strides.z, strides, shape),
  };
}

/** The shape of a property, whose cells must be its samples. Bathymetry adds cells wherever it has none to follow the floor. */
export function samplesOf({ job, model, opened }: OpenJob, name: ParameterName): PerAxis<number> {
  const shape = sampleShape(model[name] as Property);
  if (!job.model.bathymetry || AXES.every((axis) => shape[axis] === opened.lattices[name]?.shape[axis])) return shape;
  throw new InputError(
    `With model.bathymetry, the samples of model.${name} must cover the domain along every axis. Give such a model; invert can make one with inversion.spacing.`,
  );
}

/** Samples that the water of model.bathymetry replaces have no effect, so their derivatives are 0. */
export async function zeroInWater({ job }: OpenJob, name: ParameterName, derivatives: Float64Array[]): Promise<void> {
  const { bathymetry } = job.model;
  if (!bathymetry) return;
  const water = { [name]: Number.NaN };
  const marked = await openModel({ ...job.model, bathymetry: { ...bathymetry, water } }, '.', job);
  const samples = await readSamples(marked.model[name] as Property).finally(marked.close);
  for (const values of derivatives) for (let i = 0; i < values.length; i++) if (Number.isNaN(samples[i])) values[i] = 0;
}

/** 0 down each column for as long as it is no faster than `water`, and 1 below. A depth has `plane` samples. */
export function belowWater(vp: FloatArray, plane: number, water: number): Uint8Array {
  const isRock = new Uint8Array(vp.length);
  for (let i = 0; i < vp.length; i++) isRock[i] = Number(vp[i] > water || (i >= plane && isRock[i - plane] === 1));
  return isRock;
}

export const readSamples = (property: Property): Promise<FloatArray> =>
  property.read({ start: { x: 0, y: 0, z: 0 }, shape: sampleShape(property) });

/** The samples that an inversion changes: those of vp that reach into the domain, or a grid of `inversion.spacing`. */
export function inversionLattice(open: OpenJob): Lattice {
  const { job, opened, domain } = open;
  const ends = perAxis((axis): Interval => domain[axis] ?? [0, 0]);
  const spacing = job.inversion?.spacing;
  if (spacing) {
    return {
      shape: perAxis((axis) => Math.round((ends[axis][1] - ends[axis][0]) / spacing - SLIVER) + 1),
      spacing: perAxis(() => spacing),
      origin: perAxis((axis) => ends[axis][0]),
    };
  }
  const { lattice } = opened;
  if (!lattice) {
    throw new InputError(
      'model.vp has no samples to invert for. Give inversion.spacing in metres, to put it on a grid over the domain.',
    );
  }
  samplesOf(open, 'vp');
  const interfaces = latticeInterfaces(lattice);
  const [first, last] = [1, -1].map((inward, side) =>
    perAxis((axis) => cellIndex(interfaces[axis], ends[axis][side] + inward * SLIVER * lattice.spacing[axis])),
  );
  return {
    shape: perAxis((axis) => last[axis] - first[axis] + 1),
    spacing: lattice.spacing,
    origin: perAxis((axis) => lattice.origin[axis] + first[axis] * lattice.spacing[axis]),
  };
}

/** Q is averaged as 1 / Q, to which the loss is proportional. */
export async function sampleOnto(
  model: EarthModel,
  name: ParameterName,
  lattice: Lattice,
  domain: Domain,
): Promise<ModelValues> {
  const [property, interfaces] = [model[name] as Property, latticeInterfaces(lattice)];
  if (name !== 'q') return { lattice, values: await cellMeans(property, interfaces, domain) };
  const reciprocal = (values: FloatArray): Float64Array => Float64Array.from(values, (value) => 1 / value);
  const loss: Property = { ...property, read: async (box) => reciprocal(await property.read(box)) };
  return { lattice, values: reciprocal(await cellMeans(loss, interfaces, domain)) };
}

export function indexOfSample(shape: PerAxis<number>, sample: number): PerAxis<number> {
  const row = Math.floor(sample / shape.x);
  return { x: sample % shape.x, y: row % shape.y, z: Math.floor(row / shape.y) };
}

/** Names a sample for a message. */
export function describeSample({ shape, spacing, origin }: Lattice, sample: number): string {
  const index = indexOfSample(shape, sample);
  const axes = AXES.filter((axis) => axis !== 'y' || shape.y > 1);
  const places = axes.map((axis) => `${axis} = ${Number((origin[axis] + index[axis] * spacing[axis]).toPrecision(7))}`);
  return `${places.join(', ')} m`;
}
