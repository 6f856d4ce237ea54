import { type Axis, perAxis } from '../../engine/axes.ts';
import { roundTo } from '../../engine/format.ts';
import type { Lattice, Point } from '../../engine/grid/geometry.ts';
import { fillAir, type Terrain } from '../../engine/grid/terrain.ts';
import type { Panel, PanelAxis } from './figure.ts';

export type Slice = Omit<Panel, 'scale'>;

/** The axis across a slice, the one down it, and the one that it cuts. */
const PLANES: readonly (readonly [Axis, Axis, Axis])[] = [
  ['x', 'z', 'y'],
  ['y', 'z', 'x'],
  ['x', 'y', 'z'],
];

/** The three slices through the node nearest the first source, or in 2D the section. They have no values in the air. */
export function slicesThrough(
  { shape, spacing, origin }: Lattice,
  sources: Point[],
  name: string,
  valueAt: (x: number, y: number, z: number) => number,
  terrain?: Terrain,
): Slice[] {
  const centre = perAxis((axis) =>
    Math.max(0, Math.min(shape[axis] - 1, Math.round((sources[0][axis] - origin[axis]) / spacing[axis]))),
  );
  const axisOf = (axis: Axis): PanelAxis => ({
    label: axis === 'z' ? 'depth z (m)' : `${axis} (m)`,
    from: origin[axis] - spacing[axis] / 2,
    to: origin[axis] + (shape[axis] - 0.5) * spacing[axis],
  });
  return PLANES.slice(0, shape.y > 1 ? 3 : 1).map(([across, down, cut]) => {
    const [width, height] = [shape[across], shape[down]];
    const node = { ...centre };
    const values = new Float64Array(width * height);
    for (let i = 0; i < values.length; i++) {
      node[across] = i % width;
      node[down] = Math.floor(i / width);
      values[i] = valueAt(node.x, node.y, node.z);
    }
    const position = origin[cut] + centre[cut] * spacing[cut];
    if (terrain)
      fillAir(
        terrain,
        { shape: { ...shape, [cut]: 1 }, spacing, origin: { ...origin, [cut]: position } },
        values,
        Number.NaN,
      );
    const inPlane = sources.filter((source) => Math.abs(source[cut] - position) <= spacing[cut]);
    return {
      title: shape.y > 1 ? `${name}, ${cut} = ${roundTo(position, 5)} m` : name,
      width,
      height,
      values,
      x: axisOf(across),
      y: axisOf(down),
      marks: inPlane.map((source) => ({ x: source[across], y: source[down] })),
    };
  });
}
