import type { Point } from '../../../engine/grid/geometry.ts';
import type { DirectedPoint } from '../../../engine/grid/points.ts';
import { type EarthModel, lookUp, valueAt } from '../../../engine/grid/property.ts';
import { brief } from '../../../models/common/notes.ts';
import { sensorOf } from './spreads.ts';
import type { Survey } from './survey.ts';

/** Below this, epsilon and delta change a horizontal component by less than a percent. */
const SLIGHT = 0.004;
const MOST_POINTS = 2000;

function* sidewaysPoints({ sources, spreads }: Survey): Generator<DirectedPoint> {
  const isSideways = ({ direction }: DirectedPoint): boolean => Boolean(direction?.x || direction?.y);
  for (const { position } of sources) if (isSideways(position)) yield position;
  for (const receiver of spreads.receivers()) {
    const sensor = sensorOf(receiver);
    if (isSideways(sensor)) yield sensor;
  }
}

/** Whether every source and receiver lies in rock that neither sends nor hears the spurious shear wave. */
export async function isClearOfShear({ epsilon, delta }: EarthModel, { sources, spreads }: Survey): Promise<boolean> {
  function* points(): Generator<Point> {
    for (const { position } of sources) yield position;
    yield* spreads.receivers();
  }
  const [epsilonAt, deltaAt] = await Promise.all(
    [epsilon, delta].map((property) => (property ? lookUp(property, points()) : () => 0)),
  );
  for (const point of points()) if (epsilonAt(point) - deltaAt(point) > 1e-5) return false;
  return true;
}

/** Components are gradients of the vertical stress, but anisotropic rock moves sideways with the horizontal one. */
export async function sidewaysWarnings({ epsilon, delta }: EarthModel, survey: Survey): Promise<string[]> {
  let count = 0;
  for (const point of sidewaysPoints(survey)) {
    if (++count > MOST_POINTS) break;
    const [e, d] = await Promise.all([epsilon, delta].map((property) => (property ? valueAt(property, point) : 0)));
    if (Math.max(Math.abs(e), Math.abs(d)) < SLIGHT) continue;
    const [steep, level] = [1 + 2 * d, 1 + 2 * e].map((square) => (square / Math.sqrt(1 + 2 * d)).toFixed(2));
    return [
      `A horizontal geophone or force lies in anisotropic rock, at x = ${brief(point.x)} m, z = ${brief(point.z)} m. It uses the gradient ` +
        `of p, the vertical stress. The rock's own motion there is ${steep} times that for a steep wave, and ${level} times for a level one.`,
    ];
  }
  return [];
}
