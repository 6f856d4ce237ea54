import type { Lattice } from '../../engine/grid/geometry.ts';
import type { IndexBox, Property } from '../../engine/grid/property.ts';
import { latticeInterfaces } from '../common/properties.ts';

export interface Rock {
  vp: number;
  density: number;
  q: number;
  /** 0 unless given. */
  epsilon?: number;
  delta?: number;
}

/** A model given by a formula. It is sampled on its lattice, and then behaves like a file of that shape. */
export interface GeneratedModel {
  title: string;
  description: string;
  lattice: Lattice;
  /** The rock at each depth below a surface point. What depends on x and y alone is worked out once a column. */
  column(x: number, y: number): (z: number) => Rock;
}

/** Models up to this many cells are computed once and kept. */
const KEPT_CELLS = 16e6;

export function generatedProperty(model: GeneratedModel, quantity: keyof Rock): Property {
  const { shape, spacing, origin } = model.lattice;
  const keep = shape.x * shape.y * shape.z <= KEPT_CELLS;
  const sections = new Map<number, Float32Array>();

  function section(iy: number): Float32Array {
    const kept = sections.get(iy);
    if (kept) return kept;
    const values = new Float32Array(shape.z * shape.x);
    for (let ix = 0; ix < shape.x; ix++) {
      const rockAt = model.column(origin.x + ix * spacing.x, origin.y + iy * spacing.y);
      for (let iz = 0; iz < shape.z; iz++) values[iz * shape.x + ix] = rockAt(origin.z + iz * spacing.z)[quantity] ?? 0;
    }
    if (keep) sections.set(iy, values);
    return values;
  }

  async function read(box: IndexBox): Promise<Float32Array> {
    const values = new Float32Array(box.shape.x * box.shape.y * box.shape.z);
    for (let iy = 0; iy < box.shape.y; iy++) {
      const plane = section(box.start.y + iy);
      for (let iz = 0; iz < box.shape.z; iz++) {
        const first = (box.start.z + iz) * shape.x + box.start.x;
        values.set(plane.subarray(first, first + box.shape.x), (iz * box.shape.y + iy) * box.shape.x);
      }
    }
    return values;
  }

  return { interfaces: latticeInterfaces(model.lattice), slabAxis: shape.y > 1 ? 'y' : 'z', read };
}

export const SEA_WATER: Rock = { vp: 1500, density: 1025, q: 10_000 };

/** Density from velocity by the rule of Gardner, Gardner and Gregory (1974). */
export function sediment(vp: number, q: number): Rock {
  return { vp, density: 310 * Math.sqrt(Math.sqrt(vp)), q };
}

export const bell = (distance: number, width: number): number => Math.exp(-((distance / width) ** 2));

/** Rises smoothly from 0 at `from` to 1 at `to`. */
export function ramp(value: number, from: number, to: number): number {
  const t = Math.min(1, Math.max(0, (value - from) / (to - from)));
  return t * t * (3 - 2 * t);
}
