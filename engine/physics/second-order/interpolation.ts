/** Interpolation whose weights come from the operator, in the plane of the coarsened axes. */

import { AXES, type Axis, eachNode, type Node, perAxis } from '../../axes.ts';
import { abs, add, type Complex, complex, div, mul, scale, sub, ZERO } from '../../complex.ts';
import type { Mapping } from '../../linalg/operator.ts';
import type { Matrix } from '../../linalg/structured/star.ts';
import { storedMap } from '../../linalg/structured/stored.ts';
import type { Coarsening } from './equation.ts';

/** A node's 9 weights, by their offset along the axis that is interpolated and across it. */
type Plane = (along: number, across: number) => Complex;

/** The weights of the coarse nodes before and after a fine one, from its row and its column of the matrix. */
type Rule = (row: Plane, readColumn: () => Plane) => [number, number];

const STEPS = [-1, 0, 1];
const sum = (values: Complex[]): Complex => values.reduce(add);
const side = (plane: Plane, along: number): Complex[] => STEPS.map((across) => plane(along, across));
const shares = ([before, after]: number[]): [number, number] =>
  before + after > 0 ? [before / (before + after), after / (before + after)] : [0.5, 0.5];

/** De Zeeuw's weights with moduli, as in Erlangga (2005), equations (5.15) to (5.20). */
const erlangga: Rule = (row) =>
  shares([-1, 1].map((along) => Math.max(abs(sum(side(row, along))), abs(row(along, -1)), abs(row(along, 1)))));

/** Chen, Cheng et al. (2011), Algorithm 3.2. */
const chenCheng: Rule = (row, readColumn) => {
  const column = readColumn();
  const symmetric: Plane = (i, j) => scale(add(row(i, j), column(i, j)), 0.5);
  const skew: Plane = (i, j) => scale(sub(row(i, j), column(i, j)), 0.5);
  const all = (plane: Plane): Complex[] => STEPS.flatMap((along) => side(plane, along));
  const [delta] = shares([symmetric, skew].map((plane) => all(plane).reduce((total, value) => total + abs(value), 0)));
  const [along, across] = [add(symmetric(-1, 0), symmetric(1, 0)), add(symmetric(0, -1), symmetric(0, 1))];
  const centre = sub(sum(side(symmetric, 0)), mul(div(across, add(along, across)), sum(all(symmetric))));
  const drift = shares([-1, 1].map((i) => Math.max(abs(sum(side(skew, i))), ...side(skew, i).map(abs))));
  const weight = (i: 0 | 1): number =>
    (delta * abs(sum(side(symmetric, 2 * i - 1)))) / abs(centre) + (1 - delta) * drift[i];
  return [weight(0), weight(1)];
};

const RULES = { erlangga, 'chen-cheng': chenCheng };
export type RuleName = keyof typeof RULES;

const moved = ({ x, y, z }: Node, axis: Axis, by: number): Node => ({
  x: axis === 'x' ? x + by : x,
  y: axis === 'y' ? y + by : y,
  z: axis === 'z' ? z + by : z,
});
const ORIGIN: Node = { x: 0, y: 0, z: 0 };

/** Gives a node's weights, summed along the axis that is not coarsened. */
function lumping(entry: Matrix['entry'], { fine, axes }: Coarsening, axis: Axis): (node: Node) => Plane {
  const [other] = axes.filter((name) => name !== axis);
  const [kept] = AXES.filter((name) => !axes.includes(name) && fine.lines[name].count > 1);
  const groups = STEPS.flatMap((along) =>
    STEPS.map((across) => {
      if (!other && across !== 0) return [];
      const offset = moved(moved(ORIGIN, axis, along), other, across);
      return kept ? STEPS.map((by) => moved(offset, kept, by)) : [offset];
    }),
  );
  return (node) => {
    const values = groups.map((offsets) => offsets.reduce((total, offset) => add(total, entry(node, offset)), ZERO));
    return (along, across) => values[3 * along + across + 4];
  };
}

