import { InputError } from '../../engine/errors.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import { depthAt, terrainOf } from '../../engine/grid/terrain.ts';
import { surfaceThrough } from '../../engine/tomography/surface.ts';
import { brief, type Notes, whole } from '../common/notes.ts';
import type { ReadTerrain } from './setting.ts';

/** Along the longer side of a surface that is drawn through scattered points. */
const SAMPLES_ACROSS = 160;

const distinct = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** Straight between the points of a line, linear between those of a full grid, and otherwise smooth through them. */
export function pointsTerrain(name: string, points: Point[], notes: Notes): ReadTerrain {
  const [xs, ys] = [distinct(points.map(({ x }) => x)), distinct(points.map(({ y }) => y))];
  const levels = new Map<string, number>();
  for (const { x, y, z } of points) {
    const other = levels.get(`${x} ${y}`) ?? z;
    if (other !== z) {
      const place = `x = ${brief(x)}${ys.length > 1 ? `, y = ${brief(y)}` : ''} m`;
      throw new InputError(
        `${name} puts the surface at both z = ${brief(other)} and ${brief(z)} m at ${place}. Keep one point for each place.`,
      );
    }
    levels.set(`${x} ${y}`, z);
  }
  if (levels.size === xs.length * ys.length)
    return {
      terrain: terrainOf(
        xs,
        ys,
        ys.flatMap((y) => xs.map((x) => levels.get(`${x} ${y}`) as number)),
      ),
    };

  const spans = [xs, ys].map((own) => own[own.length - 1] - own[0]);
  const [across, down] = [xs, ys].map((own, i) => {
    const cells = Math.ceil((SAMPLES_ACROSS * spans[i]) / Math.max(...spans));
    // The stations' own lines keep a regular spread exactly on the surface.
    return own.length <= SAMPLES_ACROSS && own.length > cells / 4
      ? own
      : Array.from({ length: cells + 1 }, (_, n) => own[0] + (spans[i] * n) / cells);
  });
  const smooth = surfaceThrough(points, 3);
  const terrain = terrainOf(
    across,
    down,
    down.flatMap((y) => across.map((x) => smooth(x, y))),
  );
  const misses = points.map(({ x, y, z }) => depthAt(terrain, x, y) - z);
  const worst = misses.reduce((most, miss) => Math.max(most, Math.abs(miss)), 0);
  notes.assumptions.push(
    `The surface is drawn smoothly through the ${whole(points.length)} scattered points of ${name}, and misses them by at most ${brief(worst)} m.`,
  );
  return { terrain, misfit: misses.reduce((most, miss) => Math.max(most, miss), 0) };
}
