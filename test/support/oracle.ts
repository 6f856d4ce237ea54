// The operator and the transfers in plain TypeScript, on interleaved complex arrays indexed [z, y, x].

import { AXES, type Axis, nodeCount, type PerAxis } from '../../engine/axes.ts';
import { coarseOffset, fold, isFlat } from '../../engine/grid/axis.ts';
import { secondDifference } from '../../engine/grid/differences.ts';
import type { Mesh } from '../../engine/grid/grid.ts';
import type { Vector, VectorSpace } from '../../engine/linalg/vector-space.ts';
import type { AcousticLevel } from '../../engine/physics/acoustic/level.ts';

type Shape = PerAxis<number>;
type Weight = { re: number; im?: number };
export type Field = Float64Array;

export function eachNode(shape: Shape, visit: (at: number, node: Shape) => void) {
  for (let z = 0, at = 0; z < shape.z; z++) {
    for (let y = 0; y < shape.y; y++) for (let x = 0; x < shape.x; x++, at += 2) visit(at, { x, y, z });
  }
}

function addProduct(sum: Field, to: number, { re, im = 0 }: Weight, field: Field, from: number) {
  sum[to] += re * field[from] - im * field[from + 1];
  sum[to + 1] += re * field[from + 1] + im * field[from];
}

export function combination(...terms: [Weight | number, Field][]) {
  const sum = new Float64Array(terms[0][1].length);
  for (const [weight, field] of terms) {
    for (let at = 0; at < sum.length; at += 2) {
      addProduct(sum, at, typeof weight === 'number' ? { re: weight } : weight, field, at);
    }
  }
  return sum;
}

function along(field: Field, shape: Shape, axis: Axis, rows: [number, Weight][][]) {
  const mapped = { ...shape, [axis]: rows.length };
  const result = new Float64Array(2 * nodeCount(mapped));
  eachNode(mapped, (at, node) => {
    for (const [index, weight] of rows[node[axis]]) {
      const { x, y, z } = { ...node, [axis]: index };
      addProduct(result, at, weight, field, 2 * ((z * shape.y + y) * shape.x + x));
    }
  });
  return result;
}

/** K u, M u and kappa M u. */
export function operatorParts(level: AcousticLevel, u: Field) {
  const { mesh, stencil } = level.physics;
  const { shape } = level.space;
  const [dx, dy, dz] = AXES.map((axis) => {
    const rows = secondDifference(mesh.axes[axis], mesh.step).map((row, node) =>
      row.map((weight, tap): [number, Weight] => [node + tap - 1, weight]).filter(([i]) => i >= 0 && i < shape[axis]),
    );
    return (field: Field) => along(field, shape, axis, rows);
  });
  const e1 = combination([1, dx(u)], [1, dy(u)], [1, dz(u)]);
  const e2 = combination([1, dx(dy(u))], [1, dx(dz(u))], [1, dy(dz(u))]);
  const e3 = dx(dy(dz(u)));
  const mass = combination([1, u], [-stencil.m1, e1], [stencil.m2, e2], [-stencil.m3, e3]);
  const inertia = new Float64Array(u.length);
  eachNode(shape, (at, { x, y, z }) => addProduct(inertia, at, level.kappaAt(x, y, z), mass, at));
  return { stiffness: combination([1, e1], [-stencil.a, e2], [stencil.b, e3]), mass, inertia };
}

export function transfer(direction: 'up' | 'down', fine: Mesh, coarse: Mesh, weights: readonly number[], field: Field) {
  const [from, to] = direction === 'up' ? [coarse, fine] : [fine, coarse];
  const shape = { x: from.axes.x.count, y: from.axes.y.count, z: from.axes.z.count };
  return AXES.filter((axis) => !isFlat(fine.axes[axis])).reduce((values, axis) => {
    const offset = coarseOffset(fine.axes[axis]);
    const rows = Array.from({ length: to.axes[axis].count }, (_, node) =>
      Array.from({ length: from.axes[axis].count + 20 }, (_, i): [number, Weight] => {
        const distance = direction === 'up' ? 2 * (i - 10) + offset - node : 2 * node + offset - (i - 10);
        const image = fold(from.axes[axis], i - 10);
        const weight = (weights[Math.abs(distance)] ?? 0) * image.weight * fold(to.axes[axis], node).weight;
        return [image.index, { re: direction === 'up' ? weight : weight / 2 }];
      }).filter(([, { re }]) => re !== 0),
    );
    const result = along(values, shape, axis, rows);
    shape[axis] = rows.length;
    return result;
  }, field);
}

export function upload(space: VectorSpace, field: Field): Vector {
  const vector = space.allocate();
  const view = space.view(vector);
  eachNode(space.shape, (at, { x, y, z }) => {
    view[space.index(x, y, z)] = field[at];
    view[space.index(x, y, z) + space.machine.lanes] = field[at + 1];
  });
  return vector;
}

export function download(space: VectorSpace, vector: Vector): Field {
  const field = new Float64Array(2 * nodeCount(space.shape));
  const view = space.view(vector);
  eachNode(space.shape, (at, { x, y, z }) => {
    field[at] = view[space.index(x, y, z)];
    field[at + 1] = view[space.index(x, y, z) + space.machine.lanes];
  });
  return field;
}
