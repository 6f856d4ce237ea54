import type { FloatArray } from '../../engine/compute/precision.ts';
import { InputError } from '../../engine/errors.ts';
import { brief, type Notes, quoted } from './notes.ts';

export type Quantity = 'vp' | 'density' | 'q';

/** The SI value is factor * stored ** power. */
export interface Unit {
  name: string;
  factor: number;
  power: 1 | -1 | -0.5;
  /** Whether the SI values that this unit would give, least and greatest, are those of an earth model. */
  plausible?(least: number, greatest: number): boolean;
}

export const FOOT = 0.3048;

/** From air and loose soil to the lower mantle. A model that is all faster than 4 km/s stops at the upper mantle. */
const anyRock = (least: number, greatest: number): boolean =>
  least >= 100 && greatest <= (least < 4000 ? 14_000 : 9000);
const seismic = (least: number, greatest: number): boolean => anyRock(least, greatest) && greatest >= 1000;
const submerged = (least: number, greatest: number): boolean => least >= 1000 && greatest <= 9000;
const inFeet = (least: number, greatest: number): boolean =>
  greatest <= 9000 &&
  (greatest > 4300 ? least >= 250 : least >= 1400 && greatest > 2150 && (least < 1580 || greatest > 2750));
const solid = (_least: number, greatest: number): boolean => greatest >= 800 && greatest <= 14_000;

const UNITS: Record<Quantity, readonly Unit[]> = {
  vp: [
    { name: 'm/s', factor: 1, power: 1, plausible: anyRock },
    { name: 'km/s', factor: 1000, power: 1, plausible: seismic },
    { name: 'ft/s', factor: FOOT, power: 1, plausible: inFeet },
    {
      name: 'kft/s',
      factor: 1000 * FOOT,
      power: 1,
      plausible: (least, greatest) => least >= 1400 && inFeet(least, greatest),
    },
    { name: 's/m', factor: 1, power: -1, plausible: seismic },
    { name: 's/km', factor: 1000, power: -1, plausible: submerged },
    { name: 's2/m2', factor: 1, power: -0.5, plausible: seismic },
    { name: 's2/km2', factor: 1000, power: -0.5, plausible: submerged },
    { name: 'us/ft', factor: 1e6 * FOOT, power: -1, plausible: (least, greatest) => least >= 1450 && greatest <= 9000 },
  ],
  density: [
    { name: 'kg/m3', factor: 1, power: 1, plausible: solid },
    { name: 'g/cm3', factor: 1000, power: 1, plausible: solid },
    { name: 'lb/ft3', factor: 16.018463, power: 1 },
  ],
  q: [
    { name: '1', factor: 1, power: 1, plausible: (_least, greatest) => greatest > 1 },
    { name: '1/q', factor: 1, power: -1 },
  ],
};

export const UNIT_NAMES: Record<Quantity, string[]> = {
  vp: UNITS.vp.map((unit) => unit.name),
  density: UNITS.density.map((unit) => unit.name),
  q: UNITS.q.map((unit) => unit.name),
};

export const siUnit = (quantity: Quantity): Unit => UNITS[quantity][0];

function canonical(text: string): string {
  const spelled = text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/kilomet(er|re)s?/, 'km')
    .replace(/met(er|re)s?/, 'm')
    .replace(/feet|foot/, 'ft')
    .replace(/sec(ond)?s?/, 's')
    .replace(/[\s._]per[\s._]/, '/')
    .replace(/\^|\*\*/g, '')
    .replace(/[\s.*]([a-z]+)[-−](\d)$/, (_, unit, power) => `/${unit}${power === '1' ? '' : power}`)
    .replace(/\s/g, '')
    .replace('μ', 'u');
  const aliases: Record<string, string> = {
    'g/cc': 'g/cm3',
    't/m3': 'g/cm3',
    '(s/km)2': 's2/km2',
    '(s/m)2': 's2/m2',
    q: '1',
    none: '1',
    dimensionless: '1',
  };
  return Object.hasOwn(aliases, spelled) ? aliases[spelled] : spelled;
}

