/**
 * The algebraic preconditioners as values of `solver.method`: FGMRES on the grid's own operator, around an inverse of its
 * assembled matrix. Needs: an operator that couples nearest neighbours; `ddlr1` a closed, lossless model.
 * Stores: the basis, and outside the shared memory the matrix and its inverse, which one thread builds and applies.
 */

import { AXES, eachNode, nodeCount } from '../../axes.ts';
import { InputError } from '../../errors.ts';
import type { Grid } from '../../grid/grid.ts';
import { compressedRows, mostEntries } from '../../linalg/assembled.ts';
import { fgmres } from '../../linalg/krylov/gmres.ts';
import { gainingWithin } from '../../linalg/krylov/monitors.ts';
import type { Mapping } from '../../linalg/operator.ts';
import { adjoint, scaled, sum } from '../../linalg/sparse/algebra.ts';
import { fromInterleaved } from '../../linalg/sparse/builder.ts';
import { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { Unsuitable } from '../../linalg/unsuitable.ts';
import { type VectorSpace, vectorBytesOf } from '../../linalg/vector-space.ts';
import { levelBytes } from '../../physics/discretisation.ts';
import { airBytes } from '../../physics/topography/air.ts';
import type { Inverse } from '../../precond/algebraic/inverse.ts';
import type { AlgebraicSettings } from '../../precond/algebraic/settings.ts';
import { inTurn, type MethodPlan, type Solver, type SolverContext, type SolverMethod } from '../method.ts';
import type { ASSEMBLED_METHODS, SolverSettings } from '../settings.ts';
import { ALGEBRAIC_METHODS } from './methods.ts';

type Name = (typeof ASSEMBLED_METHODS)[number];
type Settings = SolverSettings & AlgebraicSettings & { restart?: number };

const [RESTART, MAX_ITERATIONS] = [40, 2000];
/** For each entry of the matrix: its copies during the set-up, and the factors. */
const BYTES_PER_ENTRY = 400;

/** `solve` on grid vectors. A real inverse takes the real and imaginary parts in turn. */
function onGrid(space: VectorSpace, { solve }: Inverse, width: 1 | 2): Mapping {
  const places: number[] = [];
  eachNode(space.shape, (x, y, z) => places.push(space.index(x, y, z)));
  const [rhs, solution] = [new Float64Array(width * places.length), new Float64Array(width * places.length)];
  const { lanes } = space.machine;
  return (input, output) => {
    const [from, to] = [space.view(input), space.view(output)];
    to.fill(0);
    for (let part = 0; part < 2; part += width) {
      for (let i = 0; i < rhs.length; i++) rhs[i] = from[places[i >> (width - 1)] + lanes * (part + (i & (width - 1)))];
      solve(rhs, solution);
      for (let i = 0; i < rhs.length; i++)
        to[places[i >> (width - 1)] + lanes * (part + (i & (width - 1)))] = solution[i];
    }
  };
}

/** DDLR-1 of the symmetric part. Rows on a rigid face stand for half a cell, so they are weighted first. */
function symmetricInverse(matrix: SparseMatrix, { axes, lattice }: Grid, settings: Settings): Inverse {
  const weights: number[] = [];
  eachNode(lattice.shape, (x, y, z) => {
    const node = { x, y, z };
    const onRigid = AXES.filter((axis) => {
      const face = node[axis] === 0 ? axes[axis].low : node[axis] === lattice.shape[axis] - 1 && axes[axis].high;
      return lattice.shape[axis] > 1 && face && face.kind === 'rigid';
    });
    weights.push(0.5 ** onRigid.length);
  });
  const half = scaled(
    new SparseMatrix({ ...matrix, im: undefined }),
    weights,
    weights.map(() => 0.5),
  );
  const inverse = ALGEBRAIC_METHODS.ddlr1.build(sum(half, adjoint(half)), settings);
  return {
    ...inverse,
    solve: (input, output) =>
      inverse.solve(
        input.map((value, i) => value * weights[i]),
        output,
      ),
  };
}

function checkClosed({ axes, lattice, medium }: Grid): void {
  const faces = AXES.flatMap((axis) => (lattice.shape[axis] > 1 ? [axes[axis].low, axes[axis].high] : []));
  if (!medium.lossy && faces.every(({ kind }) => kind === 'free' || kind === 'rigid')) return;
  throw new InputError(
    '"ddlr1" needs a real symmetric matrix, so a model without Q whose faces are all "free" or "rigid". Set solver.method to "gemslr" or "auto".',
  );
}

export const assembledMethod = (name: Name): SolverMethod => ({
  plan(grid, { precision, restart = RESTART }: Settings): MethodPlan {
    if (name === 'ddlr1') checkClosed(grid);
    const { shape } = grid.lattice;
    const entries = mostEntries(shape);
    return {
      arenaBytes:
        airBytes(grid, precision) +
        levelBytes(grid, precision) +
        (fgmres.vectors(restart) + 5) * vectorBytesOf(shape, precision),
      heapBytes: BYTES_PER_ENTRY * entries,
      setUpSeconds: 5e-6 * entries,
      secondsPerShot: 1e-8 * entries * Math.sqrt(nodeCount(shape)),
      batchSize: 1,
    };
  },

  create({ fine, grid, settings: given }: SolverContext): Solver {
    const settings: Settings = given;
    const { tolerance, maxIterations = MAX_ITERATIONS, restart = RESTART } = settings;
    const matrix = fromInterleaved(compressedRows(fine));
    let precondition: Mapping;
    try {
      const inverse =
        name === 'ddlr1' ? symmetricInverse(matrix, grid, settings) : ALGEBRAIC_METHODS[name].build(matrix, settings);
      precondition = onGrid(fine.space, inverse, name === 'ddlr1' ? 1 : 2);
    } catch (cause) {
      if (!(cause instanceof Unsuitable)) throw cause;
      throw new InputError(`"${name}" cannot be set up for this job: ${cause.message}. Set solver.method to "auto".`);
    }
    const cycle = fgmres.create(fine, precondition, restart);
    const attempts = [{ description: name, cycle: () => cycle, monitor: gainingWithin(3) }];
    const advice = '. Lower solver.drop, raise solver.restart, or set solver.method to "auto".';
    return { levels: 1, notes: [], solve: inTurn(fine, { attempts, advice, tolerance, maxIterations }) };
  },
});
