// Numbers in a job are SI. These are the sizes that only another unit explains.
import { AXES } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import { brief, whole } from '../../../models/common/notes.ts';
import { QUANTITY_NAMES, type Quantity, TRAITS } from '../../../models/common/quantities.ts';
import { siUnit } from '../../../models/common/units.ts';
import type { ModelSpec } from '../schema/model.ts';

/** Far more wavelengths along a side than any job that could be solved. */
const MOST_WAVELENGTHS = 1000;
/** In metres: no survey's length in kilometres is a larger number. */
const LONGEST_SURVEY = 500;

type Slip = (typeof TRAITS)[Quantity]['slips'][number];

const slipOf = (quantity: Quantity, value: number): Slip | undefined =>
  TRAITS[quantity].slips.find(({ under = -Infinity, over = Infinity }) => value < under || value > over);

function typedValues(spec: ModelSpec, quantity: Quantity, recordsMotion: boolean): [key: string, value: number][] {
  const inWater: Partial<Record<Quantity, number>> = spec.bathymetry?.water ?? {};
  const [own, water] = [spec[quantity], inWater[quantity]];
  const isHarmless = TRAITS[quantity].relative && !spec.bathymetry && !recordsMotion;
  const typed: [string, number][] = water === undefined ? [] : [[`model.bathymetry.water.${quantity}`, water]];
  if (typeof own === 'number') return isHarmless ? typed : [[`model.${quantity}`, own], ...typed];
  if (!own || !('layers' in own)) return typed;
  // Air, at 1.2 kg/m3, looks like a slip, but lies on top of something.
  const layers =
    TRAITS[quantity].relative && own.layers.length > 1 && Math.abs(own.layers[0].value - 1.2) < 0.1
      ? own.layers.slice(1)
      : own.layers;
  return [...layers.map(({ value }): [string, number] => [`A layer of model.${quantity}`, value]), ...typed];
}

/** Particle velocity, unlike pressure, depends on the size of a uniform density. */
export function valueSlips(spec: ModelSpec, recordsMotion = false): string[] {
  return QUANTITY_NAMES.flatMap((quantity) => {
    const [key, value] = typedValues(spec, quantity, recordsMotion).find(([, each]) => slipOf(quantity, each)) ?? [];
    if (value === undefined) return [];
    const { name } = siUnit(quantity);
    return [`${key} is ${value}${name === '1' ? '' : `, and is read as ${name}`}. ${slipOf(quantity, value)?.remedy}.`];
  });
}

function spreadOf(points: readonly Point[]): number {
  const reach = (point: Point): number => Math.hypot(...AXES.map((axis) => point[axis] - points[0][axis]));
  return points.reduce((most, point) => Math.max(most, reach(point)), 0);
}

/** Holds the domain and the points against the shortest wavelength. A job that is wholly in km and km/s passes. */
export function scaleSlips(
  domain: Domain,
  slowest: number,
  frequencies: readonly number[],
  points: Record<string, readonly Point[]>,
): string[] {
  const highest = frequencies.reduce((a, b) => Math.max(a, b));
  const size = Math.max(...AXES.map((axis) => (domain[axis] ? domain[axis][1] - domain[axis][0] : 0)));
  const wavelength = slowest / highest;
  const slip = slipOf('vp', slowest);
  if (slip?.under && size > MOST_WAVELENGTHS * wavelength) {
    throw new InputError(
      `model.vp is as low as ${brief(slowest)} m/s, which makes the domain ${whole(Math.round(size / wavelength))} wavelengths long. ${slip.remedy}.`,
    );
  }
  const against = `against a shortest wavelength of ${brief(wavelength)} m`;
  if (size < LONGEST_SURVEY && size < wavelength / 4)
    return [
      `The domain is only ${brief(size)} m long, ${against}. Lengths are metres: if the spacing or the positions are in km, multiply them by 1000.`,
    ];
  return Object.entries(points).flatMap(([role, list]) => {
    const spread = spreadOf(list);
    const isHuddled = list.length > 2 && spread > 0 && spread < Math.min(size / 500, wavelength / 10);
    return isHuddled
      ? [
          `The ${role} all lie within ${brief(spread)} m of the first, ${against}. Positions are metres: convert them if they are in km or degrees.`,
        ]
      : [];
  });
}
