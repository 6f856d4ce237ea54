import type { Property } from '../../engine/grid/property.ts';

const NONE = new Float64Array(0);

/** A property from its interfaces and the value of each cell. */
export function cellProperty(
  interfaces: { x?: number[]; y?: number[]; z?: number[] },
  value: (x: number, y: number, z: number) => number,
): Property {
  const [x, y, z] = [interfaces.x, interfaces.y, interfaces.z].map((list) => (list ? Float64Array.from(list) : NONE));
  return {
    interfaces: { x, y, z },
    slabAxis: 'z',
    async read({ start, shape }) {
      const values = new Float64Array(shape.x * shape.y * shape.z);
      for (let k = 0, at = 0; k < shape.z; k++) {
        for (let j = 0; j < shape.y; j++) {
          for (let i = 0; i < shape.x; i++) values[at++] = value(start.x + i, start.y + j, start.z + k);
        }
      }
      return values;
    },
  };
}

export const uniform = (value: number) => cellProperty({}, () => value);

export const layered = (layers: { top: number; value: number }[]) =>
  cellProperty({ z: layers.slice(1).map(({ top }) => top) }, (_x, _y, z) => layers[z].value);
