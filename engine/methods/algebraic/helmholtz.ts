/**
 * The algebraic preconditioners on a level's assembled matrix, as values of `solver.method` and of `solver.coarsest`.
 * FGMRES runs around them on the level's own operator.
 * Needs: an operator that couples nearest neighbours; `ddlr1` a closed, lossless model.
 * Stores: the basis, and outside the shared memory the matrix and its inverse, which one thread builds and applies.
 */

import { AXES, eachNode, nodeCount } from '../../axes.ts';
import { InputError } from '../../errors.ts';
import { type Grid, type Mesh, meshShape } from '../../grid/grid.ts';
import { compressedRows, mostEntries } from '../../linalg/assembled.ts';
import { fgmres } from '../../linalg/krylov/gmres.ts';
import { gainingWithin } from '../../linalg/krylov/monitors.ts';
import type { Mapping } from '../../linalg/operator.ts';
import { adjoint, scaled, sum } from '../../linalg/sparse/algebra.ts';
import { fromInterleaved } from '../../linalg/sparse/builder.ts';
import { SparseMatrix } from '../../linalg/sparse/matrix.ts';
import { Unsuitable } from '../../linalg/unsuitable.ts';
import { type VectorSpace, vectorBytesOf } from '../../linalg/vector-space.ts';
import { type Discretisation, levelBytes } from '../../physics/discretisation.ts';
import { airBytes } from '../../physics/topography/air.ts';
import type { Inverse } from '../../precond/algebraic/inverse.ts';
import type { AlgebraicSettings } from '../../precond/algebraic/settings.ts';
import { inTurn, type MethodPlan, type Solver, type SolverContext, type SolverMethod } from '../method.ts';
import type { AssembledName, SolverSettings } from '../settings.ts';
import { ALGEBRAIC_METHODS } from './methods.ts';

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
function symmetricInverse(matrix: SparseMatrix, mesh: Mesh, settings: AlgebraicSettings): Inverse {
  const [{ axes }, shape] = [mesh, meshShape(mesh)];
  const weights: number[] = [];
  eachNode(shape, (x, y, z) => {
    const node = { x, y, z };
    const onRigid = AXES.filter((axis) => {
      const face = node[axis] === 0 ? axes[axis].low : node[axis] === shape[axis] - 1 && axes[axis].high;
      return shape[axis] > 1 && face && face.kind === 'rigid';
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

/** The key of `solver` that names the method. */
type Role = 'method' | 'coarsest';

function checkClosed({ axes, lattice, medium }: Grid, role: Role): void {
  const faces = AXES.flatMap((axis) => (lattice.shape[axis] > 1 ? [axes[axis].low, axes[axis].high] : []));
  if (!medium.lossy && faces.every(({ kind }) => kind === 'free' || kind === 'rigid')) return;
  throw new InputError(
    `"ddlr1" needs a real symmetric matrix, so a model without Q whose faces are all "free" or "rigid". Set solver.${role} to "gemslr", or leave it out.`,
  );
}

/** What the inverse costs on one of the grid's meshes. */
export function planInverse(
  name: AssembledName,
  role: Role,
  grid: Grid,
  mesh: Mesh,
): Required<Pick<MethodPlan, 'heapBytes' | 'setUpSeconds' | 'secondsPerShot'>> {
  if (name === 'ddlr1') checkClosed(grid, role);
  const shape = meshShape(mesh);
  const entries = mostEntries(shape);
  return {
    heapBytes: BYTES_PER_ENTRY * entries,
    setUpSeconds: 5e-6 * entries,
    secondsPerShot: 1e-8 * entries * Math.sqrt(nodeCount(shape)),
  };
}

/** It takes two of the level's vectors while it is built. */
export function assembledInverse(
  name: AssembledName,
  role: Role,
  level: Discretisation,
  settings: AlgebraicSettings = {},
): Mapping {
  const matrix = fromInterleaved(compressedRows(level));
  try {
    if (name === 'ddlr1') return onGrid(level.space, symmetricInverse(matrix, level.mesh, settings), 1);
    return onGrid(level.space, ALGEBRAIC_METHODS[name].build(matrix, settings), 2);
  } catch (cause) {
    if (!(cause instanceof Unsuitable)) throw cause;
    throw new InputError(`"${name}" cannot be set up for this job: ${cause.message}. Leave out solver.${role}.`);
  }
}

export const assembledMethod = (name: AssembledName): SolverMethod => ({
  plan: (grid, { precision, restart = RESTART }: Settings): MethodPlan => ({
    ...planInverse(name, 'method', grid, grid),
    arenaBytes:
      airBytes(grid, precision) +
      levelBytes(grid, precision) +
      (fgmres.vectors(restart) + 5) * vectorBytesOf(grid.lattice.shape, precision),
    batchSize: 1,
  }),

  create({ fine, settings: given }: SolverContext): Solver {
    const settings: Settings = given;
    const { tolerance, maxIterations = MAX_ITERATIONS, restart = RESTART } = settings;
    const cycle = fgmres.create(fine, assembledInverse(name, 'method', fine, settings), restart);
    const attempts = [{ description: name, cycle: () => cycle, monitor: gainingWithin(3) }];
    const advice = '. Lower solver.drop, raise solver.restart, or set solver.method to "auto".';
    return { levels: 1, notes: [], solve: inTurn(fine, { attempts, advice, tolerance, maxIterations }) };
  },
});
