import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatBytes } from '../../../engine/format.ts';
import { formatEstimate } from '../common/format.ts';
import { useSetup } from '../state/setup.ts';

/** What the job would cost, kept in sight while it is edited. */
export function PlanLine(): ReactNode {
  const { data: plan, error, busy } = useSetup().plan;
  const text =
    plan && `${plan.fits ? formatEstimate(plan.seconds) : 'Too large'}, ${formatBytes(plan.peakMemoryBytes)}`;
  return (
    <Text
      size="xs"
      c={error || plan?.fits === false ? 'red' : 'dimmed'}
      opacity={busy ? 0.5 : 1}
      data-busy={busy || undefined}
    >
      {error ? 'Cannot be solved yet' : (text ?? 'Estimating…')}
    </Text>
  );
}
