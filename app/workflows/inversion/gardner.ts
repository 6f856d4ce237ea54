// Density from velocity by the rule of Gardner, Gardner and Gregory (1974). Water does not follow it.
import type { PerAxis } from '../../../engine/axes.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { EarthModel, IndexBox } from '../../../engine/grid/property.ts';
import { cellMeans } from '../../../engine/inversion/samples.ts';
import { FASTEST_WATER } from '../../../models/bathymetry.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { belowWater } from './samples.ts';

const GARDNER = { factor: 310, exponent: 0.25 };
const WATER_DENSITY = 1000;

/** The density of each sample of vp, and its derivative by that sample. */
export type Tie = (vp: FloatArray) => { density: Float64Array; slope: Float64Array };

function ruleOf({ inversion }: OpenJob['job']): typeof GARDNER | undefined {
  const given = inversion?.gardner;
  if (!given) return undefined;
  const { factor = GARDNER.factor, exponent = GARDNER.exponent } = given === true ? {} : given;
  return { factor, exponent };
}

/** The job's model with the density that the rule will give it, near enough for an estimate of the error. */
export function tiedModel({ job, model }: OpenJob): EarthModel | undefined {
  const rule = ruleOf(job);
  if (!rule) return undefined;
  const densityOf = (vp: number): number => (vp > FASTEST_WATER ? rule.factor * vp ** rule.exponent : WATER_DENSITY);
  const { interfaces, slabAxis } = model.vp;
  const read = async (box: IndexBox): Promise<FloatArray> => (await model.vp.read(box)).map(densityOf);
  return { ...model, density: { interfaces, slabAxis, read } };
}

/** The water is that of `first`, whatever vp becomes, so that the tie is smooth. It keeps the job's density. */
export async function tieOf(
  { job, model, domain }: OpenJob,
  interfaces: PerAxis<Float64Array>,
  first: FloatArray,
): Promise<Tie | undefined> {
  const rule = ruleOf(job);
  if (!rule) return undefined;
  const { factor, exponent } = rule;
  const isRock = belowWater(first, (interfaces.x.length + 1) * (interfaces.y.length + 1), FASTEST_WATER);
  const own = model.density && (await cellMeans(model.density, interfaces, domain));
  return (vp) => {
    const density = new Float64Array(vp.length).map((_, i) =>
      isRock[i] ? factor * vp[i] ** exponent : own?.[i] || WATER_DENSITY,
    );
    return { density, slope: density.map((value, i) => (isRock[i] ? (exponent * value) / vp[i] : 0)) };
  };
}
