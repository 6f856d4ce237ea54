import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';

export interface ColourScale {
  map: 'signed' | 'sequential';
  min: number;
  max: number;
  label: string;
}

export interface Raster {
  width: number;
  height: number;
  /** Row by row, from the top. */
  values: ArrayLike<number>;
}

export interface Pixels {
  width: number;
  height: number;
  data: Uint8ClampedArray;
}

const LEVELS = 255;
const NO_VALUE = [160, 160, 160];
const MOST_PIXELS_ACROSS = 1600;
const MOST_SORTED = 10_000;

function channelsOf(colour: string): number[] {
  if (colour.startsWith('#')) return [...Buffer.from(colour.slice(1), 'hex')];
  return (colour.match(/\d+/g) ?? []).map(Number);
}

const paletteOf = (colourAt: (share: number) => string): number[][] =>
  Array.from({ length: LEVELS }, (_, level) => channelsOf(colourAt(level / (LEVELS - 1))));

const PALETTES = {
  signed: paletteOf((share) => interpolateRdBu(1 - share)),
  sequential: paletteOf(interpolateViridis),
};

/** The raster in colour, as RGBA. A very large one is thinned. */
export function colourRaster({ width, height, values }: Raster, { map, min, max }: ColourScale): Pixels {
  const [columns, rows] = [width, height].map((count) => Math.min(count, MOST_PIXELS_ACROSS));
  const data = new Uint8ClampedArray(4 * columns * rows).fill(255);
  const palette = PALETTES[map];
  for (let row = 0, at = 0; row < rows; row++) {
    const first = Math.floor(((row + 0.5) * height) / rows) * width;
    for (let column = 0; column < columns; column++, at += 4) {
      const value = values[first + Math.floor(((column + 0.5) * width) / columns)];
      const share = max > min ? Math.min(1, Math.max(0, (value - min) / (max - min))) : 0.5;
      const colour = Number.isFinite(value) ? palette[Math.round(share * (LEVELS - 1))] : NO_VALUE;
      data[at] = colour[0];
      data[at + 1] = colour[1];
      data[at + 2] = colour[2];
    }
  }
  return { width: columns, height: rows, data };
}

/** A scale about zero that clips the largest values, since those at a source would leave the rest blank. */
export function signedScale(rasters: Raster[], label: string, kept = 0.98): ColourScale {
  const sizes = rasters.flatMap(({ values }) => {
    const stride = Math.ceil(values.length / MOST_SORTED) | 1;
    return Array.from({ length: Math.floor(values.length / stride) }, (_, i) => Math.abs(values[i * stride]));
  });
  const sorted = Float64Array.from(sizes.filter(Number.isFinite)).sort();
  const max = sorted[Math.floor(kept * (sorted.length - 1))] || sorted.at(-1) || 1;
  return { map: 'signed', min: -max, max, label };
}
