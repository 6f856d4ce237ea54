import { type PerAxis, perAxis } from '../../engine/axes.ts';
import { InputError } from '../../engine/errors.ts';
import type { Domain, Interval, Lattice } from '../../engine/grid/geometry.ts';
import type { Property } from '../../engine/grid/property.ts';

const NONE = new Float64Array(0);

export interface Layer {
  top: number;
  value: number;
}

export function layeredProperty(layers: readonly Layer[], name: string): Property {
  const misplaced = layers.findIndex((layer, i) => i > 0 && layer.top <= layers[i - 1].top);
  if (misplaced > 0) {
    throw new InputError(
      `The layers of ${name} must go from the top down, but a top of ${layers[misplaced].top} m follows one of ` +
        `${layers[misplaced - 1].top} m. Sort them by depth, which is positive down.`,
    );
  }
  const values = Float64Array.from(layers, (layer) => layer.value);
  return {
    interfaces: { x: NONE, y: NONE, z: Float64Array.from(layers.slice(1), (layer) => layer.top) },
    slabAxis: 'z',
    read: async ({ start, shape }) => values.subarray(start.z, start.z + shape.z),
  };
}

export function uniformProperty(value: number): Property {
  return layeredProperty([{ top: 0, value }], 'a uniform model');
}

/** A sample fills the cell centred on its node, so cells meet half-way between nodes. */
export function latticeInterfaces({ shape, spacing, origin }: Lattice): PerAxis<Float64Array> {
  return perAxis((axis) => new Float64Array(shape[axis] - 1).map((_, i) => origin[axis] + (i + 0.5) * spacing[axis]));
}

/** First node to last. */
export function latticeExtent({ shape, spacing, origin }: Lattice): Domain {
  const { x, y, z } = perAxis((axis): Interval => [origin[axis], origin[axis] + (shape[axis] - 1) * spacing[axis]]);
  return shape.y > 1 ? { x, y, z } : { x, z };
}
