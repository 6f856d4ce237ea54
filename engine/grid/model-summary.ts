import { type PerAxis, perAxis } from '../axes.ts';
import type { FloatArray } from '../compute/precision.ts';
import { InputError } from '../errors.ts';
import { type CellMesh, cellMesh, describeCell, readCells, slabs } from './cells.ts';
import type { Domain, Face } from './geometry.ts';
import type { EarthModel, Property } from './property.ts';
import { type AnisotropySummary, surveyAnisotropy } from './thomsen.ts';

/** What choosing a grid needs to know of the model inside the domain. Velocities are in m/s. */
export interface ModelSummary {
  slowest: number;
  fastest: number;
  fastestAt: Record<Face, number>;
  /** The highest density over the lowest; 1 where it is constant. */
  densityRatio: number;
  lossy: boolean;
  varies: PerAxis<boolean>;
  /** How many layers a column of the model has. This and `calm` are absent from summaries of format version 1. */
  layers?: number;
  /** How far the top and the bottom lie from the nearest strong contrast, in metres. */
  calm?: Calm;
  /** Where epsilon or delta is anywhere other than 0. The velocities above are then those of any direction. */
  anisotropy?: AnisotropySummary;
}

type Calm = Record<'top' | 'bottom', number>;

/** A change of a layer's extremes by this share, from one layer to the next, is a strong contrast. */
const STRONG_CONTRAST = 0.08;

interface Range {
  calm: Calm;
  least: number;
  most: number;
  mostAt: Record<Face, number>;
}

function badValue(name: string, value: number, property: Property, mesh: CellMesh, cell: PerAxis<number>): InputError {
  const where = describeCell(property, mesh, cell);
  const remedy = Number.isNaN(value)
    ? 'It has no data there, as where traces or cells are missing. Add "fill": "nearest"'
    : `If that is a null marker for cells without data, give "noData": ${value} and "fill": "nearest". Otherwise correct the model`;
  return new InputError(
    `model.${name} is ${value}${where}, but must be positive and finite. ${remedy}, or crop the domain to leave that part out.`,
  );
}

/** Both are NaN if a value is. Every sample of a model passes here, so it makes two comparisons and no more. */
function extremesOf(values: FloatArray, from: number, to: number): [least: number, most: number] {
  let least = Infinity;
  let most = 0;
  for (let i = from; i < to; i++) {
    const value = values[i];
    if (value < least) least = value;
    if (value <= most) continue;
    if (Number.isNaN(value)) return [value, value];
    most = value;
  }
  return [least, most];
}

async function rangeOf(name: keyof EarthModel, property: Property, domain: Domain): Promise<Range> {
  const mesh = cellMesh([property], domain);
  const mostAt = { xMin: 0, xMax: 0, yMin: 0, yMax: 0, top: 0, bottom: 0 };
  // An infinite Q is a lossless rock.
  const ceiling = name === 'q' ? Infinity : Number.MAX_VALUE;
  const [leastIn, mostIn] = [new Float64Array(mesh.shape.z).fill(Infinity), new Float64Array(mesh.shape.z)];
  for (const box of slabs(mesh)) {
    const values = await readCells(property, mesh, box);
    const { start, shape } = box;
    for (let row = 0; row < shape.y * shape.z; row++) {
      const [y, z] = [start.y + (row % shape.y), start.z + Math.floor(row / shape.y)];
      const first = row * shape.x;
      const [least, rowMost] = extremesOf(values, first, first + shape.x);
      if (!(least > 0 && rowMost <= ceiling)) {
        const x = values.subarray(first).findIndex((value) => !(value > 0 && value <= ceiling));
        throw badValue(name, values[first + x], property, mesh, { x: start.x + x, y, z });
      }
      leastIn[z] = Math.min(leastIn[z], least);
      mostIn[z] = Math.max(mostIn[z], rowMost);
      if (start.x === 0) mostAt.xMin = Math.max(mostAt.xMin, values[first]);
      if (start.x + shape.x === mesh.shape.x) mostAt.xMax = Math.max(mostAt.xMax, values[first + shape.x - 1]);
      if (y === 0) mostAt.yMin = Math.max(mostAt.yMin, rowMost);
      if (y === mesh.shape.y - 1) mostAt.yMax = Math.max(mostAt.yMax, rowMost);
      if (z === 0) mostAt.top = Math.max(mostAt.top, rowMost);
      if (z === mesh.shape.z - 1) mostAt.bottom = Math.max(mostAt.bottom, rowMost);
    }
  }
  const strong = mesh.interfaces.z.filter((_, z) =>
    [leastIn, mostIn].some((extremes) => Math.abs(extremes[z + 1] / extremes[z] - 1) > STRONG_CONTRAST),
  );
  const [top, bottom] = domain.z;
  return {
    least: leastIn.reduce((a, b) => Math.min(a, b)),
    most: mostIn.reduce((a, b) => Math.max(a, b)),
    mostAt,
    calm: { top: (strong[0] ?? Infinity) - top, bottom: bottom - (strong.at(-1) ?? -Infinity) },
  };
}

export function propertiesOf({ vp, density, q, epsilon, delta }: EarthModel): Property[] {
  return [vp, density, q, epsilon, delta].filter((property) => property !== undefined);
}

/** Reads the model once, and refuses values that are not physical. */
export async function summariseModel(model: EarthModel, domain: Domain): Promise<ModelSummary> {
  const vp = await rangeOf('vp', model.vp, domain);
  const density = model.density && (await rangeOf('density', model.density, domain));
  if (model.q) await rangeOf('q', model.q, domain);
  const { shape } = cellMesh(propertiesOf(model), domain);
  const calm = (face: keyof Calm): number => Math.min(vp.calm[face], density?.calm[face] ?? Infinity, Number.MAX_VALUE);
  return {
    slowest: vp.least,
    fastest: vp.most,
    fastestAt: vp.mostAt,
    densityRatio: density ? density.most / density.least : 1,
    lossy: model.q !== undefined,
    varies: perAxis((axis) => shape[axis] > 1),
    layers: shape.z,
    calm: { top: calm('top'), bottom: calm('bottom') },
    ...(await surveyAnisotropy(model, domain)),
  };
}
