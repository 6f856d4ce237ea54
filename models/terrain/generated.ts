import { terrainOf } from '../../engine/grid/terrain.ts';
import type { ReadTerrain } from './setting.ts';

const [WIDTH, BREADTH, SPACING] = [5000, 4000, 25];

/** A winding valley between two ridges, with side valleys. Its floor is near z = 700 m, and its summits near 0. */
function valleyDepth(x: number, y: number): number {
  const across = x - 2500 - 450 * Math.sin(y / 750);
  const ridges = 1 - Math.exp(-((across / 950) ** 2));
  const spurs = Math.sin(y / 260 + across / 900) * Math.cos(x / 610) + 0.5 * Math.sin(x / 230 + 1) * Math.sin(y / 410);
  return 700 - 0.01 * y - ridges * (500 + 105 * spurs);
}

export function valleyTerrain(): ReadTerrain {
  const [xs, ys] = [WIDTH, BREADTH].map((length) =>
    Array.from({ length: length / SPACING + 1 }, (_, i) => i * SPACING),
  );
  return {
    terrain: terrainOf(
      xs,
      ys,
      ys.flatMap((y) => xs.map((x) => valleyDepth(x, y))),
    ),
  };
}
