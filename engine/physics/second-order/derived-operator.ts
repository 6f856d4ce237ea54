/** A coarse level's operator from the derived stencils, with Chen's closure at radiating faces. */

import { AXES, type Axis, eachNode, type Node, type PerAxis, perAxis } from '../../axes.ts';
import { add, type Complex, ONE, scale } from '../../complex.ts';
import { Field } from '../../linalg/field.ts';
import { type Mapping, type Operator, operatorOf } from '../../linalg/operator.ts';
import { type Band, scaleBand } from '../../linalg/structured/band.ts';
import { bandPass, gatherPass, type Pass, type SparseRow, sparseMapping } from '../../linalg/structured/maps.ts';
import { type Vector, VectorSpace } from '../../linalg/vector-space.ts';
import { type AxisProducts, derivedStencils, withGhosts } from './derived-stencils.ts';
import { activeAxes, type Equation, faceNodes, radiationOf, radiationTerm, wavenumberTerm } from './equation.ts';

/** u(ghost) = u(inner) + 2 i k h u(face), one axis after another so that edges are filled too. */
function* ghostRows({ lines, kappa }: Equation, padded: Node, margin: Node, axis: Axis): Generator<SparseRow> {
  const { ends, spacing } = lines[axis];
  for (const end of ends.filter(({ plain }) => plain)) {
    const outward = end.node === 0 ? -1 : 1;
    const rows: SparseRow[] = [];
    eachNode({ ...padded, [axis]: 1 }, (x, y, z) => {
      const at = (by: number): Node => ({ x, y, z, [axis]: end.node + 1 + by * outward });
      const face = perAxis((name) => Math.min(Math.max(at(0)[name] - margin[name], 0), lines[name].count - 1));
      const term = radiationTerm(kappa.get(face.x, face.y, face.z), end.radiation * spacing ** 2);
      const entries: SparseRow['entries'] = [
        [at(-1), ONE],
        [at(0), term],
      ];
      rows.push({ node: at(1), entries });
    });
    yield* rows;
  }
}

/** On a plain face the equation is the second-order one. */
function* faceRows(equation: Equation, shift: Complex): Generator<SparseRow> {
  const { lines } = equation;
  const term = wavenumberTerm(equation, shift, radiationOf(lines));
  for (const node of faceNodes(lines, ({ plain }) => plain)) {
    let diagonal = scale(term(node.x, node.y, node.z), -1);
    const entries: SparseRow['entries'] = [];
    for (const axis of AXES) {
      for (const [column, value] of lines[axis].stiffness[node[axis]]) {
        if (column === node[axis]) diagonal = add(diagonal, value);
        else entries.push([{ ...node, [axis]: column }, value]);
      }
    }
    yield { node, entries: [[node, diagonal], ...entries] };
  }
}

/** From u and kappa u, both with ghosts, to the sum over the axes of their tensor products. */
function separablePasses(
  padded: VectorSpace,
  equation: Equation,
  bands: PerAxis<AxisProducts>,
): (u: Vector, kappaU: Vector, output: Vector) => void {
  const axes = activeAxes(equation);
  let from = padded;
  // After each axis, one vector holds masses only, and the other the terms that have had their one difference.
  const stages = axes.map((axis, i) => {
    const isLast = i === axes.length - 1;
    const { stiffness, mass } = bands[axis];
    const shape = { ...from.shape, [axis]: equation.lines[axis].count };
    const to = isLast ? equation.space : new VectorSpace(padded.machine, shape);
    const pass = (...terms: Band[]): Pass => bandPass(from, to, axis, terms);
    const stage = {
      mixed: pass(stiffness, i === 0 ? scaleBand(mass, -1) : mass),
      onward: isLast ? undefined : { masses: pass(mass), results: [to.allocate(), to.allocate()] },
    };
    from = to;
    return stage;
  });
  return (u, kappaU, output) => {
    let inputs = [u, kappaU];
    for (const { mixed, onward } of stages) {
      mixed(inputs, onward?.results[1] ?? output);
      onward?.masses([inputs[0]], onward.results[0]);
      inputs = onward?.results ?? inputs;
    }
  };
}

/** The operators of a level, from 2 on, for any shift. They share their scratch. `links` are the finest (step / spacing)^2. */
export function derivedOperators(
  equation: Equation,
  products: PerAxis<AxisProducts>,
  level: number,
  links: PerAxis<number>,
): (shift: Complex) => Operator {
  const { space, lines } = equation;
  const { machine } = space;
  const margin = perAxis((axis) => (lines[axis].count > 1 ? 1 : 0));
  const paddedShape = perAxis((axis) => lines[axis].count + 2 * margin[axis]);
  const padded = new VectorSpace(machine, paddedShape);
  const stencils = derivedStencils(level);
  const bands = perAxis((axis) => ({
    stiffness: withGhosts(products[axis].stiffness, stencils.stiffness, lines[axis], links[axis]),
    mass: withGhosts(products[axis].mass, stencils.mass, lines[axis]),
  }));
  const separable = separablePasses(padded, equation, bands);
  const ghosts = activeAxes(equation).map((axis) =>
    sparseMapping(padded, padded, ghostRows(equation, paddedShape, margin, axis)),
  );
  const weighing = (weights: Field, rowStride: number): Pass => {
    const run = {
      operand: 0,
      dx: -1,
      dy: -margin.y,
      dz: -1,
      taps: 1,
      weights: weights.vector,
      tapStride: 0,
      rowStride,
    };
    return gatherPass(space, padded, { x: 1, y: 1, z: 1 }, [run]);
  };
  const pad = weighing(
    new Field(new VectorSpace(machine, { x: paddedShape.x, y: 1, z: 1 })).fill(() => ONE),
    0,
  );
  const [u, kappaU] = [padded.allocate(), padded.allocate()];
  const unevenFaces = radiationOf(lines, ({ plain }) => !plain);

  return (shift) => {
    const shifted = new Field(padded);
    const term = wavenumberTerm(equation, shift, unevenFaces);
    eachNode(space.shape, (x, y, z) => shifted.set(x + 1, y + margin.y, z + 1, term(x, y, z)));
    const timesKappa = weighing(shifted, padded.rowBytes);
    const closeFaces = sparseMapping(space, space, faceRows(equation, shift));
    const apply: Mapping = (input, output) => {
      pad([input], u);
      for (const fill of ghosts) fill(u, u);
      timesKappa([input], kappaU);
      separable(u, kappaU, output);
      closeFaces(input, output);
      space.countVisit();
    };
    return operatorOf(space, apply);
  };
}
