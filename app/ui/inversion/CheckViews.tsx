import { type ReactNode, useMemo } from 'react';
import { formatHertz } from '../../../engine/format.ts';
import type { Phases } from '../../server/reader/inversion-methods.ts';
import type { InversionStep } from '../../workflows/inversion/record.ts';
import { Hint, Messages } from '../controls/layout.tsx';
import { ImageCard } from '../results/ImageCard.tsx';
import { useRequest } from '../state/connection.ts';
import { ChartCard, type Series } from '../views/LineChart.tsx';
import type { Picture } from './sections.tsx';
import { groupName, type Shown } from './state.ts';

const FEWEST_STEPS = 8;
/** More groups than this would overflow the legend. */
const MOST_NAMED_GROUPS = 3;

interface CurveProps {
  title: string;
  label: string;
  shown: Shown;
  log?: boolean;
  of(step: InversionStep): number | undefined;
  beside?: Series[];
}

/** A quantity against the step, in a colour for each frequency group, with the shown step marked. */
export function StepCurve({
  title,
  label,
  shown: { record, step: current },
  log,
  of,
  beside = [],
}: CurveProps): ReactNode {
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
  const series = [
    ...lines,
    { name: 'Shown', values: where(({ index }) => index === current.index), dots: true },
    ...beside,
  ];
  const x = Array.from({ length: Math.max(FEWEST_STEPS, steps.length) }, (_, index) => index);
  return <ChartCard title={title} chart={{ x, series, log, whole: true, xLabel: 'Step', yLabel: label }} />;
}

export function MisfitCurve({ shown }: { shown: Shown }): ReactNode {
  const { steps } = shown.record;
  const values = steps.map(({ heldOut }) => heldOut?.relativeMisfit ?? Number.NaN);
  return (
    <StepCurve
      title="Misfit, relative to each group's first"
      label="Misfit"
      log
      shown={shown}
      of={(step) => step.relativeMisfit}
      beside={steps[0].heldOut && [{ name: 'Held out', values, dashed: true }]}
    />
  );
}

function pictureOf({ values, width, height, first, last }: Phases): Picture {
  const [across, down] = [(last - first) / width, 360 / height];
  return {
    values: values.map((_, i) => values[(height - 1 - Math.floor(i / width)) * width + (i % width)]),
    scale: { map: 'Viridis', range: [0, 1], label: 'Traces, over the most' },
    across: { label: 'Offset (m)', count: width, first: first + across / 2, step: across },
    down: { label: 'Phase residual (°)', count: height, first: down / 2 - 180, step: down, upward: true, whole: true },
  };
}

/** The checks that need no true model. */
export function CheckViews({ shown }: { shown: Shown }): ReactNode {
  const status = useRequest('inversion.phases', { folder: shown.folder, step: shown.step.index });
  const { data } = status;
  const pictures = useMemo(() => data?.map(pictureOf) ?? [], [data]);
  const titleOf = (name: string, at: number): string =>
    data ? `${name}, at ${formatHertz(data[at].frequency)}` : name;
  return (
    <div className="figure-area">
      <div className="view-grid" data-columns="2">
        <ImageCard title={titleOf('Phase of the start', 0)} image={pictures[0]} {...status} />
        <ImageCard title={titleOf('Phase of this step', 1)} image={pictures[1]} {...status} />
        <MisfitCurve shown={shown} />
        <section className="view notes" aria-label="How to read the checks">
          <Hint>
            The phase residual is positive where the model is too slow. A good start is one band that stays clear of
            180°; one that runs through it has skipped a cycle. Held-out traces take no part in the fit, so once their
            misfit stops falling, further iterations fit noise.
          </Hint>
          <Messages kind="note" texts={shown.record.assumptions} />
        </section>
      </div>
    </div>
  );
}
