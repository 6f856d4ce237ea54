import { AXES, type Axis, perAxis } from '../engine/axes.ts';
import type { FloatArray } from '../engine/compute/precision.ts';
import { InputError } from '../engine/errors.ts';
import type { Domain, Lattice } from '../engine/grid/geometry.ts';
import { cellIndex, type IndexBox, type Property } from '../engine/grid/property.ts';
import { axesOf, type FileLayout } from './common/layout.ts';
import { type MapPlacement, toMap } from './common/map-placement.ts';
import { brief, emptyNotes, type Notes } from './common/notes.ts';
import { latticeExtent, latticeInterfaces } from './common/properties.ts';
import type { Quantity, Unit } from './common/quantities.ts';
import { chooseUnit, toSi } from './common/units.ts';
import { type LineNumbers, lineNumbersOf } from './formats/segy/line-numbers.ts';
import { describeArrangement } from './volume/arrange.ts';
import { depthLikeAxis, trends } from './volume/depth-trend.ts';
import type { StoredVolume } from './volume/stored-volume.ts';
import { subsample, type Thumbnail } from './volume/thumbnail.ts';

/** A property whose samples lie on a lattice. */
export interface Gridded {
  property: Property;
  lattice: Lattice;
  map?: MapPlacement;
  lines?: LineNumbers;
}

export interface Described {
  volume: StoredVolume;
  name: string;
  layout: FileLayout;
  notes: Notes;
}

/** The edges of a model continue this many samples outward without a warning. */
const QUIET_SAMPLES = 3;

export const axesWithoutSpacing = ({ shape, spacing }: StoredVolume): string[] =>
  AXES.filter((axis) => shape[axis] > 1 && spacing[axis] === undefined);

export function spacingProblem(name: string, volume: StoredVolume): string | undefined {
  const missing = axesWithoutSpacing(volume);
  if (missing.length === 0) return undefined;
  const example = missing.map((axis) => `"${axis}": 20`).join(', ');
  return `${name} does not say how far apart its samples are along ${missing.join(' and ')}. Give "spacing" in metres, such as {${example}}.`;
}

export function latticeOf({ shape, spacing, origin }: StoredVolume): Lattice {
  return {
    shape,
    spacing: perAxis((axis) => spacing[axis] ?? spacing.x ?? spacing.z ?? 1),
    origin: perAxis((axis) => (axis === 'y' && shape.y === 1 ? 0 : (origin[axis] ?? 0))),
  };
}

/** Turns a placement of sample indices into one of model metres. A section's y runs at right angles to it. */
export function placementOf(
  indexMap: MapPlacement | undefined,
  { spacing, origin }: Lattice,
): MapPlacement | undefined {
  if (!indexMap) return undefined;
  const xAxis = [indexMap.xAxis[0] / spacing.x, indexMap.xAxis[1] / spacing.x] as const;
  const yAxis = indexMap.yAxis.some((part) => part !== 0)
    ? ([indexMap.yAxis[0] / spacing.y, indexMap.yAxis[1] / spacing.y] as const)
    : ([-xAxis[1], xAxis[0]] as const);
  const axes = { ...indexMap, xAxis, yAxis };
  return { ...axes, origin: toMap(axes, -origin.x, -origin.y) };
}

/** The cells that a domain touches. */
function boxWithin(lattice: Lattice, domain: Partial<Domain> = {}): IndexBox {
  const interfaces = latticeInterfaces(lattice);
  const ends = perAxis((axis) =>
    (domain[axis] ?? [-Infinity, Infinity]).map((end) => cellIndex(interfaces[axis], end)),
  );
  const start = perAxis((axis) => Math.min(...ends[axis]));
  return { start, shape: perAxis((axis) => Math.max(...ends[axis]) - start[axis] + 1) };
}

