// What an inversion would start from and cost, and what it makes of its data, before it runs.

import { Stack } from '@mantine/core';
import { type ReactNode, useMemo } from 'react';
import { formatBytes } from '../../../engine/format.ts';
import type { InversionPlan } from '../../workflows/inversion/plan.ts';
import { formatCount, formatEstimate } from '../common/format.ts';
import { Facts, Hint, Message, Messages } from '../controls/layout.tsx';
import { ImageCard } from '../results/ImageCard.tsx';
import { type Answer, useRequest } from '../state/connection.ts';
import { useJob } from '../state/document.ts';
import { useJobTerrain } from '../state/layers.ts';
import { parameterScale, pictureOf, SectionArea } from './sections.tsx';
import { groupName, useInversion, useParameter } from './state.ts';

const DELAY_MILLISECONDS = { preview: 100, plan: 300 };

function useCost(): Answer<InversionPlan> {
  const job = useJob();
  const asked = { ...job, inversion: { ...job.inversion, observed: undefined } };
  return useRequest('inversion.plan', asked, { delay: DELAY_MILLISECONDS.plan });
}

/** Gathers take long to read, so this asks again only when a setting changes that bears on the data. */
function useDataCheck(): Answer<InversionPlan> {
  const { inversion: { observed, offsets, sourceEstimation, holdOut, groups, spacing } = {}, ...survey } = useJob();
  const asked = { ...survey, inversion: { observed, offsets, sourceEstimation, holdOut, groups, spacing } };
  return useRequest('inversion.plan', observed && asked, { delay: DELAY_MILLISECONDS.plan });
}

export function CostLine(): ReactNode {
  const { data } = useCost();
  return data && <Hint>{`${formatEstimate(data.seconds)}, ${formatBytes(data.peakMemoryBytes)}`}</Hint>;
}

export function DataCheck(): ReactNode {
  const { data, error, busy } = useDataCheck();
  if (busy) return <Hint>Checking the data against the job…</Hint>;
  if (error) return <Message kind="error">{error}</Message>;
  if (!data) return null;
  const { length } = data.warnings;
  if (length === 0) return <Message kind="good">The data match the job.</Message>;
  return (
    <Message kind="warning">See {length === 1 ? 'the warning' : `${length} warnings`} under Starting model.</Message>
  );
}

function Cost(): ReactNode {
  const { data: plan, error, busy } = useCost();
  const checked = useDataCheck().data ?? plan;
  const facts = plan && {
    Time: formatEstimate(plan.seconds),
    Memory: formatBytes(plan.peakMemoryBytes),
    Disk: formatBytes(plan.diskBytes),
    'Free samples': `${formatCount(plan.freeSamples)} of ${formatCount(plan.samples)}`,
    'Velocity bounds': plan.parameters.includes('vp') ? `${plan.bounds.min} to ${plan.bounds.max} m/s` : undefined,
    Groups: `${plan.groups.length}, at ${groupName([...new Set(plan.groups.flatMap(({ frequencies }) => frequencies))])}`,
  };
  return (
    <section className="view notes cost" aria-label="Before it runs" data-busy={busy || undefined}>
      {facts ? <Facts facts={facts} /> : error ? <Message kind="error">{error}</Message> : <Hint>Estimating…</Hint>}
      <Stack gap={6}>
        <Messages kind="warning" texts={checked?.warnings} />
        <Messages kind="note" texts={checked?.assumptions} />
      </Stack>
    </section>
  );
}

export function StartViews(): ReactNode {
  const { inversion: { smoothStart, spacing, mask, parameters } = {}, ...survey } = useJob();
  const [cut, parameter] = [useInversion((view) => view.cut), useParameter(parameters)];
  const job = { ...survey, inversion: { smoothStart, spacing, mask, parameters } };
  const status = useRequest('inversion.preview', { job, cut, parameter }, { delay: DELAY_MILLISECONDS.preview });
  const { data } = status;
  const terrain = useJobTerrain(job);
  const [given, start, free] = useMemo(() => {
    const scale = data && { ...parameterScale(parameter, data.range), hasGaps: true };
    return scale ? [data.given, data.start, data.free].map((plane) => pictureOf(plane, scale, terrain)) : [];
  }, [data, parameter, terrain]);
  return (
    <SectionArea lattice={data?.lattice} picture={given}>
      <div className="view-grid">
        <ImageCard title="The job's model" image={given} {...status} />
        <ImageCard title="Starting model" image={start} {...status} />
        <ImageCard title="Where it may change" image={free} {...status} />
      </div>
      <Cost />
    </SectionArea>
  );
}
