import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import { PNG } from 'pngjs';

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

const LEVELS = 255;
const NO_VALUE = [160, 160, 160];
const MOST_PIXELS_ACROSS = 1600;
const MOST_SORTED = 50_000;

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

/** A data address for an SVG image. */
export function rasterAddress({ width, height, values }: Raster, { map, min, max }: ColourScale): string {
  const [columns, rows] = [width, height].map((count) => Math.min(count, MOST_PIXELS_ACROSS));
  const image = new PNG({ width: columns, height: rows });
  const palette = PALETTES[map];
  for (let row = 0; row < rows; row++) {
    const first = Math.floor(((row + 0.5) * height) / rows) * width;
    for (let column = 0; column < columns; column++) {
      const value = values[first + Math.floor(((column + 0.5) * width) / columns)];
      const share = max > min ? Math.min(1, Math.max(0, (value - min) / (max - min))) : 0.5;
      const colour = Number.isFinite(value) ? palette[Math.round(share * (LEVELS - 1))] : NO_VALUE;
      image.data.writeUInt32BE(
        ((colour[0] << 24) | (colour[1] << 16) | (colour[2] << 8) | 255) >>> 0,
        4 * (row * columns + column),
      );
    }
  }
  return `data:image/png;base64,${PNG.sync.write(image, { filterType: 0, deflateLevel: 0 }).toString('base64')}`;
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
