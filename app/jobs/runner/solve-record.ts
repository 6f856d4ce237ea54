import { roundTo } from '../../../engine/format.ts';
import type { ShotResult } from '../../../engine/session/protocol.ts';
import { gridRecord } from '../problem/geometry.ts';
import type { SolveRecord } from '../results/record.ts';
import { SCHEME_VERSION } from '../results/record.ts';
import type { FrequencyRun } from './runner.ts';

export function solveRecord({ plan, prepared }: FrequencyRun, source: number, result: ShotResult): SolveRecord {
  const { frequency, frequencyIndex, grid, layout } = plan;
  return {
    frequency,
    frequencyIndex,
    source,
    converged: result.converged,
    iterations: result.iterations,
    residual: Number.isFinite(result.residual) ? result.residual : null,
    seconds: roundTo(result.seconds, 4),
    grid: gridRecord(grid.window, grid.domain),
    files: {},
    method: layout.solver.method,
    schemeVersion: SCHEME_VERSION,
    backend: prepared?.backend,
    unknowns: grid.unknowns,
    levels: prepared?.levels ?? 0,
    sweeps: roundTo(result.sweeps, 4),
    history: result.history.filter(Number.isFinite).map((residual) => roundTo(residual)),
    notes: (prepared?.notes ?? []).concat(result.notes),
  };
}
