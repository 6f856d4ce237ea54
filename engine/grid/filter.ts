import { type GridAxis, nodePosition, reflects, type Tap } from './axis.ts';
import { sinc } from './band-limited.ts';
import { cellIndex } from './property.ts';
import { type AxisMap, mergeTaps } from './resample.ts';

/** A Kaiser-windowed sinc of this reach passes, within 1%, all that scatters a wave of 6 points a wavelength. */
const LOBES = 5;
const KAISER_BETA = 4;
const TABLE_STEPS = 3000;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

/**
 * A wave feels the mean of rho across a jump, and the mean of 1 / rho along it. Filtering the logarithm lies between the
 * two, and keeps the density positive. This much sharpening makes up for the stencil's dispersion at the shortest scales.
 */
export const DENSITY_SHARPENING = 0.02;

function besselI0(x: number): number {
  let [sum, term] = [1, 1];
  for (let n = 1; term > 1e-17 * sum; n++) {
    term *= (x / (2 * n)) ** 2;
    sum += term;
  }
  return sum;
}

const cumulative = ((): Float64Array => {
  const table = new Float64Array(TABLE_STEPS + 1);
  for (let i = 0; i < TABLE_STEPS; i++) {
    const x = LOBES * ((2 * i + 1) / TABLE_STEPS - 1);
    table[i + 1] = table[i] + sinc(x) * besselI0(KAISER_BETA * Math.sqrt(1 - (x / LOBES) ** 2));
  }
  return table.map((sum) => sum / table[TABLE_STEPS]);
})();

/** The integral of the normalised kernel up to x, in cells. */
function kernelIntegral(x: number): number {
  const at = (Math.min(1, Math.max(-1, x / LOBES)) + 1) * (TABLE_STEPS / 2);
  const i = Math.min(TABLE_STEPS - 1, Math.floor(at));
  return cumulative[i] + (at - i) * (cumulative[i + 1] - cumulative[i]);
}

/** The weights of the cells between two positions, under a kernel at `centre`. */
function cellWeights(interfaces: Float64Array, centre: number, spacing: number, from: number, to: number): Tap[] {
  const [start, end] = [Math.max(from, centre - LOBES * spacing), Math.min(to, centre + LOBES * spacing)];
  const taps: Tap[] = [];
  if (end <= start) return taps;
  for (let index = cellIndex(interfaces, start), last = cellIndex(interfaces, end); index <= last; index++) {
    const left = Math.max(start, interfaces[index - 1] ?? start);
    const right = Math.min(end, interfaces[index] ?? end);
    taps.push({
      index,
      weight: kernelIntegral((right - centre) / spacing) - kernelIntegral((left - centre) / spacing),
    });
  }
  return taps;
}

/** Whether the model's cells are centred on the axis's nodes, one each. */
function isOnNodes(interfaces: Float64Array, { origin, spacing }: GridAxis): boolean {
  const first = Math.round((interfaces[0] - origin) / spacing - 0.5);
  return (
    interfaces.length > 1 && interfaces.every((at, i) => Math.abs((at - origin) / spacing - 0.5 - first - i) < 1e-3)
  );
}

/**
 * A low-pass filter of the grid's width, from a model's cells to one node of an axis. The model is mirrored in a
 * reflecting face, as the wave sees it, and continues beyond the others. `sharpening` adds so much of the result's
 * fourth difference, which lifts only the shortest scales.
 */
export function filterTaps(interfaces: Float64Array, axis: GridAxis, node: number, sharpening = 0): Tap[] {
  const { low, high, spacing } = axis;
  const [from, to] = [reflects(low) ? low.face : -Infinity, reflects(high) ? high.face : Infinity];
  const filtered = (offset: number, factor: number): Tap[] => {
    let position = nodePosition(axis, node + offset);
    while (position < from || position > to) position = 2 * (position < from ? from : to) - position;
    const images = [position, ...[low, high].filter(reflects).map(({ face }) => 2 * face - position)];
    const taps = images.flatMap((centre) => cellWeights(interfaces, centre, spacing, from, to));
    const total = taps.reduce((sum, { weight }) => sum + weight, 0);
    return taps.map(({ index, weight }) => ({ index, weight: (factor * weight) / total }));
  };
  const lift = sharpening === 0 ? [] : FOURTH_DIFFERENCE;
  return mergeTaps([...filtered(0, 1), ...lift.flatMap((weight, i) => filtered(i - 2, sharpening * weight))]);
}

/** The filter to every node of an axis. A model that does not vary gives one output. */
export function filterMap(interfaces: Float64Array, axis: GridAxis, sharpening = 0): AxisMap {
  if (interfaces.length === 0) return [[{ index: 0, weight: 1 }]];
  const keeps = axis.keepsSamples && isOnNodes(interfaces, axis);
  return Array.from({ length: axis.count }, (_, node) =>
    keeps
      ? [{ index: cellIndex(interfaces, nodePosition(axis, node)), weight: 1 }]
      : filterTaps(interfaces, axis, node, sharpening),
  );
}
