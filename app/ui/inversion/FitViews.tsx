import { Slider } from '@mantine/core';
import { type ReactNode, useMemo } from 'react';
import { formatHertz } from '../../../engine/format.ts';
import type { FitPanels } from '../../server/reader/inversion-methods.ts';
import { Choice } from '../controls/fields.tsx';
import { componentOf } from '../render/paint.ts';
import { ImageCard } from '../results/ImageCard.tsx';
import { type Answer, useRequest } from '../state/connection.ts';
import { numberedAxis } from '../views/ImagePlot.tsx';
import { ChartCard } from '../views/LineChart.tsx';
import { type Picture, signedScale } from './sections.tsx';
import { type Shown, setInversion, useInversion } from './state.ts';

export function useFit({ folder, step }: Shown): Answer<FitPanels> {
  return useRequest('inversion.fit', { folder, step: step.index, near: useInversion((view) => view.frequency) });
}

/** The observed and the predicted data of one shot, along the receivers. */
export function ShotFit({ fit: { data, error } }: { fit: Answer<FitPanels> }): ReactNode {
  const { shots = 1, receivers = 0 } = data ?? {};
  const shot = Math.min(
    shots - 1,
    useInversion((view) => view.shot),
  );
  const realPart = (values: Float64Array): Float32Array =>
    componentOf(values.subarray(2 * shot * receivers, 2 * (shot + 1) * receivers), 'real');
  const series = data && [
    { name: 'Observed', values: realPart(data.observed) },
    { name: 'Predicted', values: realPart(data.predicted) },
  ];
  const x = Array.from({ length: receivers }, (_, receiver) => receiver + 1);
  const slider = shots > 1 && (
    <Slider thumbLabel="Shot" min={0} max={shots - 1} value={shot} onChange={(to) => setInversion({ shot: to })} />
  );
  const note = series?.[1].values.every(Number.isNaN) ? 'This shot was not used in this step.' : undefined;
  const title = data ? `Data fit: shot ${shot + 1} at ${formatHertz(data.frequency)}` : 'Data fit';
  const chart = series && { x, series, whole: true, xLabel: 'Receiver', yLabel: 'Real part' };
  return <ChartCard title={title} controls={slider} chart={chart} error={error} note={note} />;
}

function picturesOf(fit: FitPanels): Picture[] {
  const [observed, predicted] = [fit.observed, fit.predicted].map((values) => componentOf(values, 'real'));
  const shared = {
    across: numberedAxis('Receiver', fit.receivers),
    down: numberedAxis('Shot', fit.shots),
    scale: signedScale(observed, 'Real part'),
  };
  return [observed, predicted, predicted.map((value, i) => value - observed[i])].map((values) => ({
    ...shared,
    values,
  }));
}

export function FitViews({ shown }: { shown: Shown }): ReactNode {
  const fit = useFit(shown);
  const { data } = fit;
  const [observed, predicted, residual] = useMemo(() => (data ? picturesOf(data) : []), [data]);
  const { frequencies } = shown.record.groups[shown.step.group];
  const choice = data && frequencies.length > 1 && (
    <Choice<string>
      name="Frequency"
      options={Object.fromEntries(frequencies.map((frequency) => [frequency, formatHertz(frequency)]))}
      value={String(data.frequency)}
      onChange={(frequency) => setInversion({ frequency: Number(frequency) })}
    />
  );
  const onPick = (_receiver: number, shot: number): void => setInversion({ shot });
  return (
    <div className="figure-area">
      <div className="view-grid" data-columns="2">
        <ImageCard title="Observed" image={observed && { ...observed, onPick }} {...fit} controls={choice} />
        <ImageCard title="Predicted" image={predicted && { ...predicted, onPick }} {...fit} />
        <ImageCard title="Predicted minus observed" image={residual && { ...residual, onPick }} {...fit} />
        <ShotFit fit={fit} />
      </div>
    </div>
  );
}
