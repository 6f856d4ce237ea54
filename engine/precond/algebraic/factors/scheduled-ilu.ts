/**
 * Incomplete factors whose triangular solves run on the kernels and their threads (van der Ploeg 1994, section 4.2).
 * Needs: a square matrix, and wide levels to gain from threads. Stores: the factors, and until `close` the threads.
 */
import { chooseBackend } from '../../../compute/backends.ts';
import { Machine, startHelpers } from '../../../compute/machine.ts';
import { graphOf } from '../../../linalg/graph/graph.ts';
import { bandOrder } from '../../../linalg/graph/orderings.ts';
import { incompleteLdu } from '../../../linalg/sparse/incomplete.ts';
import { scheduleBytes, scheduledSolve } from '../../../linalg/sparse/level-schedule.ts';
import type { SparseMatrix } from '../../../linalg/sparse/matrix.ts';
import { type Inverse, inOrder } from '../inverse.ts';
import type { AlgebraicSettings } from '../settings.ts';
import { areDefinite, type DropSettings, dropOf, symmetrised } from './ilu.ts';

export const scheduledIlu = (
  matrix: SparseMatrix,
  settings: DropSettings & Pick<AlgebraicSettings, 'threads'> = {},
): Inverse =>
  inOrder(matrix, bandOrder(graphOf(matrix)), (banded) => {
    const found = incompleteLdu(banded, { drop: dropOf(settings) });
    const definite = areDefinite(found, banded);
    const factors = definite ? symmetrised(found) : found;
    const helpers = startHelpers(settings.threads ?? 1);
    for (const helper of helpers) helper.unref();
    const machine = new Machine(chooseBackend('auto'), 'double', scheduleBytes(factors) + 2 ** 16, helpers);
    const close = (): void => {
      for (const helper of helpers) void helper.terminate();
    };
    return { solve: scheduledSolve(machine, factors), definite, entries: factors.entries, close };
  });
