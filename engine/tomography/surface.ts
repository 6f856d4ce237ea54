import type { Point } from '../grid/geometry.ts';
import type { Surface } from '../traveltime/ground.ts';
import { rangeOf } from './picks.ts';

/** A station that lies under another more steeply than this is buried: in a borehole, or on the sea floor. */
const STEEPEST = 1.2;
const CELLS_ACROSS = { 2: 4000, 3: 60 };

/** The highest station in each cell of a map, which bounds the work for any survey. */
function thinned(stations: Point[], cells: number): Point[] {
  const [x, y] = [rangeOf(stations.map((point) => point.x)), rangeOf(stations.map((point) => point.y))];
  const side = Math.max(x[1] - x[0], y[1] - y[0]) / cells || 1;
  const highest = new Map<string, Point>();
  for (const point of stations) {
    const cell = `${Math.round((point.x - x[0]) / side)} ${Math.round((point.y - y[0]) / side)}`;
    if (point.z < (highest.get(cell)?.z ?? Infinity)) highest.set(cell, point);
  }
  return [...highest.values()];
}

function alongLine(points: Point[]): Surface {
  const sorted = points.toSorted((a, b) => a.x - b.x);
  return (x) => {
    const next = sorted.findIndex((point) => point.x > x);
    if (next <= 0) return sorted[next < 0 ? sorted.length - 1 : 0].z;
    const [a, b] = [sorted[next - 1], sorted[next]];
    return a.z + ((b.z - a.z) * (x - a.x)) / (b.x - a.x);
  };
}

/** A plane fitted at each place with weights that fall as distance^-4 (McLain 1974). It passes through the points. */
function overMap(points: Point[]): Surface {
  const [top, bottom] = rangeOf(points.map(({ z }) => z));
  return (x, y) => {
    let [w, u, v, d, uu, uv, vv, ud, vd] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
    for (const point of points) {
      const dx = point.x - x;
      const dy = point.y - y;
      const squared = dx * dx + dy * dy;
      if (squared < 1e-8) return point.z;
      const weight = 1 / (squared * squared);
      w += weight;
      u += weight * dx;
      v += weight * dy;
      d += weight * point.z;
      uu += weight * dx * dx;
      uv += weight * dx * dy;
      vv += weight * dy * dy;
      ud += weight * dx * point.z;
      vd += weight * dy * point.z;
    }
    // Stations in one line say nothing of the slope across it, which the ridge holds at zero.
    const ridge = 1e-4 * (uu + vv);
    const [a, b, c] = [uu - (u * u) / w + ridge, uv - (u * v) / w, vv - (v * v) / w + ridge];
    const [p, q] = [ud - (u * d) / w, vd - (v * d) / w];
    const depth = (d - (u * (c * p - b * q) + v * (a * q - b * p)) / (a * c - b * b)) / w;
    return Math.min(bottom, Math.max(top, depth));
  };
}

/** The ground through the stations that are not buried: straight between them in 2D, and smooth in 3D. */
export function surfaceThrough(stations: Point[], dimensions: 2 | 3): Surface {
  const points = thinned(stations, CELLS_ACROSS[dimensions]);
  const isBuried = ({ x, y, z }: Point): boolean =>
    points.some((other) => z > other.z && z - other.z > STEEPEST * Math.hypot(x - other.x, y - other.y));
  const exposed = points.filter((point) => !isBuried(point));
  if (exposed.every(({ z }) => z === exposed[0].z)) return () => exposed[0].z;
  return dimensions === 2 ? alongLine(exposed) : overMap(exposed);
}
