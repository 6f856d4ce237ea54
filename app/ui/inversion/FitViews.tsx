import { Slider } from '@mantine/core';
import { type ReactNode, useMemo } from 'react';
import { formatHertz } from '../../../engine/format.ts';
import type { Result } from '../../server/protocol.ts';
import { Choice } from '../controls/fields.tsx';
import { type ColourScale, componentOf } from '../render/paint.ts';
import { ImageCard } from '../results/ImageCard.tsx';
import { type Answer, useRequest } from '../state/connection.ts';
import { numberedAxis } from '../views/ImagePlot.tsx';
import { ChartCard } from '../views/LineChart.tsx';
import type { Picture } from './sections.tsx';
import { type Shown, setInversion, useInversion } from './state.ts';

type Fit = Result<'inversion.fit'>;

const PARTS = { real: 'Real part', amplitude: 'Amplitude', phase: 'Phase' };
/** The data come divided by their typical amplitude at each offset. */
const SCALES: Record<keyof typeof PARTS, ColourScale> = {
  real: { map: 'Blue-red', range: [-2, 2], label: 'Balanced real part', hasGaps: true },
  amplitude: { map: 'Inferno', range: [0, 2.5], label: 'Balanced amplitude', hasGaps: true },
  phase: { map: 'Cyclic', range: [-180, 180], label: 'Phase (°)', hasGaps: true },
};

export function useFit({ folder, step }: Shown): Answer<Fit> {
  return useRequest('inversion.fit', { folder, step: step.index, near: useInversion((view) => view.frequency) });
}

/** The observed and the predicted data of one shot, along the receivers. */
export function ShotFit({ fit: { data, error } }: { fit: Answer<Fit> }): ReactNode {
  const { shots = 1, channels = 0 } = data ?? {};
  const [chosen, part] = [useInversion((view) => view.shot), useInversion((view) => view.part)];
  const row = Math.min(shots - 1, chosen);
  const partOf = (values: Float64Array): Float32Array =>
    componentOf(values.subarray(2 * row * channels, 2 * (row + 1) * channels), part);
  const degrees = part === 'phase';
  const series = data && [
    { name: 'Observed', values: partOf(data.observed), dots: true },
    { name: 'Predicted', values: partOf(data.predicted), dots: degrees },
  ];
  const x = Array.from({ length: channels }, (_, channel) => channel + 1);
  const slider = shots > 1 && (
    <Slider
      thumbLabel="Shot"
      label={null}
      min={0}
      max={shots - 1}
      value={row}
      onChange={(to) => setInversion({ shot: to })}
    />
  );
  const note = series?.[1].values.every(Number.isNaN) ? 'This shot was not used in this step.' : undefined;
  const title = data ? `Data fit: shot ${data.order[row] + 1} at ${formatHertz(data.frequency)}` : 'Data fit';
  const chart = series && { x, series, degrees, whole: true, xLabel: 'Receiver', yLabel: SCALES[part].label };
  return <ChartCard title={title} controls={slider} chart={chart} error={error} note={note} />;
}

function picturesOf(fit: Fit, part: keyof typeof PARTS): Picture[] {
  const [observed, predicted] = [fit.observed, fit.predicted].map((values) => componentOf(values, part));
  const axes = { across: numberedAxis('Receiver along the line', fit.channels), down: numberedAxis('Shot', fit.shots) };
  const scale = SCALES[part];
  const minus = predicted.map((value, i) => value - observed[i]);
  const residual: Picture =
    part === 'phase'
      ? { ...axes, values: minus.map((angle) => ((angle + 540) % 360) - 180), scale: { ...scale, map: 'Blue-red' } }
      : { ...axes, values: minus, scale: { ...SCALES.real, label: scale.label } };
  return [{ ...axes, scale, values: observed }, { ...axes, scale, values: predicted }, residual];
}

export function FitViews({ shown }: { shown: Shown }): ReactNode {
  const fit = useFit(shown);
  const { data } = fit;
  const part = useInversion((view) => view.part);
  const [observed, predicted, residual] = useMemo(() => (data ? picturesOf(data, part) : []), [data, part]);
  const { frequencies } = shown.record.groups[shown.step.group];
  const controls = (
    <>
      {data && frequencies.length > 1 && (
        <Choice<string>
          name="Frequency"
          options={Object.fromEntries(frequencies.map((frequency) => [frequency, formatHertz(frequency)]))}
          value={String(data.frequency)}
          onChange={(frequency) => setInversion({ frequency: Number(frequency) })}
        />
      )}
      <Choice name="Part of the data" options={PARTS} value={part} onChange={(to) => setInversion({ part: to })} />
    </>
  );
  const onPick = (_receiver: number, shot: number): void => setInversion({ shot });
  return (
    <div className="figure-area">
      <div className="view-grid" data-columns="2">
        <ImageCard title="Observed" image={observed && { ...observed, onPick }} {...fit} controls={controls} />
        <ImageCard title="Predicted" image={predicted && { ...predicted, onPick }} {...fit} />
        <ImageCard title="Predicted minus observed" image={residual && { ...residual, onPick }} {...fit} />
        <ShotFit fit={fit} />
      </div>
    </div>
  );
}
