import { roundTo } from '../../../engine/format.ts';
import type { Ranking } from '../../workflows/matrices/rank-methods.ts';
import { formatTable } from './print.ts';

export function describeRanking({ title, tolerance, methods, skipped }: Ranking): string {
  const seconds = (value: number): string => `${roundTo(value, 2)} s`;
  const rows = methods.map((method, i) => [
    method.converged ? `${i + 1}` : '-',
    method.name,
    method.krylov,
    `${method.iterations}${method.converged ? '' : ' (missed)'}`,
    seconds(method.setupSeconds),
    seconds(method.solveSeconds),
    seconds(method.totalSeconds),
    `${roundTo(method.fill, 2)}`,
    method.residual.toExponential(1),
  ]);
  const heading = ['rank', 'method', 'krylov', 'iterations', 'set-up', 'solve', 'total', 'fill', 'residual'];
  const left = [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const names = skipped.filter((each) => each.reason === reason).map(({ name }) => name);
    return `\nLeft out: ${names.join(', ')} (${reason}).`;
  });
  return `${title}, to ${tolerance.toExponential()}\n\n${formatTable([heading, ...rows])}\n${left.join('')}`.trimEnd();
}
