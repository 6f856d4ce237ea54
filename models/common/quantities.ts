// All that the reading of a file needs to know of the property that it holds. A new property is a new entry here.

export const QUANTITY_NAMES = ['vp', 'density', 'q', 'epsilon', 'delta'] as const;
export type Quantity = (typeof QUANTITY_NAMES)[number];

/** The SI value is factor * stored ** power. */
export interface Unit {
  name: string;
  factor: number;
  power: 1 | -1 | -0.5;
  /** Whether the SI values that this unit would give, least and greatest, are those of an earth model. */
  plausible?(least: number, greatest: number): boolean;
  /** Wider than `plausible`, for a file that names this unit. */
  possible?(least: number, greatest: number): boolean;
  /** A stored 0 is a value, and stands for infinity. */
  zeroIsInfinite?: boolean;
  /** Names of an array or a column that mean this unit. */
  impliedBy?: RegExp;
}

export interface Traits {
  /** As a message calls it. */
  words: string;
  /** Names of an array or a column that may hold it, the surest first. */
  names: readonly RegExp[];
  /** Names that can mean nothing else. */
  ownName: RegExp;
  /** The first is SI. */
  units: readonly Unit[];
  /** Null markers that are no value of it in any unit. */
  nulls: readonly number[];
  /** Null markers that could be values, and are not when they stand far above all the others. */
  highNulls: readonly number[];
  /** Its value in the water that bathymetry adds. */
  water: number;
  /** Given where it usually rises with depth: its range in water, and the least that it reaches in the mantle. */
  profile?: { water: readonly [number, number]; mantle: number };
  /** A number typed in a job that is below `under` or above `over` is in another unit. */
  slips: readonly { under?: number; over?: number; remedy: string }[];
  /** It gives the depth of a two-way time. */
  convertsTime?: boolean;
  /** Only its contrasts change the pressure, so one value for the whole model does no harm in any unit. */
  relative?: boolean;
  /** Zero and negative values are as good as any. */
  signed?: boolean;
}

export const FOOT = 0.3048;

/** From air and loose soil to the lower mantle. A model that is all faster than 4 km/s stops at the upper mantle. */
const anyRock = (least: number, greatest: number): boolean =>
  least >= 100 && greatest <= (least < 4000 ? 14_000 : 9000);
const seismic = (least: number, greatest: number): boolean => anyRock(least, greatest) && greatest >= 1000;
const deepEarth = (least: number, greatest: number): boolean => least >= 4000 && greatest <= 14_000;
const submerged = (least: number, greatest: number): boolean => least >= 1000 && greatest <= 9000;
const inFeet = (least: number, greatest: number): boolean =>
  greatest <= 9000 &&
  (greatest > 4300 ? least >= 250 : least >= 1400 && greatest > 2150 && (least < 1580 || greatest > 2750));
const solid = (_least: number, greatest: number): boolean => greatest >= 800 && greatest <= 14_000;

const NEGATIVE_NULLS = [-1, -99, -999, -999.25, -999.99, -9999, -9999.25, -32_767, -32_768, -99_999, -999_999];
const HIGH_NULLS = [9999, 9999.25, 32_767, 65_535, 99_999, 999_999];
const INVERSE_Q = /^(1\/qp?|inv(erse)?_?qp?|qp?_?inv(erse)?|one_?over_?qp?|qp?\^?-1)$/i;

const thomsen = (words: string, ownName: RegExp, partOfName: RegExp): Traits => ({
  words,
  names: [ownName, partOfName],
  ownName,
  units: [
    { name: '1', factor: 1, power: 1, plausible: (_least, greatest) => greatest <= 2 },
    { name: '%', factor: 0.01, power: 1, plausible: (_least, greatest) => greatest > 0.02 && greatest <= 1 },
  ],
  nulls: NEGATIVE_NULLS,
  highNulls: [999, 999.25, ...HIGH_NULLS],
  water: 0,
  slips: [],
  signed: true,
});

