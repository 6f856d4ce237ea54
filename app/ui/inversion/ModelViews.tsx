import { Scale } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { Sections } from '../../server/reader/inversion-methods.ts';
import type { Samples } from '../../server/sampling/samples.ts';
import type { InversionStep } from '../../workflows/inversion/record.ts';
import { formatMetres } from '../common/format.ts';
import { Empty } from '../controls/layout.tsx';
import { modelScale } from '../render/scales.ts';
import { ImageCard } from '../results/ImageCard.tsx';
import { type Answer, useRequest } from '../state/connection.ts';
import { useJob } from '../state/document.ts';
import { ChartCard, type Series } from '../views/LineChart.tsx';
import { ShotFit, useFit } from './FitViews.tsx';
import { type Picture, pictureOf, SectionArea, signedScale } from './sections.tsx';
import { groupName, type Shown, setInversion, useInversion } from './state.ts';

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
function StepCurve({ title, label, shown: { record, step: current }, log, of }: CurveProps): ReactNode {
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

const MisfitCurve = ({ shown }: { shown: Shown }): ReactNode => (
  <StepCurve
    title="Misfit, relative to each group's first"
    label="Misfit"
    log
    shown={shown}
    of={(step) => step.relativeMisfit}
  />
);

const PREVIEW_DELAY_MILLISECONDS = 100;

const signedPicture = (plane: Samples, label: string): Picture => pictureOf(plane, signedScale(plane.values, label));

function useSections({ folder, step }: Shown): Answer<Sections> {
  return useRequest('inversion.sections', { folder, step: step.index, cut: useInversion((view) => view.cut) });
}

export function StartViews(): ReactNode {
  const { inversion: { smoothStart, spacing, mask } = {}, ...survey } = useJob();
  const cut = useInversion((view) => view.cut);
  const job = { ...survey, inversion: { smoothStart, spacing, mask } };
  const status = useRequest('inversion.preview', { job, cut }, { delay: PREVIEW_DELAY_MILLISECONDS });
  const { data } = status;
  const [given, start] = useMemo(
    () => (data ? [data.given, data.start].map((plane) => pictureOf(plane, modelScale('vp', data.range))) : []),
    [data],
  );
  return (
    <SectionArea lattice={data?.lattice} picture={given}>
      <div className="view-grid">
        <ImageCard title="The job's model" image={given} {...status} />
        <ImageCard title="Starting model" image={start} {...status} />
      </div>
    </SectionArea>
  );
}

export function ProgressViews({ shown }: { shown: Shown }): ReactNode {
  const status = useSections(shown);
  const fit = useFit(shown);
  const { data } = status;
  const [model, update, gradient] = useMemo(() => {
    if (!data) return [];
    return [
      pictureOf(data.model, modelScale('vp', data.range)),
      signedPicture(data.update, 'Change (m/s)'),
      signedPicture(data.gradient, 'Per m/s'),
    ];
  }, [data]);
  return (
    <SectionArea lattice={shown.record.lattice} picture={model}>
      <div className="view-grid sections">
        <ImageCard title="Model" image={model} {...status} />
        <ImageCard title="Update" image={update} {...status} />
        <ImageCard title="Gradient" image={gradient} {...status} />
      </div>
      <div className="view-grid">
        <MisfitCurve shown={shown} />
        <ShotFit fit={fit} />
      </div>
    </SectionArea>
  );
}

/** Velocities down one column of the section. */
function VelocityProfile({ picture, lines }: { picture: Picture; lines: Record<string, Samples> }): ReactNode {
  const { across, down } = picture;
  const column = Math.min(across.count - 1, useInversion((view) => view.column) ?? across.count >> 1);
  const rows = Array.from({ length: down.count }, (_, row) => row);
  const x = rows.map((row) => down.first + row * down.step);
  const series = Object.entries(lines).map(([name, { values }]) => ({
    name,
    values: rows.map((row) => values[row * across.count + column]),
    dashed: name === 'Start',
  }));
  return (
    <ChartCard
      title={`Profile at ${across.label[0]} = ${formatMetres(across.first + column * across.step)}`}
      controls={<span className="unit">Click a section to move it</span>}
      chart={{ x, series, xLabel: down.label, yLabel: 'Velocity (m/s)' }}
    />
  );
}

export function CompareViews({ shown }: { shown: Shown }): ReactNode {
  const status = useSections(shown);
  const { data } = status;
  const [truth, model, difference] = useMemo(() => {
    if (!data?.truth) return [];
    const { values, lattice } = data.truth;
    const scale = modelScale('vp', data.range);
    const errorOf = (plane: Samples): Float32Array => plane.values.map((value, i) => value - values[i]);
    // The starting error sets the colours, so that the picture fades as the model improves.
    const errorScale = signedScale(errorOf(data.start), 'Error (m/s)');
    return [
      pictureOf(data.truth, scale),
      pictureOf(data.model, scale),
      pictureOf({ lattice, values: errorOf(data.model) }, errorScale),
    ];
  }, [data]);
  if (!shown.record.hasTrueModel) {
    const text = `Tick "The job's model is the true one", or give inversion.trueModel in the job file, and start again.`;
    return <Empty icon={Scale} title="This inversion has no true model" text={text} />;
  }
  const onPick = (column: number): void => setInversion({ column });
  return (
    <SectionArea lattice={shown.record.lattice} picture={model}>
      <div className="view-grid sections">
        <ImageCard title="True model" image={truth && { ...truth, onPick }} {...status} />
        <ImageCard title="Model" image={model && { ...model, onPick }} {...status} />
        <ImageCard title="Model minus true model" image={difference && { ...difference, onPick }} {...status} />
      </div>
      <div className="view-grid">
        <StepCurve title="Model error" label="RMS error (m/s)" shown={shown} of={(step) => step.modelError} />
        {model && data?.truth && (
          <VelocityProfile picture={model} lines={{ True: data.truth, Model: data.model, Start: data.start }} />
        )}
      </div>
    </SectionArea>
  );
}
