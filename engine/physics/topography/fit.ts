/**
 * Fits the correction S of the cut rows, so that each annihilates the local waves that vanish on the true surface.
 * Needs: the terrain and two wavenumbers, and nothing of the medium, so no gradient passes through it. Stores: about 13
 * entries for each cut row in 3D. Stops: after a fixed count of sweeps of Dykstra's method (Boyle and Dykstra 1986), which
 * settles the entries that two rows share. Each sweep runs a line behind the one before, so few lines are in hand.
 */
import type { Backend } from '../../compute/backends.ts';
import type { TaskPool } from '../../compute/task-pool.ts';
import { dimensionOf } from '../../grid/grid.ts';
import { cutRowCount, type Ground, type PlainRow, rowsOfLine, sharedReals } from './ground.ts';
import { type Pattern, patternOf } from './pattern.ts';
import { rowSloping, rowStepping } from './rows.ts';
import type { SurfaceFit, Wave } from './surface-fit.ts';

const SWEEPS = { 2: 40, 3: 4 };

class Sweeps {
  /** By twin: how far S has moved from its lumped diagonal. */
  readonly moves: Float32Array;
  /** By entry: the share of that which the entry's own row made. */
  readonly #shares: Float32Array;
  readonly #pattern: Pattern;
  readonly #given = new Float64Array(27);

  constructor(pattern: Pattern) {
    this.#pattern = pattern;
    this.moves = new Float32Array(pattern.twins.length);
    this.#shares = new Float32Array(pattern.twins.length);
  }

  /** Each row takes back its last move, and makes the least one that suits it. */
  run([from, to]: [number, number], steps: Float32Array): void {
    const { starts, twins } = this.#pattern;
    const [moves, shares, given] = [this.moves, this.#shares, this.#given];
    for (let row = from, at = 0; row < to; row++) {
      const first = starts[row];
      const size = starts[row + 1] - first;
      for (let j = 0; j < size; j++) given[j] = moves[twins[first + j]] - shares[first + j];
      // Two entries at a time share the loads, and neither sum waits for the other. An odd last one is found twice.
      for (let i = 0; i < size; i += 2) {
        const next = Math.min(i + 1, size - 1);
        const [a, b] = [at + i * (size + 1), at + next * (size + 1)];
        let sumA = steps[a + size];
        let sumB = steps[b + size];
        for (let j = 0; j < size; j++) {
          sumA += steps[a + j] * given[j];
          sumB += steps[b + j] * given[j];
        }
        moves[twins[first + i]] = sumA;
        shares[first + i] = sumA - given[i];
        moves[twins[first + next]] = sumB;
        shares[first + next] = sumB - given[next];
      }
      at += size * (size + 1);
    }
  }
}

export async function fitSurface(
  ground: Ground,
  plain: PlainRow,
  [wave, longer]: [fitted: Wave, longer: Wave],
  { backend, pool }: { backend: Backend; pool: TaskPool },
): Promise<SurfaceFit> {
  const [pattern, rows] = [patternOf(ground), cutRowCount(ground)];
  const { starts, columns, taps, twins } = pattern;
  const [values, lumps, masses, slopes] = [columns.length, rows, rows, rows].map(sharedReals);
  const fit = { ...wave, ground, backend, starts, columns, values, lumps, masses, slopes };
  const lines = { count: ground.mesh.axes.y.count, taskAt: (line: number): number => line };

  const [sweeps, depth] = [new Sweeps(pattern), SWEEPS[dimensionOf(ground.mesh)]];
  const inHand = new Map<number, Float32Array>();
  const advance = (front: number): void => {
    inHand.delete(front - depth);
    for (const [line, steps] of [...inHand].reverse()) sweeps.run(rowsOfLine(ground, line), steps);
  };
  const onResult = (steps: Float32Array, line: number): void => {
    inHand.set(line, steps);
    advance(line);
  };
  await pool.run(rowStepping, { fit, taps, plain, longer }, { ...lines, onResult });
  for (let front = lines.count; inHand.size > 0; front++) advance(front);
  // A row holds S times 1 + m1 kappa.
  const share = 1 / (1 + plain.m1 * wave.kappa);
  for (let entry = 0; entry < values.length; entry++) values[entry] += share * sweeps.moves[twins[entry]];
  await pool.run(rowSloping, { fit, taps, plain, longer }, lines);
  return fit;
}