export const TRAITS: Record<Quantity, Traits> = {
  vp: {
    words: 'P-wave velocity',
    names: [
      /^(vp|p_?vel(ocity)?|vpv)$/i,
      /^(v|c|vel|velocity|speed|m)$/i,
      /^(vp|vel)|(^|_)(vp|vel(ocity)?)$/i,
      /^(v_?int|v_?rms|slowness)$/i,
    ],
    ownName: /^(vp[vh]?|p_?vel(ocity)?|vel|velocity)$/i,
    units: [
      { name: 'm/s', factor: 1, power: 1, plausible: anyRock },
      { name: 'km/s', factor: 1000, power: 1, plausible: seismic, possible: deepEarth },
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
      {
        name: 'us/ft',
        factor: 1e6 * FOOT,
        power: -1,
        plausible: (least, greatest) => least >= 1450 && greatest <= 9000,
      },
    ],
    nulls: [0, ...NEGATIVE_NULLS],
    highNulls: [999, 999.25, ...HIGH_NULLS],
    water: 1500,
    profile: { water: [1400, 1560], mantle: 6000 },
    slips: [
      { under: 20, remedy: 'Multiply km/s by 1000' },
      { over: 14_000, remedy: 'Multiply ft/s by 0.3048' },
    ],
    convertsTime: true,
  },
  density: {
    words: 'density',
    names: [/^(rhob?|density|dens?)$/i, /rho|dens/i],
    ownName: /^(rhob?|density|dens)$/i,
    units: [
      { name: 'kg/m3', factor: 1, power: 1, plausible: solid },
      { name: 'g/cm3', factor: 1000, power: 1, plausible: solid },
      { name: 'lb/ft3', factor: 16.018463, power: 1 },
    ],
    nulls: [0, ...NEGATIVE_NULLS],
    highNulls: [999, 999.25, ...HIGH_NULLS],
    water: 1000,
    profile: { water: [990, 1060], mantle: 2900 },
    slips: [{ under: 25, remedy: 'Multiply g/cm3 by 1000' }],
    relative: true,
  },
  q: {
    words: 'Q',
    names: [/^(qp?|quality)$/i, INVERSE_Q, /^qp?_|_qp?$/i],
    ownName: /^qp?$/i,
    units: [
      { name: '1', factor: 1, power: 1, plausible: (_least, greatest) => greatest > 1 },
      { name: '1/q', factor: 1, power: -1, zeroIsInfinite: true, impliedBy: INVERSE_Q },
      { name: '1000/q', factor: 1000, power: -1, zeroIsInfinite: true, impliedBy: /^1000\/qp?$/i },
    ],
    // A Q of 9999 is how many models say that there is no attenuation.
    nulls: NEGATIVE_NULLS,
    highNulls: [],
    // Sea water hardly attenuates at seismic frequencies.
    water: 10_000,
    slips: [{ under: 1, remedy: 'Give Q itself, and not 1/Q' }],
  },
  epsilon: thomsen("Thomsen's epsilon", /^(thomsen_?)?eps(ilon)?$/i, /(^|_)eps(ilon)?(_|$)/i),
  delta: thomsen("Thomsen's delta", /^(thomsen_?)?del(ta)?$/i, /(^|_)del(ta)?(_|$)/i),
};

/** What a file may hold in place of the property that is wanted, by its name or in the words of a header. */
const LOOK_ALIKES = [
  {
    words: 'a shear-wave velocity or Q',
    name: /^(v_?s[vh]?\d?|s_?(wave_?)?vel(ocity)?|vel(ocity)?_?s|beta|q_?(s|mu))$|(^|_)(vs[vh]?|qs)(_|$)|shear/i,
    prose: /\b(shear|s)[ _-]?(wave[ _-]?)?(vel|speed|slowness)|^\W*(vs[vh]?|qs)\b(?!\.)/i,
  },
  {
    words: 'a ratio or a perturbation of velocities',
    name: /^(vp_?\/?_?vs(_?ratio)?|poisson.*|d(ln)?v[ps]?)$/i,
    prose: /\bvp ?\/ ?vs\b|velocity (perturbation|anomaly)/i,
  },
  // Headers speak of impedance wherever they state a polarity.
  { words: 'an impedance', name: /^(ai|ip|(acoustic_?|p_?)?impedance)$/i, prose: undefined },
] as const;

const leafOf = (name: string): string => name.slice(name.search(/(?<=^|\/)(1(000)?\/)?[^/]*$/));

/** The look-alike that a name stands for. */
export const lookAlikeNamed = (name: string): string | undefined =>
  LOOK_ALIKES.find((each) => each.name.test(name) || each.name.test(leafOf(name)))?.words;

/** The look-alike that a description speaks of. */
export const lookAlikeIn = (text: string): string | undefined =>
  LOOK_ALIKES.find(({ prose }) => prose?.test(text))?.words;

/** What an array or a column holds, if its name says that it is not the quantity. */
export function otherThan(quantity: Quantity, name: string): string | undefined {
  const other = QUANTITY_NAMES.find((each) => each !== quantity && TRAITS[each].ownName.test(leafOf(name)));
  return other ? TRAITS[other].words : lookAlikeNamed(name);
}

export const impliedUnit = (quantity: Quantity, name: string): Unit | undefined =>
  TRAITS[quantity].units.find(({ impliedBy }) => impliedBy?.test(leafOf(name)));

/** The one name, among several, that is usual for a quantity. */
export function nameFor(quantity: Quantity, names: readonly string[]): string | undefined {
  const possible = names.filter((name) => !lookAlikeNamed(name));
  const matches = TRAITS[quantity].names.map((pattern) => possible.filter((name) => pattern.test(leafOf(name))));
  const best = matches.find((found) => found.length > 0);
  return best?.length === 1 ? best[0] : undefined;
}
