// Whether another property of a model describes the same piece of earth as vp.
import { AXES, type PerAxis } from '../../engine/axes.ts';
import type { Lattice } from '../../engine/grid/geometry.ts';
import { fromMap, type MapPlacement, toMap } from '../common/map-placement.ts';
import { brief } from '../common/notes.ts';
import { type Quantity, TRAITS } from '../common/quantities.ts';
import { orderOf } from '../volume/arrange.ts';
import { gather } from '../volume/blocks.ts';
import { axesWithoutSpacing, type Described } from '../volume/stored-volume.ts';
import type { Thumbnail } from '../volume/thumbnail.ts';

/** Where a property's samples lie, and a few of them from all over it. */
export interface Footprint {
  lattice: Lattice;
  map?: MapPlacement;
  sample?: Thumbnail;
}

const isSame = (a: PerAxis<number>, b: PerAxis<number>): boolean => AXES.every((axis) => a[axis] === b[axis]);
const sorted = (shape: PerAxis<number>): string => Object.values(shape).sort().join();

/** A file that gives no spacing, and has the shape of vp, lies on the nodes of vp. */
export function alignWithVp(described: Described, vp: Lattice | undefined): Described {
  const { volume, name, layout, notes } = described;
  if (!vp || sorted(volume.shape) !== sorted(vp.shape)) return described;
  const isPlaced = axesWithoutSpacing(volume).length === 0;
  if (!isSame(volume.shape, vp.shape)) {
    if (!volume.orderAssumed || layout.checkLayout === false) return described;
    const order = [...(orderOf(volume) ?? '')].map((axis) =>
      AXES.find((each) => vp.shape[each] === volume.shape[axis as 'x']),
    );
    const example = new Set(order).size === order.length ? `, "${order.join('')}"` : '';
    (isPlaced ? notes.warnings : notes.problems).push(
      `${name} has the shape of vp with its axes swapped. Give it the "order" that matches${example}.`,
    );
    return described;
  }
  if (isPlaced) return described;
  notes.assumptions.push(`${name} has the shape of vp, and is taken to lie on the same nodes.`);
  const [spacing, origin] = [
    { ...vp.spacing, ...volume.spacing },
    { ...vp.origin, ...volume.origin },
  ];
  return { ...described, volume: { ...volume, spacing, origin } };
}

function correlation(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const used = Array.from({ length: a.length }, (_, i) => i).filter((i) => Number.isFinite(a[i] + b[i]));
  const [p, q] = [a, b].map((values) => {
    const mean = used.reduce((sum, i) => sum + values[i], 0) / used.length;
    return used.map((i) => values[i] - mean);
  });
  const dot = (u: number[], v: number[]): number => u.reduce((sum, value, i) => sum + value * v[i], 0);
  return dot(p, q) / Math.sqrt(dot(p, p) * dot(q, q)) || 0;
}

/** The samples of a property as they would be if its file had been read in each of the other ways. */
function* otherReadings({ shape, values }: Thumbnail, whole: PerAxis<number>): Generator<[string, ArrayLike<number>]> {
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  for (const [a, b] of [
    ['x', 'z'],
    ['y', 'z'],
    ['x', 'y'],
  ] as const) {
    if (whole[a] !== whole[b] || shape[a] === 1) continue;
    const swapped = gather(values, 0, { ...strides, [a]: strides[b], [b]: strides[a] }, shape);
    yield [`with ${a} and ${b} swapped. Check its "order"`, swapped];
  }
  const flipped = gather(values, (shape.z - 1) * strides.z, { ...strides, z: -strides.z }, shape);
  yield ['upside down. Check its "vertical"', flipped];
}

function patternWarning(name: string, quantity: Quantity, own: Footprint, vp: Footprint): string | undefined {
  const [mine, theirs] = [own.sample, vp.sample];
  if (!mine || !theirs || !isSame(own.lattice.shape, vp.lattice.shape)) return undefined;
  // What rises with depth rises with vp too. Any other property may as well fall with it.
  const likeness = (values: ArrayLike<number>): number => {
    const signed = correlation(values, theirs.values);
    return TRAITS[quantity].profile ? signed : Math.abs(signed);
  };
  const asRead = likeness(mine.values);
  const better = [...otherReadings(mine, own.lattice.shape)].find(
    ([, values]) => likeness(values) > Math.max(0.8, asRead + 0.3),
  );
  return better && `${name} follows the pattern of vp far better ${better[0]}.`;
}

function nodesWarning(name: string, { lattice: own }: Footprint, { lattice: vp }: Footprint): string | undefined {
  if (!isSame(own.shape, vp.shape)) return undefined;
  const ends = ({ origin, spacing, shape }: Lattice, axis: keyof PerAxis<number>): number[] => [
    origin[axis],
    origin[axis] + (shape[axis] - 1) * spacing[axis],
  ];
  const axis = AXES.find(
    (each) =>
      vp.shape[each] > 1 &&
      ends(own, each).some((end, i) => Math.abs(end - ends(vp, each)[i]) > 0.75 * vp.spacing[each]),
  );
  if (!axis) return undefined;
  const [mine, theirs] = [own, vp].map((lattice) => ends(lattice, axis).map(brief).join(' to '));
  return `${name} has the shape of vp but another extent: its ${axis} runs from ${mine} m, and that of vp from ${theirs} m. Check its "spacing" and "origin".`;
}

/** Map coordinates move no model, so two files that start at different places on the map are laid over each other. */
function mapWarning(name: string, own: Footprint, vp: Footprint): string | undefined {
  const [mine, theirs] = [own.map, vp.map];
  if (!mine || !theirs || mine.geographic || theirs.geographic) return undefined;
  const { origin, spacing, shape } = own.lattice;
  const corners = [0, 1].map((end) => [
    origin.x + end * (shape.x - 1) * spacing.x,
    origin.y + end * (shape.y - 1) * spacing.y,
  ]);
  const [first, last] = corners.map(([x, y]) => fromMap(theirs, ...toMap(mine, x, y)));
  const misses = [first, last].map(({ x, y }, end) => Math.hypot(x - corners[end][0], y - corners[end][1]));
  if (!misses.some((miss) => miss > 0.75 * spacing.x)) return undefined;
  const isShifted =
    Math.hypot(last.x - first.x - corners[1][0] + origin.x, last.y - first.y - corners[1][1] + origin.y) < spacing.x;
  const place = (value: number): string => brief(Math.round(100 * value) / 100);
  const remedy = isShifted
    ? `Give it "origin": {"x": ${place(first.x)}${shape.y > 1 ? `, "y": ${place(first.y)}` : ''}} to put it there`
    : 'Its lines run another way, so resample it onto those of vp';
  return `By their map coordinates, ${name} lies up to ${place(Math.max(...misses))} m from where it is laid over vp, and does not cover the same ground. ${remedy}.`;
}

export function checkAgreement(
  { name, layout, notes }: Described,
  quantity: Quantity,
  own: Footprint,
  vp: Footprint,
): void {
  if (layout.checkLayout === false) return;
  const found = [
    patternWarning(name, quantity, own, vp),
    layout.origin === undefined ? nodesWarning(name, own, vp) : undefined,
    mapWarning(name, own, vp),
  ];
  notes.warnings.push(...found.filter((warning) => warning !== undefined));
}
