import { Loader, Progress, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { countOf, formatBytes, formatHertz } from '../../../engine/format.ts';
import { describeAccuracy } from '../../jobs/accuracy/describe.ts';
import type { Plan } from '../../jobs/plan/describe.ts';
import { formatCount, formatEstimate, formatNumber, formatShape } from '../common/format.ts';
import { Toggle } from '../controls/fields.tsx';
import { Block, Facts, Fold, Hint, Message, Messages } from '../controls/layout.tsx';
import { useRequest } from '../state/connection.ts';
import { editSection, useJob } from '../state/document.ts';
import { refusalsOf, useSetup } from '../state/setup.ts';

function Gauge({ name, needed, free }: { name: string; needed: number; free?: number }): ReactNode {
  const share = free === undefined ? 0 : needed / free;
  return (
    <div>
      <Facts facts={{ [name]: formatBytes(needed) + (free === undefined ? '' : ` of ${formatBytes(free)} free`) }} />
      <Progress
        mt={4}
        size="sm"
        aria-label={`${name} needed`}
        value={Math.max(1, 100 * share)}
        color={share > 1 ? 'red' : share > 0.8 ? 'yellow' : 'teal'}
      />
    </div>
  );
}

function PlanFacts({ plan }: { plan: Plan }): ReactNode {
  const freeDisk = useRequest('app.freeDisk', null).data;
  const finest = plan.grids.reduce((best, grid) => (grid.unknowns >= best.unknowns ? grid : best));
  const refusals = refusalsOf(plan, freeDisk);
  return (
    <>
      <Block title="Verdict">
        <Messages kind="error" texts={refusals} />
        <Messages kind="warning" texts={plan.fits ? plan.warnings : plan.warnings.slice(1)} />
        {plan.warnings.length === 0 && refusals.length === 0 && (
          <Message kind="good">Ready to solve, with no warnings.</Message>
        )}
      </Block>
      <Block title="Cost">
        <Facts
          facts={{
            Time: `${formatEstimate(plan.seconds)} on ${countOf(plan.threads, 'thread')}`,
            Solves: `${formatCount(plan.solves)}${plan.reciprocity ? ', from the receivers' : ''}`,
          }}
        />
        <Gauge name="Memory" needed={plan.peakMemoryBytes} free={plan.availableMemoryBytes} />
        <Gauge name="Disk" needed={plan.diskBytes} free={freeDisk} />
      </Block>
      <Block title={`Grid at ${formatHertz(Number(finest.frequency.toPrecision(4)))}`}>
        <Facts
          facts={{
            'Nodes, with layers': formatShape(finest.shape),
            Unknowns: formatCount(finest.unknowns),
            Spacing: `${formatShape(finest.spacing)} m`,
            'Points per wavelength': formatNumber(finest.pointsPerWavelength, 2),
            Method: plan.fits ? finest.method : undefined,
          }}
        />
        {plan.accuracy && <Hint>Estimated error: {describeAccuracy(plan.accuracy)}.</Hint>}
        {plan.grids.length > 1 && (
          <Hint>This is the largest of {plan.grids.length} grids, one for each frequency.</Hint>
        )}
      </Block>
    </>
  );
}

export function CheckPanel(): ReactNode {
  const { data: plan, error, busy } = useSetup().plan;
  const keeps = useJob().output?.wavefield?.length !== 0;
  return (
    <div data-busy={busy || undefined} style={{ opacity: busy ? 0.6 : 1 }}>
      {plan ? (
        <PlanFacts plan={plan} />
      ) : (
        <Block title="Verdict">
          {error ? <Message kind="error">{error}</Message> : <Loader size="xs" aria-label="Planning" />}
        </Block>
      )}
      <Block title="Results">
        <Toggle
          label="Keep the wavefields"
          description="Otherwise only the receivers are kept, which is faster and smaller for many sources."
          value={keeps}
          onChange={() => editSection('output', { wavefield: keeps ? [] : ['npy'] })}
        />
      </Block>
      {plan && plan.assumptions.length > 0 && (
        <Fold title="Assumed of the files" summary={countOf(plan.assumptions.length, 'note')}>
          <Messages kind="note" texts={plan.assumptions} />
        </Fold>
      )}
    </div>
  );
}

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
