import { AXES, perAxis } from '../engine/axes.ts';
import type { FloatArray } from '../engine/compute/precision.ts';
import { InputError } from '../engine/errors.ts';
import type { Domain, Lattice } from '../engine/grid/geometry.ts';
import { cellIndex, type IndexBox, type Property } from '../engine/grid/property.ts';
import type { Footprint } from './checks/agreement.ts';
import { maskNulls, refuseHighNulls } from './checks/nulls.ts';
import { examineValues } from './checks/values.ts';
import { type MapPlacement, toMap } from './common/map-placement.ts';
import { brief } from './common/notes.ts';
import { latticeExtent, latticeInterfaces } from './common/properties.ts';
import type { Quantity } from './common/quantities.ts';
import { toSi } from './common/units.ts';
import { type LineNumbers, lineNumbersOf } from './formats/segy/line-numbers.ts';
import type { StoredVolume } from './volume/stored-volume.ts';
import { axesWithoutSpacing, type Described } from './volume/stored-volume.ts';

/** A property whose samples lie on a lattice. */
export interface Gridded extends Footprint {
  property: Property;
  lines?: LineNumbers;
}

/** The edges of a model continue this many samples outward without a warning. */
const QUIET_SAMPLES = 3;

export function spacingProblem(name: string, volume: StoredVolume): string | undefined {
  const missing = axesWithoutSpacing(volume);
  if (missing.length === 0) return undefined;
  const example = missing.map((axis) => `"${axis}": 20`).join(', ');
  const why = missing.flatMap((axis) => volume.unspaced?.[axis] ?? []).join('; ');
  return `${name} does not say how far apart its samples are along ${missing.join(' and ')}${why && `: ${why}`}. Give "spacing" in metres, such as {${example}}.`;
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
    const slip = beyond > 100 * (own[1] - own[0]) && lattice.spacing[axis] < 1 ? ', as if its spacing were in km' : '';
    return [
      `${brief(beyond)} m along ${axis}, where its samples run from ${brief(own[0])} to ${brief(own[1])} m${slip}`,
    ];
  });
  return parts.length
    ? [`The domain reaches beyond ${name} by ${parts.join(', and by ')}. Its edges are continued.`]
    : [];
}

/** A volume as a property in SI units, read box by box. With `hasAir`, null markers become NaN, since they may lie in it. */
export async function griddedProperty(
  described: Described,
  quantity: Quantity,
  domain?: Partial<Domain>,
  hasAir = false,
): Promise<Gridded> {
  const { volume, name, notes } = described;
  const refuse = (problem: string | undefined): void => {
    if (problem) throw new InputError(problem);
  };
  refuse(notes.problems[0] ?? spacingProblem(name, volume));
  const lattice = latticeOf(volume);
  const { unit, nulls, sample } = await examineValues(described, quantity, boxWithin(lattice, domain));
  refuse(notes.problems[0]);
  const property: Property = {
    interfaces: latticeInterfaces(lattice),
    slabAxis: volume.axes.findLast((axis) => volume.shape[axis] > 1) ?? 'z',
    async read(box: IndexBox): Promise<FloatArray> {
      const values = await volume.read(box);
      if (nulls && hasAir) maskNulls(values, nulls);
      else if (nulls) refuseHighNulls(name, values, nulls, box);
      toSi(values, unit);
      return values;
    },
  };
  return {
    property,
    lattice,
    sample,
    map: placementOf(volume.indexMap, lattice),
    lines: lineNumbersOf(volume, lattice),
  };
}