const unitNamed = (quantity: Quantity, text: string): Unit | undefined =>
  UNITS[quantity].find((unit) => unit.name === canonical(text));

/** Metres in a unit of length, if that is what the text names. */
export function metresIn(text: string): number | undefined {
  return new Map([
    ['m', 1],
    ['km', 1000],
    ['ft', FOOT],
    ['kft', 1000 * FOOT],
    ['cm', 0.01],
    ['mm', 0.001],
  ]).get(canonical(text));
}

/** The range of the positive values without its far ends, which a few markers or spikes would otherwise decide. */
function typicalRange(samples: FloatArray): [number, number] | undefined {
  const sorted = samples.filter((value) => value > 0 && value < 1e20).sort();
  const trim = Math.floor(sorted.length / 500);
  return sorted.length > 0 ? [sorted[trim], sorted[sorted.length - 1 - trim]] : undefined;
}

function fits(unit: Unit, range: [number, number]): boolean {
  const ends = range.map((value) => unit.factor * value ** unit.power);
  return unit.plausible?.(Math.min(...ends), Math.max(...ends)) ?? false;
}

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
  const fitting = range ? UNITS[quantity].filter((unit) => fits(unit, range)) : [];
  const values = range ? `values of about ${brief(range[0])} to ${brief(range[1])}` : 'values';
  const choices = (units: readonly Unit[]): string => units.map((unit) => `"${unit.name}"`).join(' or ');

  if (given !== undefined) {
    const unit = unitNamed(quantity, given);
    if (!unit)
      throw new InputError(
        `${quoted(given)} is not a unit of ${quantity}. Set "units" to ${choices(UNITS[quantity])}.`,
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
    : labelled && (fitting.includes(labelled) || !labelled.plausible)
      ? labelled
      : fitting.length === 1
        ? fitting[0]
        : undefined;
  if (!unit) {
    const doubt = fitting.length > 0 ? `could be ${choices(fitting)}` : `fit no usual unit of ${quantity}`;
    const remedy =
      fitting.length > 0
        ? 'Set "units" to the right one.'
        : `Check its layout, or set "units" to ${choices(UNITS[quantity])}.`;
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
  } else if (!labelled && quantity !== 'q' && range) {
    notes.assumptions.push(`${name} is taken to be in ${unit.name}, from its ${values}.`);
  }
  return unit;
}

/** In place. A value that is not positive is left as it is, for the solver to refuse. */
export function toSi(values: FloatArray, { factor, power }: Unit): void {
  if (power === 1) {
    if (factor !== 1) for (let i = 0; i < values.length; i++) values[i] *= factor;
    return;
  }
  for (let i = 0; i < values.length; i++) {
    if (values[i] > 0) values[i] = factor / (power === -1 ? values[i] : Math.sqrt(values[i]));
  }
}

const QUANTITY_NAMES: Record<Quantity, readonly RegExp[]> = {
  vp: [/^(vp|p_?vel(ocity)?|vpv)$/i, /^(v|c|vel|velocity|speed|m)$/i, /^(vp|vel)|(^|_)(vp|vel(ocity)?)$/i],
  density: [/^(rho|density|dens?)$/i, /rho|dens/i],
  q: [/^(qp?|quality)$/i, /^qp?_|_qp?$/i],
};

/** The one name, among several, that is usual for a quantity. */
export function nameFor(quantity: Quantity, names: readonly string[]): string | undefined {
  const leaf = (name: string): string => name.slice(name.lastIndexOf('/') + 1);
  const matches = QUANTITY_NAMES[quantity].map((pattern) => names.filter((name) => pattern.test(leaf(name))));
  const best = matches.find((found) => found.length > 0);
  return best?.length === 1 ? best[0] : undefined;
}
