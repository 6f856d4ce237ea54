import type { FloatArray } from '../../../engine/compute/precision.ts';
import type { SampleType } from '../../common/layout.ts';
import { brief } from '../../common/notes.ts';
import { type Quantity, TRAITS } from '../../common/quantities.ts';
import { fittingUnits, unitNamed } from '../../common/units.ts';
import type { InputFile } from '../../io/input-file.ts';
import { decode, viewOf } from '../../io/samples.ts';
import { Statistics } from '../../volume/statistics.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import type { Structure } from './structure.ts';

type FloatType = 'ibm32' | 'float32';

/** Some of a file's samples, read as one of the two kinds of float. */
interface Reading {
  range: Statistics;
  /** Second differences against first ones, summed over the traces. A misreading bends and tears a waveform. */
  roughness: number;
}

interface Evidence extends Record<FloatType, Reading> {
  /** The share of the words that are not normalised as IBM floats: none of true ones, and about 8% of IEEE ones. */
  unnormalised: number;
  distinct: number;
}

const NAMES: Record<FloatType, string> = { ibm32: 'IBM', float32: 'IEEE' };
/** So many IEEE floats of a waveform are all normalised as IBM ones once in 10^7 times. */
const CONCLUSIVE_WORDS = 200;
/** In metres. No soil is slower than 700 m/s all the way down to this. */
const DEEPEST_SOIL = 200;

const within = ({ min, max }: Statistics, low: number, high: number): boolean => min >= low && max <= high;
const isModel = (range: Statistics): boolean => within(range, 300, 30_000) || within(range, 0.9, 14);

function roughnessOf(values: FloatArray): number {
  let [bends, sizes] = [0, 0];
  for (let i = 2; i < values.length; i++) {
    bends += Math.abs(values[i] - 2 * values[i - 1] + values[i - 2]);
    sizes += Math.abs(values[i] - values[i - 1]);
  }
  return bends / sizes || 0;
}

function gatherEvidence(file: InputFile, structure: Structure): Evidence {
  const { byteOrder } = structure.encoding;
  const reading = (): Reading => ({ range: new Statistics(), roughness: 0 });
  const readings = { ibm32: reading(), float32: reading() };
  const words = new Set<number>();
  let unnormalised = 0;
  for (const index of evenPicks(structure.count, 48)) {
    const length = Math.min(structure.lengths?.[index] ?? structure.samples, 2 ** 16);
    const bytes = file.read(structure.traceOffset(index) + structure.headerBytes, 4 * length);
    for (const type of ['ibm32', 'float32'] as const) {
      const values = decode(bytes, { type, byteOrder });
      readings[type].range.add(values.filter((value) => value !== 0));
      readings[type].roughness += roughnessOf(values);
    }
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length; at += 4) {
      const word = view.getInt32(at, byteOrder === 'little');
      if ((word & 0x7fffffff) !== 0 && (word & 0xf00000) === 0) unnormalised++;
      if (words.size < CONCLUSIVE_WORDS) words.add(word);
    }
  }
  return { ...readings, unnormalised: unnormalised / readings.float32.range.count, distinct: words.size };
}

/** What the job says of a file that is a model. */
export interface ModelUse {
  quantity: Quantity;
  units?: string;
}

function fitsUnit({ quantity, units }: ModelUse, { min, max }: Statistics): boolean {
  const fitting = min > 0 ? fittingUnits(quantity, [min, max]) : [];
  return fitting.some((unit) => units === undefined || unit === unitNamed(quantity, units));
}

function isReallyIeee({ ibm32: ibm, float32: ieee, unnormalised }: Evidence, use?: ModelUse): boolean {
  if (isModel(ieee.range) && !isModel(ibm.range) && (unnormalised > 0 || ibm.range.max > 30_000)) return true;
  // What is no model in either reading is shown as labelled.
  if (use && !fitsUnit(use, ieee.range)) return false;
  return unnormalised > 0.01 && unnormalised < 0.3 && ieee.range.missing === 0 && ieee.roughness < 0.85 * ibm.roughness;
}

function isReallyIbm(evidence: Evidence, { interval, samples }: Structure, use?: ModelUse): boolean {
  const { ibm32: ibm, float32: ieee, unnormalised, distinct } = evidence;
  if (unnormalised > 0) return false;
  if (!use)
    return ieee.range.min < 0 && ieee.range.max > 0 && distinct >= CONCLUSIVE_WORDS && ibm.roughness < ieee.roughness;
  if (!TRAITS[use.quantity].profile || !fitsUnit(use, ibm.range)) return false;
  // Read as IEEE floats, IBM ones from 1 to 9 lie between 9 and 17, and those from 1000 to 9000 between 190 and 660.
  const isDeep = (interval / 1000) * samples > DEEPEST_SOIL;
  return within(ieee.range, 8, 17) || !fitsUnit(use, ieee.range) || (isDeep && within(ieee.range, 190, 700));
}

/** The float format that the samples really have. Many programs write one kind and leave the code of the other. */
export function trueSampleType(file: InputFile, structure: Structure, warnings: string[], use?: ModelUse): SampleType {
  const { type } = structure.encoding;
  if (type !== 'ibm32' && type !== 'float32') return type;
  const evidence = gatherEvidence(file, structure);
  const [ibm, ieee] = [evidence.ibm32.range, evidence.float32.range];
  if (ibm.count === 0 || ieee.count === 0) return type;
  const range = ({ min, max }: Statistics): string => `${brief(min)} to ${brief(max)}`;
  const readings = `as IBM floats its samples run from ${range(ibm)}, and as IEEE floats from ${range(ieee)}`;
  const other = type === 'ibm32' ? 'float32' : 'ibm32';

  if (type === 'ibm32' ? isReallyIeee(evidence, use) : isReallyIbm(evidence, structure, use)) {
    warnings.push(
      `${file.name} is labelled ${NAMES[type]} but is read as ${NAMES[other]}, which is a guess: ${readings}. "dtype": "${type}" overrules it.`,
    );
    return other;
  }
  const mayBeOther =
    type === 'ibm32'
      ? within(ieee, 1.3, 9) && !isModel(ibm)
      : evidence.unnormalised === 0 && within(ieee, 200, 700) && within(ibm, 1400, 9000);
  if (mayBeOther) {
    warnings.push(
      `${file.name} is read as ${NAMES[type]} floats, as labelled, but ${readings}. If it holds the other, give "dtype": "${other}".`,
    );
  } else if (type === 'ibm32' && evidence.unnormalised > 0) {
    warnings.push(
      `${file.name} has unnormalised IBM floats, which are read exactly. If it really holds IEEE floats, give "dtype": "float32".`,
    );
  }
  return type;
}
