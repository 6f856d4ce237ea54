/** What Thomsen's parameters make of a model's velocities, and which values of them can be solved. */

import type { PerAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import { InputError } from '../errors.ts';
import { type CellMesh, cellMesh, describeCell, readCells, slabs } from './cells.ts';
import type { Domain, Face } from './geometry.ts';
import type { EarthModel, IndexBox, Property } from './property.ts';

export interface AnisotropySummary {
  /** The greatest 2 (epsilon - delta) vp^2, in m2/s2, or 0, and where it lies, in words. */
  anellipticity: number;
  place: string;
  /** The same for delta - epsilon. */
  reversed: number;
  /** The greatest 2 (epsilon - delta) vp / sqrt(1 + 2 epsilon), in m/s: twice the speed of the spurious shear wave. */
  shearSpeed: number;
}

interface Survey {
  slowest: number;
  fastest: number;
  fastestAt: Record<Face, number>;
  anisotropy: AnisotropySummary;
}

/** Beyond these, the filter's overshoot could leave 1 + 2 delta negative. Measured rocks lie well inside them. */
const LIMITS = { least: -0.35, most: 0.8 };
/** Of eta = (epsilon - delta) / (1 + 2 delta). Beyond them, three exact directions no longer hold the others. */
const ETA = { least: -0.25, most: 0.6 };

export type Thomsen = [epsilon: FloatArray | undefined, delta: FloatArray | undefined];

export const readThomsen = async ({ epsilon, delta }: EarthModel, mesh: CellMesh, box: IndexBox): Promise<Thomsen> => [
  epsilon && (await readCells(epsilon, mesh, box)),
  delta && (await readCells(delta, mesh, box)),
];

/** The square of the phase velocity over vp's, in the oblique direction where it is near an extreme, if there is one. */
function obliqueSquare(epsilon: number, delta: number): number {
  const sine2 = delta / (2 * (delta - epsilon));
  if (!(sine2 > 0 && sine2 < 1)) return 1;
  const sum = 1 + 2 * epsilon * sine2;
  return (sum + Math.sqrt(sum * sum - 8 * (epsilon - delta) * sine2 * (1 - sine2))) / 2;
}

const isWithin = (value: number, { least, most }: typeof LIMITS): boolean => value >= least && value <= most;
const shown = (value: number): number => Number(value.toPrecision(4));

/** With as many digits as it takes to name the same stored value, which "noData" must. */
function inFull(value: number): number {
  const roundings = [4, 5, 6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return roundings.find((each) => each === value || Math.fround(each) === value) ?? value;
}

function refusal(
  values: Record<'epsilon' | 'delta', number>,
  place: (name?: 'epsilon' | 'delta') => string,
): InputError {
  const name = (['epsilon', 'delta'] as const).find((each) => !isWithin(values[each], LIMITS));
  if (!name) {
    const { epsilon, delta } = values;
    return new InputError(
      `model.epsilon is ${shown(epsilon)} and model.delta is ${shown(delta)}${place()}, so (epsilon - delta) / (1 + 2 delta) is ` +
        `${shown((epsilon - delta) / (1 + 2 * delta))}. The scheme holds from ${ETA.least} to ${ETA.most}. Check that the two are not swapped, or crop the domain to leave that part out.`,
    );
  }
  const value = values[name];
  const cause =
    value <= -0.5
      ? `no rock has 1 + 2 ${name} of 0 or less`
      : `the scheme holds from ${LIMITS.least} to ${LIMITS.most}`;
  const remedy = Number.isNaN(value)
    ? 'It has no data there. Add "fill": "nearest"'
    : `If it is in percent, divide it by 100, or give a file "units": "%". If it marks cells without data, give "noData": ${inFull(value)} and "fill": "nearest". Otherwise correct the model`;
  return new InputError(
    `model.${name} is ${shown(value)}${place(name)}, but ${cause}. ${remedy}, or crop the domain to leave that part out.`,
  );
}

/** Reads the model once more, and refuses what cannot be solved. Undefined where the rock is isotropic. */
export async function surveyAnisotropy(model: EarthModel, domain: Domain): Promise<Survey | undefined> {
  const given = [model.epsilon, model.delta].filter((property) => property !== undefined);
  if (given.length === 0) return undefined;
  const mesh = cellMesh([model.vp, ...given], domain);
  const cells = ({ interfaces: { x, y, z } }: Property): number => (x.length + 1) * (y.length + 1) * (z.length + 1);
  const finest = [...given, model.vp].reduce((a, b) => (cells(b) > cells(a) ? b : a));
  const fastestAt = { xMin: 0, xMax: 0, yMin: 0, yMax: 0, top: 0, bottom: 0 };
  let [slowest, fastest, anellipticity, reversed, shearSpeed, isAnisotropic] = [Infinity, 0, 0, 0, 0, false];
  let strongest: PerAxis<number> = { x: 0, y: 0, z: 0 };
  for (const box of slabs(mesh)) {
    const [vp, [epsilons, deltas]] = [await readCells(model.vp, mesh, box), await readThomsen(model, mesh, box)];
    const { start, shape } = box;
    for (let row = 0, i = 0; row < shape.y * shape.z; row++) {
      const [y, z] = [start.y + (row % shape.y), start.z + Math.floor(row / shape.y)];
      let rowMost = 0;
      for (let x = start.x; x < start.x + shape.x; x++, i++) {
        const epsilon = epsilons ? epsilons[i] : 0;
        const delta = deltas ? deltas[i] : 0;
        if (
          !(isWithin(epsilon, LIMITS) && isWithin(delta, LIMITS) && isWithin((epsilon - delta) / (1 + 2 * delta), ETA))
        )
          throw refusal({ epsilon, delta }, (name) => describeCell((name && model[name]) ?? finest, mesh, { x, y, z }));
        isAnisotropic ||= epsilon !== 0 || delta !== 0;
        const oblique = obliqueSquare(epsilon, delta);
        const most = vp[i] * Math.sqrt(Math.max(1, 1 + 2 * epsilon, oblique));
        slowest = Math.min(slowest, vp[i] * Math.sqrt(Math.min(1, 1 + 2 * epsilon, oblique)));
        rowMost = Math.max(rowMost, most);
        if (x === 0) fastestAt.xMin = Math.max(fastestAt.xMin, most);
        if (x === mesh.shape.x - 1) fastestAt.xMax = Math.max(fastestAt.xMax, most);
        const gap = 2 * (epsilon - delta) * vp[i];
        reversed = Math.max(reversed, -gap * vp[i]);
        shearSpeed = Math.max(shearSpeed, gap / Math.sqrt(1 + 2 * epsilon));
        if (gap * vp[i] > anellipticity) [anellipticity, strongest] = [gap * vp[i], { x, y, z }];
      }
      fastest = Math.max(fastest, rowMost);
      if (y === 0) fastestAt.yMin = Math.max(fastestAt.yMin, rowMost);
      if (y === mesh.shape.y - 1) fastestAt.yMax = Math.max(fastestAt.yMax, rowMost);
      if (z === 0) fastestAt.top = Math.max(fastestAt.top, rowMost);
      if (z === mesh.shape.z - 1) fastestAt.bottom = Math.max(fastestAt.bottom, rowMost);
    }
  }
  const anisotropy = { anellipticity, reversed, place: describeCell(finest, mesh, strongest), shearSpeed };
  return isAnisotropic ? { slowest, fastest, fastestAt, anisotropy } : undefined;
}
