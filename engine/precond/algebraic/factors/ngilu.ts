/**
 * Nested-grids ILU (van der Ploeg 1994, section 6.2 and Algorithm 6.1): the unknowns are numbered grid by grid, red before
 * black, the drop tolerance falls from each grid to the next, and what is dropped is lumped. The tolerance is that of the
 * matrix scaled to a unit diagonal, not by (2.9). Without a grid, independent sets of the graph take the colours' place.
 * Needs: a matrix for which constants are smooth, as in diffusion and convection. Stores: the factors.
 */
import type { Flat } from '../../../linalg/flat-space.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { bandOrder, independentSet } from '../../../linalg/graph/orderings.ts';
import { inverseOrder, joined, range } from '../../../linalg/indices.ts';
import { filtered } from '../../../linalg/sparse/algebra.ts';
import { byRows } from '../../../linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { type Inverse, inOrder } from '../inverse.ts';
import { type AlgebraicSettings, checkedShape } from '../settings.ts';
import { factorise } from './ilu.ts';

/** The unknowns in their new order, and each one's tolerance over that of the finest grid. */
interface Numbering {
  order: Int32Array;
  factors: Flat;
}

function byGrids(shape: number[], size: number, shrink: number): Numbering {
  const stages = range(0, size).map((i) => {
    let rest = i;
    const places = shape.map((length) => {
      const place = rest % length;
      rest = Math.floor(rest / length);
      return place + 1;
    });
    const level = Math.min(...places.map((place) => 31 - Math.clz32(place & -place)));
    return 2 * level + 1 - (places.reduce((total, place) => total + (place >> level), 0) % 2);
  });
  const order = range(0, size).sort((i, j) => stages[i] - stages[j] || i - j);
  return { order, factors: Float64Array.from(order, (i) => shrink ** (stages[i] >> 1)) };
}

const STRONG = 0.6;
/** The tolerance falls as this power of the share of unknowns that is left: between the thesis's 2D and 3D rates. */
const RATE = 1.3;

/** The couplings that are near the largest of their row. */
function strongPart(weights: SparseMatrix): SparseMatrix {
  const largest = new Float64Array(weights.rows);
  for (let i = 0; i < weights.rows; i++) {
    for (let k = weights.start[i]; k < weights.start[i + 1]; k++) {
      if (weights.index[k] !== i) largest[i] = Math.max(largest[i], weights.modulus(k));
    }
  }
  return filtered(weights, (i, j, k) => i !== j && weights.modulus(k) >= STRONG * largest[i]);
}

/** The couplings among the rest, once the chosen unknowns have handed theirs on. */
function bypassed(strong: SparseMatrix, rest: Int32Array): SparseMatrix {
  const { start, index } = strong;
  const place = inverseOrder(rest, strong.rows);
  return byRows(rest.length, rest.length, 1, (i, row) => {
    for (let k = start[rest[i]]; k < start[rest[i] + 1]; k++) {
      const j = index[k];
      if (place[j] >= 0) row.add(place[j], strong.modulus(k));
      else {
        let total = 0;
        for (let m = start[j]; m < start[j + 1]; m++) total += strong.modulus(m);
        for (let m = start[j]; m < start[j + 1]; m++)
          row.add(place[index[m]], (strong.modulus(k) * strong.modulus(m)) / total);
      }
    }
  });
}

function byGraph(matrix: SparseMatrix): Numbering {
  const [stages, factors] = [[] as Int32Array[], new Float64Array(matrix.rows)];
  for (let [names, weights] = [range(0, matrix.rows), matrix]; names.length > 0; ) {
    const strong = strongPart(weights);
    const graph = graphOf(strong);
    const [chosen, rest] = independentSet(graph, bandOrder(graph).reverse());
    factors.fill(Math.min(1, ((2 * names.length) / matrix.rows) ** RATE), matrix.rows - names.length);
    stages.push(chosen.map((v) => names[v]));
    [names, weights] = [rest.map((v) => names[v]), bypassed(strong, rest)];
  }
  return { order: joined(stages), factors };
}

export function ngilu(matrix: SparseMatrix, settings: Pick<AlgebraicSettings, 'drop' | 'shape'> = {}): Inverse {
  const shape = settings.shape && checkedShape(settings.shape, matrix.rows).filter((length) => length > 1);
  const isCube = shape?.length === 3;
  const { order, factors } = shape?.length ? byGrids(shape, matrix.rows, isCube ? 0.05 : 0.2) : byGraph(matrix);
  const { drop = shape ? (isCube ? 0.5 : 0.2) : 0.05 } = settings;
  return inOrder(matrix, order, (ordered) =>
    factorise(ordered, { drop: factors.map((factor) => drop * factor), lump: 1 }),
  );
}
