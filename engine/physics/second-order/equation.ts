/** The second-order equation on one level, from which its operators and transfers are built. */

import { AXES, type Axis, type Node, type PerAxis, perAxis } from '../../axes.ts';
import { add, type Complex, complex, mul, ONE, squareRoot, sub } from '../../complex.ts';
import type { DifferenceRow } from '../../grid/differences.ts';
import { Field } from '../../linalg/field.ts';
import type { Mapping, Operator, Transfer } from '../../linalg/operator.ts';
import { type Band, identityBand } from '../../linalg/structured/band.ts';
import { copyRow, type SparseRow, sparseMapping, tensorMapping } from '../../linalg/structured/maps.ts';
import { type Matrix, starMatrix } from '../../linalg/structured/star.ts';
import { storedCopy } from '../../linalg/structured/stored.ts';
import { VectorSpace } from '../../linalg/vector-space.ts';
import type { Discretisation } from '../discretisation.ts';
import { adjointOf, coarsenLine, finestLine, type Line, type LineEnd } from './line.ts';

export interface Equation {
  space: VectorSpace;
  lines: PerAxis<Line>;
  /** (k h)^2 with the finest level's h, and without the faces' terms. */
  kappa: Field;
}

export const activeAxes = ({ lines }: Equation): Axis[] => AXES.filter((axis) => lines[axis].count > 1);

/** The sum of the radiation weights of those ends, among the ones picked, on which a node lies. */
export function radiationOf(
  lines: PerAxis<Line>,
  picked: (end: LineEnd) => boolean = () => true,
): (x: number, y: number, z: number) => number {
  const { x, y, z } = perAxis((axis) => {
    const weights = new Float64Array(lines[axis].count);
    for (const end of lines[axis].ends.filter(picked)) weights[end.node] = end.radiation;
    return weights;
  });
  return (i, j, k) => x[i] + y[j] + z[k];
}

/** 2 i k h times a weight. */
export function radiationTerm(kappa: Complex, weight: number): Complex {
  const { re, im } = squareRoot(kappa);
  return complex(-2 * weight * im, 2 * weight * re);
}

export function finestEquation(level: Discretisation, differences: PerAxis<DifferenceRow[]>): Equation {
  const { axes, step } = level.mesh;
  const lines = perAxis((axis) => finestLine(axes[axis], step, differences[axis]));
  const radiation = radiationOf(lines);
  const kappa = new Field(level.space).fill((x, y, z) => {
    const [whole, weight] = [level.kappaAt(x, y, z), radiation(x, y, z)];
    if (weight === 0) return whole;
    // The level holds s^2 + 2 i w s, which is (s + i w)^2 + w^2.
    const { re, im } = sub(squareRoot(sub(whole, complex(weight * weight))), complex(0, weight));
    return complex(re * re - im * im, 2 * re * im);
  });
  return { space: level.space, lines, kappa };
}

/** The nodes that lie on any of the ends picked, each once. */
export function* faceNodes(lines: PerAxis<Line>, picked: (end: LineEnd, axis: Axis) => boolean): Generator<Node> {
  const faces = perAxis((axis) => lines[axis].ends.filter((end) => picked(end, axis)).map(({ node }) => node));
  const wholeRow = Array.from({ length: lines.x.count }, (_, x) => x);
  for (let z = 0; z < lines.z.count; z++) {
    for (let y = 0; y < lines.y.count; y++) {
      for (const x of faces.z.includes(z) || faces.y.includes(y) ? wholeRow : faces.x) yield { x, y, z };
    }
  }
}

/** A level and the next coarser one, with linear interpolation and full weighting along each axis. */
export interface Coarsening {
  fine: Equation;
  coarse: Equation;
  axes: Axis[];
  prolongation: PerAxis<Band>;
  fullWeighting: Mapping;
  /** Overwrites the nodes of plain faces with those of the finer level, as Chen does after every restriction. */
  inject: Mapping;
}

function* injectedRows(fine: Equation, lines: PerAxis<Line>, axes: Axis[]): Generator<SparseRow> {
  const finer = (axis: Axis, node: number): number => {
    if (node === lines[axis].count - 1) return fine.lines[axis].count - 1;
    return axes.includes(axis) ? 2 * node : node;
  };
  for (const node of faceNodes(lines, (end, axis) => end.plain && axes.includes(axis))) {
    const source = perAxis((axis) => finer(axis, node[axis]));
    yield copyRow(node, source);
  }
}

export function coarsen(fine: Equation, axes: Axis[] = activeAxes(fine)): Coarsening {
  const steps = perAxis((axis) => {
    const line = fine.lines[axis];
    return axes.includes(axis) ? coarsenLine(line) : { coarse: line, prolongation: identityBand(line.count) };
  });
  const lines = perAxis((axis) => steps[axis].coarse);
  const prolongation = perAxis((axis) => steps[axis].prolongation);
  const shape = perAxis((axis) => lines[axis].count);
  const space = new VectorSpace(fine.space.machine, shape);
  const restriction = perAxis((axis) => adjointOf(prolongation[axis], fine.lines[axis], lines[axis]));
  const fullWeighting = tensorMapping(fine.space, space, restriction);
  const inject = sparseMapping(fine.space, space, injectedRows(fine, lines, axes));
  const kappa = new Field(space);
  fullWeighting(fine.kappa.vector, kappa.vector);
  inject(fine.kappa.vector, kappa.vector);
  return { fine, coarse: { space, lines, kappa }, axes, prolongation, fullWeighting, inject };
}

/** What the medium and the faces take from the diagonal. Only k^2 is shifted: the radiation condition keeps its own k. */
export function wavenumberTerm(
  { kappa }: Equation,
  shift: Complex,
  radiation: ReturnType<typeof radiationOf>,
): (x: number, y: number, z: number) => Complex {
  return (x, y, z) => {
    const [value, weight] = [kappa.get(x, y, z), radiation(x, y, z)];
    return weight === 0 ? mul(shift, value) : add(mul(shift, value), radiationTerm(value, weight));
  };
}

/** The 5- or 7-point scheme. */
export function secondOrderMatrix(equation: Equation, shift: Complex): Matrix {
  const { space, lines } = equation;
  const bands = perAxis((axis) => lines[axis].stiffness);
  return starMatrix(space, bands, wavenumberTerm(equation, shift, radiationOf(lines)));
}

/** The Galerkin product R A P on the coarser of two levels. */
export function galerkinMatrix(
  coarse: Equation,
  reach: number,
  fine: Operator,
  { restrict, prolong }: Transfer,
): Matrix {
  const matrix = storedCopy(coarse.space, reach, () => {
    const [interpolated, image] = fine.space.allocateMany(2);
    return (input, output) => {
      prolong(input, interpolated);
      fine.apply(interpolated, image);
      restrict(image, output);
    };
  });
  for (const { x, y, z } of faceNodes(coarse.lines, (end) => end.wall)) matrix.diagonal.set(x, y, z, ONE);
  return matrix;
}
