// Chooses, from the stations and the offsets, the lattice that times are computed on and the mesh that is solved for.
import { nodeCount, type PerAxis, perAxis } from '../axes.ts';
import { InputError } from '../errors.ts';
import { formatCount, roundTo } from '../format.ts';
import type { Interval, Lattice, Point } from '../grid/geometry.ts';
import { distanceBetween, type Ground, groundOf, type Surface } from '../traveltime/ground.ts';
import type { Mesh } from '../traveltime/mesh.ts';
import { distancesOf, medianOf, type Picks, rangeOf, sampleOf, stationsOf } from './picks.ts';
import type { TomographySettings } from './settings.ts';

export interface Layout {
  ground: Ground;
  mesh: Mesh;
}

/** `work` bounds nodes times fans, and so the time of an iteration, as far as `least` and `most` nodes allow. */
const BUDGETS = {
  2: { work: 1e6, least: 20_000, most: 60_000, leastAcross: 160, meshNodes: 8000 },
  3: { work: 8e6, least: 25_000, most: 600_000, leastAcross: 50, meshNodes: 40_000 },
};
const MOST_NODES = 20_000_000;
const MARGIN_CELLS = 2;
const GROWTH = 1.1;
const ROUND_STEPS = [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10];

/** The usual distance from a station to its nearest neighbour. */
function intervalOf(stations: Point[]): number {
  const nearest = sampleOf(stations.length, 200).map((index) =>
    stations.reduce((least, other) => Math.min(least, distanceBetween(stations[index], other) || Infinity), Infinity),
  );
  return medianOf(nearest);
}

function roundedUp(length: number): number {
  const power = 10 ** Math.floor(Math.log10(length));
  return roundTo(power * (ROUND_STEPS.find((step) => step * power >= 0.97 * length) ?? 10));
}

function latticeOver(box: PerAxis<Interval>, step: number, dimensions: 2 | 3): Lattice {
  const spacing = { x: step, y: step, z: step / 2 };
  const margin = { x: MARGIN_CELLS, y: dimensions === 3 ? MARGIN_CELLS : 0, z: 0 };
  const first = perAxis((axis) => Math.floor(box[axis][0] / spacing[axis]) - margin[axis]);
  const origin = perAxis((axis) => Math.min(box[axis][0], roundTo(first[axis] * spacing[axis], 14)) + 0);
  const shape = perAxis((axis) => Math.ceil(box[axis][1] / spacing[axis]) + margin[axis] - first[axis] + 1);
  return { shape: { ...shape, z: Math.max(4, shape.z + 1) }, spacing, origin };
}

/** Its columns are about a station interval apart, and its top layer is as thick as a cell of the lattice. */
function meshOver({ shape, spacing }: Lattice, interval: number, mostNodes: number): Mesh {
  const levels = 1 + Math.ceil(Math.log(1 + (GROWTH - 1) * (shape.z - 1)) / Math.log(GROWTH));
  for (let cells = Math.min(3, Math.max(1, interval / spacing.x)); ; cells *= 1.05) {
    const count = (nodes: number): number => 1 + Math.ceil((nodes - 1) / cells);
    const mesh = { shape: { x: count(shape.x), y: count(shape.y), z: levels }, growth: GROWTH };
    if (nodeCount(mesh.shape) <= mostNodes) return mesh;
  }
}

export function chooseLayout(
  picks: Picks,
  { surface, turningDepth, fans }: { surface: Surface; turningDepth: number; fans: number },
  settings: TomographySettings,
): Layout {
  const { dimensions } = picks;
  const budget = BUDGETS[dimensions];
  const stations = stationsOf(picks);
  const box = perAxis((axis) => rangeOf(stations.map((station) => station[axis])));
  const longest = rangeOf(distancesOf(picks))[1];
  const lowestGround = rangeOf(sampleOf(stations.length, 2000).map((i) => surface(stations[i].x, stations[i].y)))[1];
  const depth = settings.depth ?? Math.min(longest / 2, Math.max(longest / 4, 1.3 * turningDepth));
  box.z[1] = Math.max(lowestGround + depth, box.z[1] + (settings.depth ? 0 : longest / 10));

  const interval = Math.min(intervalOf(picks.sources), intervalOf(picks.receivers), longest);
  const width = Math.max(box.x[1] - box.x[0], box.y[1] - box.y[0], longest);
  const allowed = Math.min(budget.most, Math.max(budget.least, budget.work / fans));
  let step = settings.spacing ?? roundedUp(Math.min(interval / 2, width / budget.leastAcross));
  const nodes = (): number => nodeCount(latticeOver(box, step, dimensions).shape);
  while (!settings.spacing && nodes() > allowed) step = roundedUp(1.1 * step);
  if (nodes() > MOST_NODES) {
    throw new InputError(
      `A spacing of ${step} m needs ${formatCount(nodes())} nodes, and the limit is ${formatCount(MOST_NODES)}. Give a wider one, or none.`,
    );
  }
  const lattice = latticeOver(box, step, dimensions);
  const meshNodes = budget.meshNodes * Math.max(1, nodes() / allowed);
  return { ground: groundOf(lattice, surface), mesh: meshOver(lattice, interval, meshNodes) };
}
