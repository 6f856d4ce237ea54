import type { ReactNode } from 'react';
import type { Answer } from '../state/request.ts';
import { LineChart } from '../views/LineChart.tsx';
import { ViewCard, ViewStatus } from '../views/ViewCard.tsx';

interface Polar {
  x: ArrayLike<number>;
  amplitude: ArrayLike<number>;
  /** In degrees. */
  phase: ArrayLike<number>;
}

/** Complex values along one axis, as two charts. */
export function AmplitudeAndPhase(props: {
  answer: Answer<Polar>;
  of: string;
  xLabel: string;
  whole?: boolean;
}): ReactNode {
  const {
    answer: { data, busy, error },
    of,
    xLabel,
    whole,
  } = props;
  const log = data && Array.from(data.amplitude).some((value) => value > 0);
  return (
    <div className="figure-area">
      <div className="view-column">
        <ViewCard title={`Amplitude ${of}`}>
          {(size) => (
            <>
              {data && (
                <LineChart
                  {...{ size, xLabel, whole, log }}
                  x={data.x}
                  yLabel="Amplitude"
                  series={[{ name: 'Amplitude', values: data.amplitude, dots: data.x.length === 1 }]}
                />
              )}
              <ViewStatus busy={busy} error={error} />
            </>
          )}
        </ViewCard>
        <ViewCard title={`Phase ${of}`}>
          {(size) =>
            data && (
              <LineChart
                {...{ size, xLabel, whole }}
                x={data.x}
                yLabel="Phase (°)"
                degrees
                series={[{ name: 'Phase (°)', values: data.phase, dots: true }]}
              />
            )
          }
        </ViewCard>
      </div>
    </div>
  );
}
