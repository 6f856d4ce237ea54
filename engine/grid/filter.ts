import { type AxisEnd, type GridAxis, nodePosition, type Tap } from './axis.ts';
import { sinc } from './band-limited.ts';
import { cellIndex } from './property.ts';
import { type AxisMap, mergeTaps } from './resample.ts';

const LOBES = 3;
const TABLE_STEPS = 3000;
const FOURTH_DIFFERENCE = [1, -4, 6, -4, 1];

const cumulative = ((): Float64Array => {
  const table = new Float64Array(TABLE_STEPS + 1);
  for (let i = 0; i < TABLE_STEPS; i++) {
    const x = LOBES * ((2 * i + 1) / TABLE_STEPS - 1);
    table[i + 1] = table[i] + sinc(x) * sinc(x / LOBES);
  }
  return table.map((sum) => sum / table[TABLE_STEPS]);
})();

/** The integral of the normalised Lanczos kernel up to x, in cells. */
function kernelIntegral(x: number): number {
  const at = (Math.min(1, Math.max(-1, x / LOBES)) + 1) * (TABLE_STEPS / 2);
  const i = Math.min(TABLE_STEPS - 1, Math.floor(at));
  return cumulative[i] + (at - i) * (cumulative[i + 1] - cumulative[i]);
}

const reflects = ({ kind }: AxisEnd): boolean => kind === 'free' || kind === 'rigid';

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
 * The Lanczos-3 filter, of the grid's width, from a model's cells to the nodes of an axis. The model is mirrored in a
 * reflecting face, as the wave sees it, and continues beyond the others. A model that does not vary gives one output.
 * `sharpening` adds so much of the result's fourth difference, which lifts only the shortest scales.
 */
export function filterMap(interfaces: Float64Array, axis: GridAxis, sharpening = 0): AxisMap {
  if (interfaces.length === 0) return [[{ index: 0, weight: 1 }]];
  if (axis.keepsSamples && isOnNodes(interfaces, axis)) {
    return Array.from({ length: axis.count }, (_, node) => [
      { index: cellIndex(interfaces, nodePosition(axis, node)), weight: 1 },
    ]);
  }
  const { low, high, spacing } = axis;
  const [from, to] = [reflects(low) ? low.face : -Infinity, reflects(high) ? high.face : Infinity];
  const filtered = (node: number, factor: number): Tap[] => {
    const position = nodePosition(axis, node);
    const images = [position, ...[low, high].filter(reflects).map(({ face }) => 2 * face - position)];
    const taps = images.flatMap((centre) => cellWeights(interfaces, centre, spacing, from, to));
    const total = taps.reduce((sum, { weight }) => sum + weight, 0);
    return taps.map(({ index, weight }) => ({ index, weight: (factor * weight) / total }));
  };
  const lift = sharpening === 0 ? [] : FOURTH_DIFFERENCE;
  return Array.from({ length: axis.count }, (_, node) =>
    mergeTaps([...filtered(node, 1), ...lift.flatMap((weight, i) => filtered(node + i - 2, sharpening * weight))]),
  );
}