/** The entries of the transpose, in the inner product that gives each node its share of a cell. */
function transposedEntry({ entry }: Matrix, { fine: { lines } }: Coarsening): Matrix['entry'] {
  const share = ({ x, y, z }: Node): number => lines.x.widths[x] * lines.y.widths[y] * lines.z.widths[z];
  return (node, { x, y, z }) => {
    const there = { x: node.x + x, y: node.y + y, z: node.z + z };
    const ratio = share(there) / share(node);
    return ratio > 0 ? scale(entry(there, { x: 0 - x, y: 0 - y, z: 0 - z }), ratio) : ZERO;
  };
}

/** Beside a wall, and in an uneven last cell, it stays linear. */
export function operatorInterpolation(matrix: Matrix, coarsening: Coarsening, ruleName: RuleName): Mapping {
  const { fine, coarse, axes, prolongation } = coarsening;
  const base = (axis: Axis, index: number): number => (axes.includes(axis) ? index >> 1 : index);
  const parents = perAxis((axis) =>
    prolongation[axis].map((row, index) =>
      [...row].map(([column, { re }]) => ({ at: column - base(axis, index), re })),
    ),
  );
  const first = perAxis((axis) => Math.min(0, ...new Set(parents[axis].flat().map(({ at }) => at))));
  const size = perAxis((axis) => (axes.includes(axis) ? 2 - first[axis] : 1));
  const map = storedMap(coarse.space, fine.space, first, size);
  const set = ({ x, y, z }: Node, offset: Node, value: Complex): void => map.weights(offset)?.set(x, y, z, value);
  const isMidway = (axis: Axis, index: number): boolean =>
    parents[axis][index].length === 2 && parents[axis][index][0].re === 0.5;
  const isCoarse = (axis: Axis, index: number): boolean => parents[axis][index][0]?.re === 1;

  const [rowOf, columnOf] = [matrix.entry, transposedEntry(matrix, coarsening)].map((entry) =>
    perAxis((axis) => lumping(entry, coarsening, axis)),
  );
  const centres: Node[] = [];
  eachNode(fine.space.shape, (x, y, z) => {
    const node = { x, y, z };
    const between = axes.filter((axis) => !isCoarse(axis, node[axis]));
    const regular = between.length > 0 && between.every((axis) => isMidway(axis, node[axis]));
    if (regular && between.length === 2) centres.push(node);
    else if (regular && AXES.every((axis) => parents[axis][node[axis]].length > 0)) {
      const [axis] = between;
      const weights = RULES[ruleName](rowOf[axis](node), () => columnOf[axis](node));
      const own = perAxis((name) => parents[name][node[name]][0].at);
      for (const [i, weight] of weights.entries()) set(node, moved(own, axis, i), complex(weight));
    } else {
      for (const k of parents.z[z]) {
        for (const j of parents.y[y]) {
          for (const i of parents.x[x]) set(node, { x: i.at, y: j.at, z: k.at }, complex(i.re * j.re * k.re));
        }
      }
    }
  });

  // In the middle of a cell the interpolated field satisfies the equation.
  const [a, b] = axes;
  for (const node of centres) {
    const row = rowOf[a](node);
    eachNode({ x: 2, y: 2, z: 1 }, (i, j) => {
      const corner = moved(moved(ORIGIN, a, i), b, j);
      const weightAt = (axis: Axis, by: number): Complex => {
        const { x, y, z } = moved(node, axis, by);
        const shift = base(axis, node[axis]) - base(axis, node[axis] + by);
        return map.weights(moved(corner, axis, shift))?.get(x, y, z) ?? ZERO;
      };
      const [da, db] = [2 * i - 1, 2 * j - 1];
      const pull = sum([row(da, db), mul(row(da, 0), weightAt(a, da)), mul(row(0, db), weightAt(b, db))]);
      set(node, corner, scale(div(pull, row(0, 0)), -1));
    });
  }
  return map.apply;
}
