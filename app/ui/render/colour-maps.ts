import {
  interpolateCividis,
  interpolateInferno,
  interpolateMagma,
  interpolatePuOr,
  interpolateRdBu,
  interpolateTurbo,
  interpolateViridis,
} from 'd3-scale-chromatic';
import { clamp } from '../../server/sampling/samples.ts';

type Rgb = readonly number[];
export const LEVELS = 256;

function fromCss(interpolator: (t: number) => string, reversed = false): (t: number) => Rgb {
  return (t) => {
    const colour = interpolator(reversed ? 1 - t : t);
    if (!colour.startsWith('#')) return (colour.match(/[\d.]+/g) ?? []).map(Number);
    return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
  };
}

/** From the perceptual Oklab space (Ottosson 2020) to sRGB. */
function fromOklab(lightness: number, a: number, b: number): Rgb {
  const l = (lightness + 0.3963377774 * a + 0.2158037573 * b) ** 3;
  const m = (lightness - 0.1055613458 * a - 0.0638541728 * b) ** 3;
  const s = (lightness - 0.0894841775 * a - 1.291485548 * b) ** 3;
  return [
    4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s,
    -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s,
    -0.0041960863 * l - 0.7034186147 * m + 1.707614701 * s,
  ].map((linear) => 255 * clamp(linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055, 0, 1));
}

/** A tilted circle in Oklab: even steps all the way round, and no seam at 180 degrees. */
function cyclic(t: number): Rgb {
  const angle = 2 * Math.PI * (t - 0.5);
  return fromOklab(0.64 + 0.2 * Math.cos(angle), 0.11 * Math.cos(angle + 2), 0.11 * Math.sin(angle + 2));
}

const MAPS = {
  'Blue-red': fromCss(interpolateRdBu, true),
  'Purple-orange': fromCss(interpolatePuOr),
  Grey: (t: number): Rgb => fromOklab(t, 0, 0),
  Viridis: fromCss(interpolateViridis),
  Inferno: fromCss(interpolateInferno),
  Magma: fromCss(interpolateMagma),
  Cividis: fromCss(interpolateCividis),
  Turbo: fromCss(interpolateTurbo),
  Cyclic: cyclic,
};

export type ColourMap = keyof typeof MAPS;
export const COLOUR_MAPS = Object.keys(MAPS) as ColourMap[];

const tables = new Map<ColourMap, Uint8ClampedArray<ArrayBuffer>>();

/** Red, green, blue and alpha for each level, lowest first. */
export function colourTable(map: ColourMap): Uint8ClampedArray<ArrayBuffer> {
  let table = tables.get(map);
  if (!table) {
    table = new Uint8ClampedArray(4 * LEVELS);
    for (let level = 0; level < LEVELS; level++) table.set([...MAPS[map](level / (LEVELS - 1)), 255], 4 * level);
    tables.set(map, table);
  }
  return table;
}
