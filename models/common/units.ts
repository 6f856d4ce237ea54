import type { FloatArray } from '../../engine/compute/precision.ts';
import { InputError } from '../../engine/errors.ts';
import { brief, type Notes, quoted } from './notes.ts';
import { FOOT, type Quantity, TRAITS, type Unit } from './quantities.ts';

export const unitNames = (quantity: Quantity): string[] => TRAITS[quantity].units.map((unit) => unit.name);

export const siUnit = (quantity: Quantity): Unit => TRAITS[quantity].units[0];

function canonical(text: string): string {
  const spelled = text
    .normalize('NFKC')
    .toLowerCase()
    .trim()
    .replace(/kilomet(er|re)s?/, 'km')
    .replace(/centimet(er|re)s?/, 'cm')
    .replace(/millimet(er|re)s?/, 'mm')
    .replace(/met(er|re)s?/, 'm')
    .replace(/feet|foot/, 'ft')
    .replace(/millisec(ond)?s?/, 'ms')
    .replace(/microsec(ond)?s?/, 'us')
    .replace(/sec(ond)?s?/, 's')
    .replace(/[\s._]per[\s._]/, '/')
    .replace(/\^|\*\*/g, '')
    .replace(/[\s.*]([a-z]+)[-−](\d)$/, (_, unit, power) => `/${unit}${power === '1' ? '' : power}`)
    .replace(/\s/g, '')
    .replace('μ', 'u');
  const aliases: Record<string, string> = {
    'g/cc': 'g/cm3',
    gcc: 'g/cm3',
    gcm3: 'g/cm3',
    kgm3: 'kg/m3',
    mps: 'm/s',
    kms: 'km/s',
    kmps: 'km/s',
    fps: 'ft/s',
    'f/s': 'ft/s',
    't/m3': 'g/cm3',
    '(s/km)2': 's2/km2',
    '(s/m)2': 's2/m2',
    q: '1',
    percent: '%',
    none: '1',
    dimensionless: '1',
  };
  return Object.hasOwn(aliases, spelled) ? aliases[spelled] : spelled;
}

export const unitNamed = (quantity: Quantity, text: string): Unit | undefined =>
  TRAITS[quantity].units.find((unit) => unit.name === canonical(text));

const LENGTHS = new Map([
  ['m', 1],
  ['km', 1000],
  ['ft', FOOT],
  ['kft', 1000 * FOOT],
  ['cm', 0.01],
  ['mm', 0.001],
  ['mi', 5280 * FOOT],
  ['mile', 5280 * FOOT],
  ['miles', 5280 * FOOT],
]);
const SURVEY_FOOT = 1200 / 3937;
/** As in "m below sea level" and "ft TVDSS". */
const DATUM = /[\s_]+((below|above|from)\b.*|[ab]?msl|[ab]\.?s\.?l\.?|tvd(ss)?|ss|subsea)$/i;

/** Metres in a unit of length, if that is what the text names. */
export function metresIn(text: string): number | undefined {
  const name = canonical(text.replace(DATUM, '')).replace(/[_.()-]|int(ernationa)?l/g, '');
  return /^((us)?(survey)?ft(us)?|sft)$/.test(name) && name !== 'ft' ? SURVEY_FOOT : LENGTHS.get(name);
}

const DURATIONS = new Map([
  ['s', 1],
  ['ms', 1e-3],
  ['us', 1e-6],
  ['ns', 1e-9],
]);

/** Seconds in a unit of time, if that is what the text names. */
export const secondsIn = (text: string): number | undefined =>
  DURATIONS.get(canonical(text.replace(/\W*twtt?\W*/i, '')));

/** The range of the positive values without its far ends, which a few markers or spikes would otherwise decide. */
function typicalRange(samples: FloatArray): [number, number] | undefined {
  const sorted = samples.filter((value) => value > 0 && value < 1e20).sort();
  const trim = Math.floor(sorted.length / 500);
  return sorted.length > 0 ? [sorted[trim], sorted[sorted.length - 1 - trim]] : undefined;
}

