import { Scale } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { Terrain } from '../../../engine/grid/terrain.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { Sections } from '../../server/reader/inversion-methods.ts';
import type { Samples } from '../../server/sampling/samples.ts';
import type { InversionStep } from '../../workflows/inversion/record.ts';
import { formatMetres } from '../common/format.ts';
import { Empty } from '../controls/layout.tsx';
import { ImageCard } from '../results/ImageCard.tsx';
import { type Answer, useRequest } from '../state/connection.ts';
import { useJobTerrain } from '../state/layers.ts';
import { ChartCard } from '../views/LineChart.tsx';
import { MisfitCurve, StepCurve } from './CheckViews.tsx';
import { ShotFit, useFit } from './FitViews.tsx';
import { PARAMETERS, type Picture, parameterScale, pictureOf, SectionArea, signedScale } from './sections.tsx';
import { type Shown, setInversion, useInversion, useParameter } from './state.ts';

const signedPicture = (plane: Samples, label: string, terrain?: Terrain): Picture =>
  pictureOf(plane, signedScale(plane.values, label), terrain);

function useSections({ folder, step, record }: Shown): Answer<Sections> & { parameter: ParameterName } {
  const [cut, parameter] = [useInversion((view) => view.cut), useParameter(record.parameters)];
  return { ...useRequest('inversion.sections', { folder, step: step.index, cut, parameter }), parameter };
}

function errorOf(step: InversionStep, parameter: ParameterName): number | undefined {
  const error = (parameter === 'vp' ? step : step[parameter])?.modelError;
  return error && parameter === 'q' ? 1000 * error : error;
}

export function ProgressViews({ shown }: { shown: Shown }): ReactNode {
  const status = useSections(shown);
  const fit = useFit(shown);
  const terrain = useJobTerrain(shown.record.job);
  const { data, parameter } = status;
  const [model, update, gradient] = useMemo(() => {
    if (!data) return [];
    return [
      pictureOf(data.model, parameterScale(parameter, data.range), terrain),
      signedPicture(data.update, `Change (${PARAMETERS[parameter].unit})`, terrain),
      signedPicture(data.gradient, `Per ${PARAMETERS[parameter].unit}`, terrain),
    ];
  }, [data, parameter, terrain]);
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

/** The models down one column of the section. */
function Profile({ picture, lines }: { picture: Picture; lines: Record<string, Samples> }): ReactNode {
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
      chart={{ x, series, xLabel: down.label, yLabel: picture.scale.label }}
    />
  );
}

export function CompareViews({ shown }: { shown: Shown }): ReactNode {
  const status = useSections(shown);
  const { data, parameter } = status;
  const { unit } = PARAMETERS[parameter];
  const terrain = useJobTerrain(shown.record.job);
  const [truth, model, difference] = useMemo(() => {
    if (!data?.truth) return [];
    const { values, lattice } = data.truth;
    const scale = parameterScale(parameter, data.range);
    const minusTruth = (plane: Samples): Float32Array => plane.values.map((value, i) => value - values[i]);
    // The starting error sets the colours, so that the picture fades as the model improves.
    const errorScale = signedScale(minusTruth(data.start), `Error (${unit})`);
    return [
      pictureOf(data.truth, scale, terrain),
      pictureOf(data.model, scale, terrain),
      pictureOf({ lattice, values: minusTruth(data.model) }, errorScale, terrain),
    ];
  }, [data, parameter, unit, terrain]);
  if (errorOf(shown.step, parameter) === undefined) {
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
        <StepCurve
          title="Model error"
          label={`RMS error (${unit})`}
          shown={shown}
          of={(step) => errorOf(step, parameter)}
        />
        {model && data?.truth && (
          <Profile picture={model} lines={{ True: data.truth, Model: data.model, Start: data.start }} />
        )}
      </div>
    </SectionArea>
  );
}
