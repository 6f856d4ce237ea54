import { formatHertz, formatPercent } from '../../../engine/format.ts';
import type { Accuracy } from '../problem/open.ts';

export const DEFAULT_ACCURACY = 0.01;

/** The estimate at the frequency where it is worst, in words. */
export function describeAccuracy(accuracy: Accuracy[]): string {
  const badness = ({ estimate, beyond }: Accuracy): number => beyond?.estimate ?? estimate ?? Infinity;
  const worst = accuracy.reduce((a, b) => (badness(b) > badness(a) ? b : a));
  const { estimate, beyond, method, frequency } = worst;
  const where = accuracy.length > 1 ? ` at ${formatHertz(frequency)}` : '';
  if (estimate === null) return `${method}${where}`;
  const size = `${accuracy.length > 1 ? 'up to ' : ''}${formatPercent(beyond?.estimate ?? estimate)}${where}`;
  if (!beyond || estimate <= 1.5 * beyond.estimate) return size;
  return `${size} beyond ${beyond.distance} m of a source, and ${formatPercent(estimate)} with what lies nearer`;
}
