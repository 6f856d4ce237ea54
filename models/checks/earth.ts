// Whether a model, as it has been read, can be the earth.
import { AXES, type Axis, nodeCount, perAxis } from '../../engine/axes.ts';
import { axesOf } from '../common/layout.ts';
import { brief, whole } from '../common/notes.ts';
import { FOOT, type Quantity, TRAITS, type Traits, type Unit } from '../common/quantities.ts';
import { guessLengths } from '../formats/raw/row-length.ts';
import { describeArrangement } from '../volume/arrange.ts';
import { wholeBox } from '../volume/blocks.ts';
import { depthLikeAxis, trends } from '../volume/depth-trend.ts';
import { median, Statistics } from '../volume/statistics.ts';
import type { Described } from '../volume/stored-volume.ts';
import type { Thumbnail } from '../volume/thumbnail.ts';

type Profile = NonNullable<Traits['profile']>;

/** In metres: below this all the earth is mantle, and below the second there is none. */
const DEEPEST_CRUST = 90_000;
const EARTH_RADIUS = 6_400_000;
const SHORTEST_FLATTENED = 64;

function checkSideways({ volume, name, notes }: Described, axis: Axis, words: string): void {
  const swap = (each: Axis): Axis => (each === axis ? 'z' : each === 'z' ? axis : each);
  const swapped = { shape: perAxis((each) => volume.shape[swap(each)]), axes: axesOf(volume.axes.map(swap).join('')) };
  const batch = axis === 'y' && volume.axes[2] === 'z' ? ' If it is a batch of sections, save one of them alone.' : '';
  notes.warnings.push(
    `The ${words} of ${name} changes along ${axis} as it usually does with depth. If its axes are swapped, give ${describeArrangement(swapped)}.${batch}`,
  );
}

/** Water along the whole foot of a model, and rock along its top. */
function hasWaterBelow({ shape, values }: Thumbnail, { water: [least, most] }: Profile): boolean {
  const plane = shape.x * shape.y;
  const [top, foot] = [values.subarray(0, plane), values.subarray(-plane)].map((row) =>
    [...row].filter(Number.isFinite),
  );
  const level = median(foot);
  const isWater = (value: number): boolean =>
    value >= least && value <= most && Math.abs(value - level) < 0.005 * level;
  return shape.z > 2 && foot.filter(isWater).length > 0.9 * plane && median(top) > 1.1 * most;
}

function checkUpright(described: Described, sample: Thumbnail, words: string, profile: Profile): void {
  const { volume, name, layout, notes } = described;
  const axis = depthLikeAxis(sample);
  if (axis && axis !== 'z' && volume.shape.z > 1 && volume.orderAssumed) {
    checkSideways(described, axis, words);
    return;
  }
  if (layout.vertical || volume.vertical === 'time') return;
  const falls = !volume.verticalStated && axis === 'z' && trends(sample).z < -0.5;
  const isWet = hasWaterBelow(sample, profile);
  if (!falls && !isWet) return;
  const [other, own] = volume.vertical === 'height' ? ['depth', 'height'] : ['height', 'depth'];
  notes.warnings.push(
    `${isWet ? `${name} has water at its foot and rock at its top` : `The ${words} of ${name} falls with depth`}, so it may be upside down. ` +
      `If its vertical axis is ${other}${other === 'height' ? ', or it is stored bottom up' : ''}, give "vertical": "${other}"; "${own}" confirms this reading.`,
  );
}

/** A unit of kilometres is often left behind when the steps are changed to metres. */
function checkDepthReached({ volume, name, layout, notes }: Described, sample: Thumbnail, profile?: Profile): void {
  const isSettled = layout.axisUnits || typeof layout.spacing === 'number' || layout.spacing?.z;
  if (volume.depthUnit?.metres !== 1000 || isSettled) return;
  const thickness = (volume.shape.z - 1) * (volume.spacing.z ?? 0);
  const { max } = new Statistics().add(sample.values);
  const isCrust = profile !== undefined && thickness > DEEPEST_CRUST && max < profile.mantle;
  if (!isCrust && thickness < EARTH_RADIUS) return;
  notes.problems.push(
    `With its steps in km, ${name} is ${whole(Math.round(thickness / 1000))} km deep${isCrust ? `, yet its values reach only ${brief(max)}, as in the crust` : ''}. Give "axisUnits": "m" if they are metres, or "km" to confirm them.`,
  );
}

/** One long column whose values repeat is a section or a volume that has lost its shape. */
async function checkNotFlattened({ volume, name, layout, notes }: Described): Promise<void> {
  const count = nodeCount(volume.shape);
  const isLine = AXES.some((axis) => volume.shape[axis] === count);
  if (!isLine || count < SHORTEST_FLATTENED || !volume.orderAssumed || layout.shape || volume.format === 'raw') return;
  const values = await volume.read(wholeBox(volume.shape));
  const lengths = guessLengths({ count, segment: (first, length) => values.subarray(first, first + length) });
  if (!lengths) return;
  notes.warnings.push(
    `${name} is read as one line of ${whole(count)} samples, but they repeat every ${lengths[0]}, as if ${lengths.join(' x ')} had been flattened. Give its "shape" and "order".`,
  );
}

/** From a sample in SI units. */
export async function checkEarth(
  described: Described,
  quantity: Quantity,
  sample: Thumbnail,
  unit: Unit,
): Promise<void> {
  const { volume, name, layout, notes } = described;
  if (layout.checkLayout === false) return;
  const { words, profile } = TRAITS[quantity];
  checkDepthReached(described, sample, profile);
  if (profile) checkUpright(described, sample, words, profile);
  await checkNotFlattened(described);
  const isInFeet = unit.factor === FOOT || unit.factor === 1000 * FOOT;
  if (isInFeet && volume.depthUnit?.isGuess && volume.depthUnit.metres === 1 && layout.spacing === undefined)
    notes.warnings.push(
      `The values of ${name} are in ${unit.name}, but its lengths are taken as metres. If they are feet, give "axisUnits": "ft"; "m" confirms this reading.`,
    );
}
