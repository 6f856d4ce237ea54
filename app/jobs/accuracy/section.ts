// A vertical section through a shot. It is cheap to solve, and has the same trouble with the grid as the whole job.

import { ONE } from '../../../engine/complex.ts';
import type { FloatArray } from '../../../engine/compute/precision.ts';
import { chooseGrid } from '../../../engine/grid/choose.ts';
import { type Boundaries, FACES, type Face, type Interval, type Point } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { DirectedPoint, Source } from '../../../engine/grid/points.ts';
import { cellIndex, mapProperties, type Property } from '../../../engine/grid/property.ts';
import { depthAt, terrainOf } from '../../../engine/grid/terrain.ts';
import type { OpenJob } from '../problem/open.ts';
import { sensorOf } from '../problem/spreads.ts';

const MOST_RECEIVERS = 120;
const FIELD_POINTS = 120;
/** Shots that are tried: in 2D they share one factorisation, and in 3D each has a section of its own. */
const MOST_SHOTS = { flat: 3, volume: 2 };

export interface SectionShot {
  /** As they lie in the section. */
  source: Source;
  receivers: DirectedPoint[];
  /** As they lie in the job. */
  placed: { source: Point; receivers: Point[] };
}

export interface Section {
  /** The job, with the section's model, domain and boundaries. */
  open: OpenJob;
  /** The job's axis that is the section's x. */
  along: 'x' | 'y';
  shots: SectionShot[];
}

export const evenly = <T>(items: T[], most: number): T[] =>
  items.length <= most
    ? items
    : Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, most - 1))]);

/** They stand for the field. An additive recurrence spreads them evenly. */
function fieldPoints({ domain, terrain }: OpenJob): Point[] {
  const at = ([from, to]: Interval = [0, 0], share = 0): number => from + (to - from) * (share % 1);
  return Array.from({ length: FIELD_POINTS }, (_, i) => {
    const [x, y] = [at(domain.x, 0.5 + 0.819173 * i), at(domain.y, 0.5 + 0.671044 * i)];
    return { x, y, z: at([terrain ? depthAt(terrain, x, y) : domain.z[0], domain.z[1]], 0.5 + 0.5497 * i) };
  });
}

function receiversOf(open: OpenJob, shot: number, source: Point): DirectedPoint[] {
  const { spreads, domain, boundaries, terrain } = open;
  const hears = ({ x, y, z, direction }: DirectedPoint): boolean =>
    Math.hypot(x - source.x, y - source.y, z - source.z) > 0 &&
    (direction !== undefined ||
      boundaries.top !== 'free' ||
      z > (terrain ? depthAt(terrain, x, y) + 1e-6 : domain.z[0]));
  const live = spreads.of(shot).map(sensorOf).filter(hears);
  return live.length > 0 ? evenly(live, MOST_RECEIVERS) : fieldPoints(open);
}

function sliced(property: Property, along: 'x' | 'y', through: Point): Property {
  const across = along === 'x' ? 'y' : 'x';
  const cell = cellIndex(property.interfaces[across], through[across]);
  return {
    interfaces: { x: property.interfaces[along], y: new Float64Array(), z: property.interfaces.z },
    slabAxis: property.slabAxis === along ? 'x' : 'z',
    read: ({ start, shape }): Promise<FloatArray> =>
      property.read({
        start: { ...start, [along]: start.x, [across]: cell },
        shape: { ...shape, [along]: shape.x, [across]: 1 },
      }),
  };
}

/** The faces of the job that are a section's own. */
export const facesOf = (along: 'x' | 'y'): Record<'xMin' | 'xMax' | 'top' | 'bottom', Face> => ({
  xMin: FACES[along][0],
  xMax: FACES[along][1],
  top: 'top',
  bottom: 'bottom',
});

/** Receivers are swung about the source into the plane of the longest offsets. */
function sectionThrough(open: OpenJob, { source, placed }: SectionShot): Section {
  const { position } = source;
  const reach = (axis: 'x' | 'y'): number =>
    Math.max(...placed.receivers.map((point) => Math.abs(point[axis] - position[axis])));
  const along = reach('y') > reach('x') ? 'y' : 'x';
  const [from, to] = open.domain[along] as Interval;
  const across = (at: number): [number, number] => (along === 'x' ? [at, position.y] : [position.x, at]);
  const whole = open.terrain;
  const terrain =
    whole &&
    terrainOf(
      whole[along],
      [0],
      whole[along].map((at) => depthAt(whole, ...across(at))),
    );
  // A point keeps its depth under the surface, which fades to its own z at the bottom.
  const depthOf = (point: Point, x: number): number => {
    if (!whole || !terrain) return point.z;
    const [own, bottom] = [depthAt(whole, point.x, point.y), open.domain.z[1]];
    return point.z + ((depthAt(terrain, x, 0) - own) * (bottom - point.z)) / (bottom - own);
  };
  const swung = (point: DirectedPoint): DirectedPoint => {
    const offset = Math.hypot(point.x - position.x, point.y - position.y);
    const sides = [1, -1].map((side) => position[along] + (point[along] < position[along] ? -side : side) * offset);
    const x = sides.find((at) => at >= from && at <= to) ?? (position[along] - from > to - position[along] ? from : to);
    const { direction } = point;
    return {
      x,
      y: 0,
      z: depthOf(point, x),
      direction: direction && { x: Math.hypot(direction.x, direction.y), y: 0, z: direction.z },
    };
  };
  const model = mapProperties(open.model, (property) => sliced(property, along, position));
  const faces = facesOf(along);
  const boundaries: Boundaries = {
    ...open.boundaries,
    xMin: open.boundaries[faces.xMin],
    xMax: open.boundaries[faces.xMax],
  };
  const { varies } = open.summary;
  const summary = { ...open.summary, varies: { x: varies[along], y: false, z: varies.z } };
  return {
    open: { ...open, model, terrain, boundaries, summary, domain: { x: [from, to], z: open.domain.z } },
    along,
    shots: [{ source: { ...source, position: swung(position) }, receivers: placed.receivers.map(swung), placed }],
  };
}

export function sectionsOf(open: OpenJob): Section[] {
  const flat = !open.domain.y;
  const shots = evenly([...open.shots.keys()], MOST_SHOTS[flat ? 'flat' : 'volume']).map((shot): SectionShot => {
    const { position, density } = open.sources[open.shots[shot][0]];
    const receivers = receiversOf(open, shot, position);
    return { source: { position, density, weight: ONE }, receivers, placed: { source: position, receivers } };
  });
  return flat ? [{ open, along: 'x', shots }] : shots.map((shot) => sectionThrough(open, shot));
}

/** A section's part of the job's grid, with the given spacing, and layers of the given thickness. */
export function gridOfSection(
  { open, along }: Section,
  grid: Grid,
  spacing: number,
  thickness: (face: Face) => number,
): Grid {
  const { job, domain, boundaries, terrain, summary } = open;
  const layerThickness = Object.fromEntries(
    Object.entries(facesOf(along)).map(([own, face]) => [own, thickness(face)]),
  );
  const frequency = summary.slowest / (grid.pointsPerWavelength * grid.step);
  return chooseGrid({
    ...job.grid,
    pointsPerWavelength: undefined,
    spacing,
    layerThickness,
    domain,
    boundaries,
    terrain,
    summary,
    frequency,
  });
}
