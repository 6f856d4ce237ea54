import type { ReactNode } from 'react';
import type { Answer } from '../state/request.ts';
import { ChartCard } from '../views/ChartCard.tsx';
import type { Chart } from '../views/LineChart.tsx';

interface Polar {
  x: ArrayLike<number>;
  amplitude: ArrayLike<number>;
  /** In degrees. */
  phase: ArrayLike<number>;
}

type PolarProps = Pick<Chart, 'xLabel' | 'whole'> & { answer: Answer<Polar>; of: string };

/** Complex values along one axis, as two charts. */
export function AmplitudeAndPhase({ answer: { data, busy, error }, of, ...axis }: PolarProps): ReactNode {
  const log = data && Array.from(data.amplitude).some((value) => value > 0);
  const chartOf = (name: string, part: 'amplitude' | 'phase', dots: boolean): Chart | undefined =>
    data && { ...axis, x: data.x, yLabel: name, series: [{ name, values: data[part], dots }] };
  const amplitude = chartOf('Amplitude', 'amplitude', data?.x.length === 1);
  const phase = chartOf('Phase (°)', 'phase', true);
  return (
    <div className="figure-area">
      <div className="view-column">
        <ChartCard title={`Amplitude ${of}`} chart={amplitude && { ...amplitude, log }} busy={busy} error={error} />
        <ChartCard title={`Phase ${of}`} chart={phase && { ...phase, degrees: true }} />
      </div>
    </div>
  );
}
