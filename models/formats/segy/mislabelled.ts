import type { SampleType } from '../../common/layout.ts';
import { brief } from '../../common/notes.ts';
import type { InputFile } from '../../io/input-file.ts';
import { decode, viewOf } from '../../io/samples.ts';
import { Statistics } from '../../volume/statistics.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import type { Structure } from './structure.ts';

const within = ({ min, max }: Statistics, low: number, high: number): boolean => min >= low && max <= high;
const isModel = (range: Statistics): boolean => within(range, 300, 30_000) || within(range, 0.9, 14);

/** The float format that the samples really have. Many programs write IEEE floats and leave the code for IBM's. */
export function trueSampleType(file: InputFile, structure: Structure, warnings: string[]): SampleType {
  const { type, byteOrder } = structure.encoding;
  if (type !== 'ibm32' && type !== 'float32') return type;
  const [ibm, ieee] = [new Statistics(), new Statistics()];
  let unnormalised = 0;
  for (const index of evenPicks(structure.count, 48)) {
    const bytes = file.read(
      structure.traceOffset(index) + structure.headerBytes,
      4 * Math.min(structure.lengths?.[index] ?? structure.samples, 2 ** 16),
    );
    ibm.add(decode(bytes, { type: 'ibm32', byteOrder }).filter((value) => value !== 0));
    ieee.add(decode(bytes, { type: 'float32', byteOrder }).filter((value) => value !== 0));
    const view = viewOf(bytes);
    for (let at = 0; at < bytes.length; at += 4) {
      const word = view.getInt32(at, byteOrder === 'little');
      if ((word & 0x7fffffff) !== 0 && (word & 0xf00000) === 0) unnormalised++;
    }
  }
  if (ibm.count === 0 || ieee.count === 0) return type;
  const range = ({ min, max }: Statistics): string => `${brief(min)} to ${brief(max)}`;
  const readings = `as IBM floats its samples run from ${range(ibm)}, and as IEEE floats from ${range(ieee)}`;

  if (type === 'float32') {
    if (unnormalised === 0 && within(ieee, 200, 700) && within(ibm, 1400, 9000)) {
      warnings.push(
        `${file.name} is read as IEEE floats, as labelled, but ${readings}. If the first is right, give "dtype": "ibm32".`,
      );
    }
    return type;
  }
  if (isModel(ieee) && !isModel(ibm) && (unnormalised > 0 || ibm.max > 30_000)) {
    warnings.push(
      `${file.name} is labelled IBM but is read as IEEE, which is a guess: ${readings}. "dtype": "ibm32" overrules it.`,
    );
    return 'float32';
  }
  if (within(ieee, 1.3, 9) && !isModel(ibm)) {
    warnings.push(
      `${file.name} is read as IBM floats, as labelled, but ${readings}. If the second is right, give "dtype": "float32".`,
    );
  } else if (unnormalised > 0) {
    warnings.push(
      `${file.name} has unnormalised IBM floats, which are read exactly. If it really holds IEEE floats, give "dtype": "float32".`,
    );
  }
  return type;
}