function fits(unit: Unit, range: [number, number], test = unit.plausible): boolean {
  const ends = range.map((value) => unit.factor * value ** unit.power);
  return test?.(Math.min(...ends), Math.max(...ends)) ?? false;
}

/** The units in which values of this range are those of an earth model. */
export const fittingUnits = (quantity: Quantity, range: [number, number]): Unit[] =>
  TRAITS[quantity].units.filter((unit) => fits(unit, range));

export interface UnitEvidence {
  name: string;
  quantity: Quantity;
  /** What the user says, which always holds. */
  given?: string;
  /** What the file says, which holds unless the values contradict it. */
  declared?: string;
  samples: FloatArray;
}

export function chooseUnit({ name, quantity, given, declared, samples }: UnitEvidence, notes: Notes): Unit {
  const range = typicalRange(samples);
  const fitting = range ? fittingUnits(quantity, range) : [];
  const values = range ? `values of about ${brief(range[0])} to ${brief(range[1])}` : 'values';
  const choices = (units: readonly Unit[]): string => units.map((unit) => `"${unit.name}"`).join(' or ');

  if (given !== undefined) {
    const unit = unitNamed(quantity, given);
    if (!unit)
      throw new InputError(
        `${quoted(given)} is not a unit of ${quantity}. Set "units" to ${choices(TRAITS[quantity].units)}.`,
      );
    if (fitting.length > 0 && unit.plausible && !fitting.includes(unit)) {
      notes.warnings.push(`${name} is read in ${unit.name} as asked, but its ${values} look like ${choices(fitting)}.`);
    }
    return unit;
  }
  const labelled = declared === undefined ? undefined : unitNamed(quantity, declared);
  // With no positive value in sight there is nothing to judge by, and the solver refuses whatever is not positive.
  const unit = !range
    ? (labelled ?? siUnit(quantity))
    : labelled && (fitting.includes(labelled) || !labelled.plausible || fits(labelled, range, labelled.possible))
      ? labelled
      : fitting.length === 1
        ? fitting[0]
        : undefined;
  if (!unit) {
    const doubt = fitting.length > 0 ? `could be ${choices(fitting)}` : `fit no usual unit of ${quantity}`;
    const remedy =
      fitting.length > 0
        ? 'Set "units" to the right one.'
        : `Check its layout, or set "units" to ${choices(TRAITS[quantity].units)}.`;
    notes.problems.push(`${name} has ${values}, which ${doubt}. ${remedy}`);
    return siUnit(quantity);
  }
  if (labelled && labelled !== unit) {
    notes.warnings.push(
      `${name} says that it is in ${labelled.name}, but its ${values} can only be ${unit.name}, and are read so.`,
    );
  } else if (unit !== siUnit(quantity)) {
    const reason = labelled ? 'as its header says' : `from its ${values}`;
    notes.assumptions.push(
      `${name} is taken to be in ${unit.name}, ${reason}, and converted to ${siUnit(quantity).name}.`,
    );
  } else if (!labelled && unit.name !== '1' && range) {
    notes.assumptions.push(`${name} is taken to be in ${unit.name}, from its ${values}.`);
  }
  return unit;
}

/** In place. A value that is not positive is left as it is, for the solver to refuse. */
export function toSi(values: FloatArray, { factor, power, zeroIsInfinite }: Unit): void {
  if (power === 1) {
    if (factor !== 1) for (let i = 0; i < values.length; i++) values[i] *= factor;
    return;
  }
  for (let i = 0; i < values.length; i++) {
    if (values[i] > 0) values[i] = factor / (power === -1 ? values[i] : Math.sqrt(values[i]));
    else if (zeroIsInfinite && values[i] === 0) values[i] = Infinity;
  }
}
