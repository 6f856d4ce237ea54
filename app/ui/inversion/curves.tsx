import type { ReactNode } from 'react';
import type { InversionStep } from '../../workflows/inversion/record.ts';
import { ChartCard } from '../views/ChartCard.tsx';
import type { Series } from '../views/LineChart.tsx';
import { groupName, type Shown } from './progress.ts';

const FEWEST_STEPS = 8;
/** More groups than this would overflow the legend. */
const MOST_NAMED_GROUPS = 3;

interface CurveProps {
  title: string;
  label: string;
  shown: Shown;
  log?: boolean;
  of(step: InversionStep): number | undefined;
}

/** A quantity against the step, in a colour for each frequency group, with the shown step marked. */
export function StepCurve({ title, label, shown: { record, step: current }, log, of }: CurveProps): ReactNode {
  const { steps, groups } = record;
  const where = (holds: (step: InversionStep) => boolean): number[] =>
    steps.map((step) => (holds(step) ? (of(step) ?? Number.NaN) : Number.NaN));
  const lines: Series[] =
    groups.length > MOST_NAMED_GROUPS
      ? [{ name: label, values: where(() => true) }]
      : groups.map(({ frequencies }, i) => ({
          name: groupName(frequencies),
          values: where(({ group }) => group === i),
        }));
  const series = [...lines, { name: 'Shown', values: where(({ index }) => index === current.index), dots: true }];
  const x = Array.from({ length: Math.max(FEWEST_STEPS, steps.length) }, (_, index) => index);
  return <ChartCard title={title} chart={{ x, series, log, whole: true, xLabel: 'Step', yLabel: label }} />;
}

export const MisfitCurve = ({ shown }: { shown: Shown }): ReactNode => (
  <StepCurve
    title="Misfit, relative to each group's first"
    label="Misfit"
    log
    shown={shown}
    of={(step) => step.relativeMisfit}
  />
);
