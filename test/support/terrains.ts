import type { Point } from '../../engine/grid/geometry.ts';
import { writeVolume } from '../../models/formats/writers.ts';
import { type Complex, complex, exp, hankel0, mul, scale, sub } from './complex.ts';

/** A job's surface from a function, sampled from 0 on. Without `ny` it is a profile. */
export const surfaceOf = (depth: (x: number, y: number) => number, spacing: number, nx: number, ny?: number) => ({
  values: Float64Array.from({ length: nx * (ny ?? 1) }, (_, i) =>
    depth(spacing * (i % nx), spacing * Math.floor(i / nx)),
  ),
  shape: { x: nx, y: ny },
  spacing,
});

export const hills = (x: number, y = 0) => 70 + 45 * Math.sin(x / 90 + 1) * Math.cos(y / 130) + 15 * Math.sin(x / 37);

/** The plane z = level + slope . (x, y). */
export interface Plane {
  level: number;
  slope: { x: number; y: number };
}

export const depthOn = ({ level, slope }: Plane, x: number, y: number) => level + slope.x * x + slope.y * y;

/** The pressure under a free plane in uniform rock: a source less its image. */
export function imageField(plane: Plane, k: Complex, dimensions: 2 | 3, source: Point, at: Point): Complex {
  const { slope } = plane;
  const twice = (2 * (source.z - depthOn(plane, source.x, source.y))) / (1 + slope.x ** 2 + slope.y ** 2);
  const image = { x: source.x + twice * slope.x, y: source.y + twice * slope.y, z: source.z - twice };
  const green = (from: Point) => {
    const r = Math.hypot(at.x - from.x, at.y - from.y, at.z - from.z);
    return dimensions === 2
      ? mul(complex(0, 0.25), hankel0(scale(k, r), 1))
      : scale(exp(mul(complex(0, r), k)), 1 / (4 * Math.PI * r));
  };
  return sub(green(source), green(image));
}

/** Writes `stem`.tif, whose first pixel lies at 600 km east and 5,200 km north, with rows that run south. */
export function writeDem(
  stem: string,
  elevation: (x: number, y: number) => number,
  { x, y }: { x: number; y: number },
  step: number,
) {
  return writeVolume('geotiff', stem, {
    lattice: { shape: { x, y, z: 1 }, spacing: { x: step, y: step, z: 1 }, origin: { x: 0, y: 0, z: 0 } },
    dimensions: 3,
    complex: false,
    values: surfaceOf(elevation, step, x, y).values,
    metadata: { quantity: 'elevation', units: 'm', map: DEM_MAP },
  });
}

export const DEM_MAP = { origin: [600_000, 5_200_000], xAxis: [1, 0], yAxis: [0, -1], epsg: 32632 } as const;
