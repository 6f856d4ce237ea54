import { countOf, formatHertz, formatSeconds } from '../../../engine/format.ts';
import type { RunRecord, SolveRecord } from './record.ts';

export const nameSolve = (
  { frequency, source }: Pick<SolveRecord, 'frequency' | 'source'>,
  reciprocal: boolean,
): string => `${formatHertz(frequency)}, ${reciprocal ? 'receiver' : 'source'} ${source}`;

export function describeOutcome({ converged, iterations, residual, seconds, error }: SolveRecord): string {
  if (error) return `FAILED: ${error}`;
  const figures = `${countOf(iterations, 'iteration')}, residual ${residual?.toExponential(1) ?? 'not finite'}`;
  return `${converged ? '' : 'NOT CONVERGED after '}${figures}, ${formatSeconds(seconds)}`;
}

export const describeMiss = (solve: SolveRecord, record: RunRecord): string =>
  [`${nameSolve(solve, Boolean(record.reciprocalSolves))}: ${describeOutcome(solve)}.`, ...solve.notes].join(' ');
