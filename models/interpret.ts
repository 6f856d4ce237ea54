import { AXES, nodeCount } from '../engine/axes.ts';
import { InputError } from '../engine/errors.ts';
import { checkContent } from './checks/content.ts';
import { maskNulls, nullsAmong } from './checks/nulls.ts';
import { examineValues } from './checks/values.ts';
import { axesOf, byAxis } from './common/layout.ts';
import { LIMITS } from './common/limits.ts';
import { brief, whole } from './common/notes.ts';
import type { Quantity } from './common/quantities.ts';
import { TRAITS } from './common/quantities.ts';
import { toSi } from './common/units.ts';
import { placeAxes } from './volume/axes.ts';
import { memoryReader, wholeBox } from './volume/blocks.ts';
import { fillNearest } from './volume/fill.ts';
import { withoutLabels } from './volume/labels.ts';
import { changed, type Described, type StoredVolume, unmasked } from './volume/stored-volume.ts';
import { subsample } from './volume/thumbnail.ts';
import { timeToDepth } from './volume/time-to-depth.ts';

async function hasGaps(volume: StoredVolume, quantity: Quantity): Promise<boolean> {
  const { values } = await subsample(volume);
  return values.some(Number.isNaN) || maskNulls(values, nullsAmong(values, quantity)).length > 0;
}

/** SEG-Y fills its holes trace by trace as it reads. Any other gaps are filled here, in memory. */
async function filled({ name, volume, layout, notes }: Described, quantity: Quantity): Promise<StoredVolume> {
  const fillsItself = Boolean(volume.details.missingTraces) && layout.noData === undefined;
  if (!layout.fill || (fillsItself && !(await hasGaps(volume, quantity)))) return volume;
  if (nodeCount(volume.shape) > LIMITS.cellsInMemory) {
    throw new InputError(
      `${name} has more than ${whole(LIMITS.cellsInMemory)} cells, too many to fill. Crop the domain clear of its gaps and leave "fill" out.`,
    );
  }
  const values = await volume.read(wholeBox(volume.shape));
  const markers = layout.checkLayout === false ? [] : maskNulls(values, nullsAmong(values, quantity));
  if (markers.length)
    notes.assumptions.push(`${markers.map(brief).join(' and ')} in ${name} is taken to mark cells without data.`);
  const count = fillNearest(values, volume.shape);
  if (count > 0) notes.warnings.push(`${whole(count)} cells of ${name} have no data, and are filled from the nearest.`);
  return { ...volume, samples: undefined, read: memoryReader(values, volume.shape, axesOf('xyz')) };
}

/** Samples that will be blended with their neighbours must have lost their null markers first. */
async function withoutNulls({ volume, layout }: Described, quantity: Quantity): Promise<StoredVolume> {
  if (layout.checkLayout === false || !(layout.timeToDepth || volume.namedAxes?.z?.uneven)) return volume;
  const nulls = nullsAmong((await subsample(volume)).values, quantity);
  return { ...volume, read: changed(volume.read, (values) => maskNulls(values, nulls)) };
}

function overridden({ volume, layout }: Described): StoredVolume {
  return {
    ...volume,
    spacing: { ...volume.spacing, ...byAxis(layout.spacing) },
    origin: { ...volume.origin, ...byAxis(layout.origin) },
  };
}

async function inDepth(described: Described, quantity: Quantity): Promise<Described> {
  const { name, volume, layout, notes } = described;
  if (layout.timeStep && !layout.timeToDepth)
    notes.problems.push(`"timeStep" says that ${name} is in time. Give "timeToDepth" too, or leave it out.`);
  if (!layout.timeToDepth || !volume.times) return described;
  if (!TRAITS[quantity].convertsTime)
    throw new InputError(
      `Only velocities give depths, so "timeToDepth" cannot convert the ${TRAITS[quantity].words} of ${name}. Give it in depth.`,
    );
  const { unit } = await examineValues(described, quantity);
  if (notes.problems.length > 0) return described;
  const inSi = { ...volume, read: changed(volume.read, (values) => toSi(values, unit)) };
  const converted = await timeToDepth({ ...described, volume: inSi }, volume.times, layout.timeToDepth);
  return { ...described, volume: converted, layout: { ...layout, units: converted.units } };
}

function checkSize({ name, volume, notes }: Described): void {
  if (notes.problems.length > 0 || AXES.every((axis) => volume.shape[axis] <= LIMITS.samplesPerAxis)) return;
  throw new InputError(
    `${name} has more than ${whole(LIMITS.samplesPerAxis)} samples along an axis. Check its shape and spacing.`,
  );
}

/** Every reader reports what its file says. What that means is decided here, in the same steps for all. */
export async function interpret(stored: Described, quantity: Quantity): Promise<Described> {
  const { noData } = stored.layout;
  const steps: ((described: Described, quantity: Quantity) => StoredVolume | Promise<StoredVolume>)[] = [
    withoutLabels,
    ({ volume }) =>
      noData === undefined ? volume : { ...volume, read: unmasked(volume.read, [noData]), samples: undefined },
    withoutNulls,
    placeAxes,
    overridden,
    filled,
  ];
  let described = stored;
  for (const step of steps) {
    checkSize(described);
    described = { ...described, volume: await step(described, quantity) };
  }
  checkContent(described, quantity);
  described = await inDepth(described, quantity);
  checkSize(described);
  return described;
}
