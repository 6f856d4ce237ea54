import type { FileLayout } from '../../common/layout.ts';
import type { MapPlacement, MapVector } from '../../common/map-placement.ts';
import { brief, type Notes } from '../../common/notes.ts';
import { FOOT } from '../../common/quantities.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import { positionBytes } from './find-grid.ts';
import type { TraceGrid } from './trace-grid.ts';
import { scaled } from './trace-header.ts';
import type { Traces } from './traces.ts';

interface Station {
  i: number;
  j: number;
  position: MapVector;
}

export interface BinGeometry {
  spacing: { x?: number; y?: number };
  indexMap?: MapPlacement;
}

/** The plane through the stations by least squares, and the largest miss. */
function fitPlane(stations: Station[]): { map: MapPlacement; miss: number } {
  const mean = (pick: (station: Station) => number): number =>
    stations.reduce((sum, station) => sum + pick(station), 0) / stations.length;
  const [i0, j0] = [mean((s) => s.i), mean((s) => s.j)];
  const [ii, ij] = [mean((s) => (s.i - i0) ** 2), mean((s) => (s.i - i0) * (s.j - j0))];
  const jj = mean((s) => (s.j - j0) ** 2) || 1;
  const [east, north] = [0, 1].map((part) => {
    const centre = mean((s) => s.position[part]);
    const [pi, pj] = [
      mean((s) => (s.i - i0) * (s.position[part] - centre)),
      mean((s) => (s.j - j0) * (s.position[part] - centre)),
    ];
    const [alongI, alongJ] = [(pi * jj - pj * ij) / (ii * jj - ij * ij), (pj * ii - pi * ij) / (ii * jj - ij * ij)];
    return { start: centre - alongI * i0 - alongJ * j0, alongI, alongJ };
  });
  const misses = stations.map(({ i, j, position }) =>
    Math.hypot(
      east.start + east.alongI * i + east.alongJ * j - position[0],
      north.start + north.alongI * i + north.alongJ * j - position[1],
    ),
  );
  return {
    map: { origin: [east.start, north.start], xAxis: [east.alongI, north.alongI], yAxis: [east.alongJ, north.alongJ] },
    miss: Math.max(...misses),
  };
}

/** Coordinates are rounded, so a step of 12.4998 m is one of 12.5 m. */
function tidy(step: number, uncertainty: number): number {
  const tolerance = Math.min(1e-3 * step, Math.max(2e-5 * step, uncertainty));
  const round = [2, 8, 10, 100]
    .map((parts) => Math.round(step * parts) / parts)
    .find((candidate) => Math.abs(candidate - step) <= tolerance);
  return round ?? Number(step.toPrecision(8));
}

/** The mean step along a crooked line, if its traces are evenly spaced along it. */
function crookedStep(stations: Station[], resolution: number): number | undefined {
  const legs = stations.slice(1).map(({ i, position }, k) => ({
    traces: i - stations[k].i,
    length: Math.hypot(position[0] - stations[k].position[0], position[1] - stations[k].position[1]),
  }));
  const step = legs.reduce((sum, leg) => sum + leg.length, 0) / legs.reduce((sum, leg) => sum + leg.traces, 0);
  return legs.every((leg) => Math.abs(leg.length - step * leg.traces) <= 0.15 * step * leg.traces + resolution)
    ? step
    : undefined;
}

/** The spacing of the traces and their place on the map, from the coordinates of a sample of them. */
export function binGeometryOf(
  name: string,
  traces: Traces,
  grid: TraceGrid,
  layout: FileLayout,
  notes: Notes,
): BinGeometry {
  const little = traces.encoding.byteOrder === 'little';
  const section = grid.y.count === 1;
  const nodes = evenPicks(grid.y.count, 32)
    .flatMap((j) =>
      evenPicks(grid.x.count, section ? 1024 : 32).map((i) => ({ i, j, trace: grid.traceAt[j * grid.x.count + i] })),
    )
    .filter(({ trace }) => trace >= 0)
    .map((node) => ({ ...node, view: traces.headerView(node.trace) }));
  const { coordinateScalar, coordinateUnits } = traces.header(0);
  const resolution = scaled(1, coordinateScalar);
  const metres = traces.metres.across;
  const complaints: string[] = [];

  for (const bytes of positionBytes(traces, layout)) {
    const stations = nodes.map(({ i, j, view }): Station => {
      const [east, north] = bytes.map((byte) => scaled(view.getInt32(byte - 1, little), view.getInt16(70, little)));
      return { i, j, position: [east, north] };
    });
    if (stations.every(({ position }) => position.join() === stations[0].position.join())) continue;
    if (coordinateUnits >= 2 && coordinateUnits <= 4) {
      notes.warnings.push(`${name} gives its coordinates as angles, so they do not give the spacing of its traces.`);
      return { spacing: {} };
    }
    const { map, miss } = fitPlane(stations);
    const [dx, dy] = [Math.hypot(...map.xAxis), Math.hypot(...map.yAxis)];
    const from = `the coordinates at bytes ${bytes.join(' and ')}${metres === FOOT ? ', which are in feet' : ''}`;
    const skew = section ? 0 : Math.abs(map.xAxis[0] * map.yAxis[0] + map.xAxis[1] * map.yAxis[1]) / (dx * dy);
    const least = section ? dx : Math.min(dx, dy);
    if (least > 0 && miss <= 0.25 * least + resolution && skew < 0.5) {
      if (skew > 0.02)
        notes.warnings.push(
          `The lines of ${name} cross at ${brief((Math.acos(skew) * 180) / Math.PI)} degrees, and are modelled as if at right angles.`,
        );
      const x = metres * tidy(dx, resolution / (grid.x.count - 1));
      const y = section ? undefined : metres * tidy(dy, resolution / (grid.y.count - 1));
      if (layout.spacing === undefined)
        notes.assumptions.push(
          `The traces of ${name} lie ${brief(x)} m apart along x${y ? ` and ${brief(y)} m along y` : ''}, by ${from}.`,
        );
      return { spacing: { x, y }, indexMap: map };
    }
    const step = section ? crookedStep(stations, resolution) : undefined;
    if (step) {
      notes.warnings.push(
        `${name} is a crooked line by ${from}. It is straightened, with its traces ${brief(metres * step)} m apart.`,
      );
      return { spacing: { x: metres * step } };
    }
    complaints.push(`The traces of ${name} are not evenly spaced by ${from}, which are therefore not used.`);
  }
  if (layout.spacing === undefined) notes.warnings.push(...complaints.slice(0, 1));
  return { spacing: {} };
}
