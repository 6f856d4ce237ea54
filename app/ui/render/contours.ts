import type { Interval } from '../../../engine/grid/geometry.ts';
import { roundStep } from '../common/geometry.ts';
import type { ColourMap } from './colour-maps.ts';
import type { Pixel } from './frame.ts';

const LEVELS_WANTED = 6;
/** Keeps a layer whose value is a round number from lying on a level, where rounding would speckle it. */
const NUDGE = 1e-3;
const DARK_MAPS: ColourMap[] = ['Inferno', 'Magma', 'Viridis', 'Cividis'];

export const contourInterval = (range: Interval): number => roundStep(range, LEVELS_WANTED);

/**
 * How much of each pixel a contour covers. A line between two pixels is shared by them, which smooths it. `cell` is the
 * size of the model's cells in pixels. A jump of several levels between two cells is drawn as one line, not as a band.
 */
export function contourCover(values: Float32Array, width: number, cell: Pixel, interval: number): Float32Array {
  const cover = new Float32Array(values.length);
  const levels = values.map((value) => value / interval + NUDGE);
  const strides = [1, width];
  /** To the next pixel across or down, in levels; 0 at an edge. */
  const rise = (i: number, way: number): number =>
    (way === 0 && (i + 1) % width === 0 ? 0 : levels[i + strides[way]] - levels[i]) || 0;
  const steepness = (i: number, way: number): number => rise(i, way) * Math.max(1, cell[way]);

  function middleOfJump(i: number, way: number): number {
    const sign = Math.sign(rise(i, way));
    let [first, last] = [i, i];
    while (sign * steepness(first - strides[way], way) > 1) first -= strides[way];
    while (sign * steepness(last, way) > 1) last += strides[way];
    return (levels[first] + levels[last]) / 2;
  }

  for (let i = 0; i < values.length; i++) {
    const steeper = Math.abs(steepness(i, 1)) > Math.abs(steepness(i, 0)) ? 1 : 0;
    const isJump = Math.abs(steepness(i, steeper)) > 1;
    for (let way = 0; way < 2; way++) {
      const step = rise(i, way);
      if (step === 0 || (isJump && way !== steeper)) continue;
      const level = isJump ? middleOfJump(i, way) : Math.floor(levels[i] + Math.max(0, step));
      const share = (level - levels[i]) / step;
      if (share < 0 || share > 1) continue;
      cover[i] = Math.max(cover[i], 1 - share);
      cover[i + strides[way]] = Math.max(cover[i + strides[way]], share);
    }
  }
  return cover;
}

/** Draws contours on painted pixels. All others keep the colour of their value. */
export function drawContours(cover: Float32Array, map: ColourMap, strength: number, pixels: Uint8ClampedArray): void {
  const ink = DARK_MAPS.includes(map) ? 255 : 0;
  for (let i = 0; i < cover.length; i++) {
    if (cover[i] === 0) continue;
    for (let at = 4 * i; at < 4 * i + 3; at++) pixels[at] += strength * cover[i] * (ink - pixels[at]);
  }
}