/** The nodes that lie inside a domain, and the index of the first. */
export function nodesWithin(
  { shape, spacing, origin }: Lattice,
  domain: Partial<Domain> = {},
): { start: IndexBox['start']; lattice: Lattice } {
  const ends = perAxis((axis) => {
    const range = shape[axis] > 1 ? domain[axis] : undefined;
    const [from, to] = (range ?? [-Infinity, Infinity]).map((end) => (end - origin[axis]) / spacing[axis]);
    const [first, last] = [Math.max(0, Math.ceil(from - 1e-6)), Math.min(shape[axis] - 1, Math.floor(to + 1e-6))];
    if (first <= last) return { first, count: last - first + 1 };
    throw new InputError(
      `No sample of the model lies between ${axis} = ${range?.join(' and ')} m; they run from ${brief(origin[axis])} to ${brief(origin[axis] + (shape[axis] - 1) * spacing[axis])} m. Change the range.`,
    );
  });
  const start = perAxis((axis) => ends[axis].first);
  const first = perAxis((axis) => origin[axis] + start[axis] * spacing[axis]);
  return { start, lattice: { shape: perAxis((axis) => ends[axis].count), spacing, origin: first } };
}

export function overhangWarning(name: string, lattice: Lattice, domain: Partial<Domain>): string[] {
  const extent = latticeExtent(lattice);
  const parts = AXES.flatMap((axis) => {
    const [own, asked] = [extent[axis], domain[axis]];
    if (!own || !asked || lattice.shape[axis] === 1) return [];
    const beyond = Math.max(own[0] - asked[0], asked[1] - own[1]);
    if (beyond <= QUIET_SAMPLES * lattice.spacing[axis]) return [];
    return [`${brief(beyond)} m along ${axis}, where its samples run from ${brief(own[0])} to ${brief(own[1])} m`];
  });
  return parts.length
    ? [`The domain reaches beyond ${name} by ${parts.join(', and by ')}. Its edges are continued.`]
    : [];
}

function checkDepthAxis({ volume, name, layout, notes }: Described, sample: Thumbnail): void {
  if (!volume.orderAssumed || layout.checkLayout === false) return;
  const axis = depthLikeAxis(sample);
  if (axis && axis !== 'z' && volume.shape.z > 1) {
    const swap = (each: Axis): Axis => (each === axis ? 'z' : each === 'z' ? axis : each);
    const swapped = {
      shape: perAxis((each) => volume.shape[swap(each)]),
      axes: axesOf(volume.axes.map(swap).join('')),
    };
    notes.warnings.push(
      `The velocity of ${name} changes along ${axis} as it usually does with depth. If its axes are swapped, give ${describeArrangement(swapped)}.`,
    );
  } else if (axis && trends(sample).z < -0.5) {
    notes.warnings.push(`The velocity of ${name} falls with depth. Check that it is not stored bottom up.`);
  }
}

/**
 * Infers a volume's unit, and checks the direction of its depth, from a sample of all its cells, since a crop may fit two
 * units where the whole fits one. The crop decides only where the whole cannot.
 */
export async function inferUnit(described: Described, quantity: Quantity, crop?: IndexBox): Promise<Unit> {
  const { volume, name, layout, notes } = described;
  const evidence = { name, quantity, given: layout.units, declared: volume.units };
  let sample = await subsample(volume);
  if (crop) {
    const trial = emptyNotes();
    chooseUnit({ ...evidence, samples: sample.values }, trial);
    if (trial.problems.length > 0 || !sample.values.some((value) => value > 0)) sample = await subsample(volume, crop);
  }
  const unit = chooseUnit({ ...evidence, samples: sample.values }, notes);
  toSi(sample.values, unit);
  if (quantity === 'vp' && notes.problems.length === 0) checkDepthAxis(described, sample);
  return unit;
}

/** A volume as a property in SI units, read box by box. */
export async function griddedProperty(
  described: Described,
  quantity: Quantity,
  domain?: Partial<Domain>,
): Promise<Gridded> {
  const { volume, name, notes } = described;
  const refuse = (problem: string | undefined): void => {
    if (problem) throw new InputError(problem);
  };
  refuse(notes.problems[0] ?? spacingProblem(name, volume));
  const lattice = latticeOf(volume);
  const unit = await inferUnit(described, quantity, boxWithin(lattice, domain));
  refuse(notes.problems[0]);
  const property: Property = {
    interfaces: latticeInterfaces(lattice),
    slabAxis: volume.axes.findLast((axis) => volume.shape[axis] > 1) ?? 'z',
    async read(box: IndexBox): Promise<FloatArray> {
      const values = await volume.read(box);
      toSi(values, unit);
      return values;
    },
  };
  return { property, lattice, map: placementOf(volume.indexMap, lattice), lines: lineNumbersOf(volume, lattice) };
}
