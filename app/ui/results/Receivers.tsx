import type { ReactNode } from 'react';
import { AXES } from '../../../engine/axes.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { spreadOf } from '../../jobs/problem/spreads.ts';
import { stationKey } from '../../jobs/problem/stations.ts';
import { AXIS_LABELS } from '../common/geometry.ts';
import { componentOf } from '../render/paint.ts';
import { type Answer, call, useLatest } from '../state/connection.ts';
import { useView } from '../state/view.ts';
import { type Chart, ChartCard } from '../views/LineChart.tsx';
import type { Selection } from './selection.ts';

interface ReceiverAxis {
  label: string;
  values: number[];
  whole: boolean;
}

/** A coordinate that rises along the list, where there is one, and otherwise the numbers from 1. */
function receiverAxis(receivers: Xyz[]): ReceiverAxis {
  for (const axis of receivers.length > 1 ? AXES : []) {
    const values = receivers.map((point) => point[axis] ?? 0);
    if (values.every((value, index) => index === 0 || value > values[index - 1])) {
      return { label: AXIS_LABELS[axis], values, whole: false };
    }
  }
  return { label: 'Receiver', values: receivers.map((_, index) => index + 1), whole: true };
}

interface Polar {
  x: ArrayLike<number>;
  amplitude: ArrayLike<number>;
  /** In degrees. */
  phase: ArrayLike<number>;
}

type PolarProps = Pick<Chart, 'xLabel' | 'whole'> & { answer: Answer<Polar>; of: string };

/** Complex values along one axis, as two charts. */
function AmplitudeAndPhase({ answer: { data, busy, error }, of, ...axis }: PolarProps): ReactNode {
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

async function readReceivers({ run, frequencyIndex, source, minus }: Selection): Promise<Float64Array> {
  const padded = await call('run.receivers', { folder: run.folder, frequencyIndex, source });
  const values = padded.subarray(0, 2 * spreadOf(run.record, source).length);
  if (!minus) return values;
  const places = [run, minus.run].map(
    ({ record }) => source < record.shots.length && spreadOf(record, source).map(stationKey).join(),
  );
  if (!minus.solve || places[0] !== places[1]) {
    throw new Error('The run to subtract does not have this frequency and source with the same receivers.');
  }
  const other = await call('run.receivers', {
    folder: minus.run.folder,
    frequencyIndex: minus.solve.frequencyIndex,
    source,
  });
  return values.map((value, index) => value - other[index]);
}

export function Receivers({ selection }: { selection: Selection }): ReactNode {
  const { run, frequencyIndex, source, minus } = selection;
  const axis = receiverAxis(spreadOf(run.record, source));
  const answer = useLatest(JSON.stringify([run.stamp, minus?.run.stamp, frequencyIndex, source]), async () => {
    const values = await readReceivers(selection);
    return { x: axis.values, amplitude: componentOf(values, 'amplitude'), phase: componentOf(values, 'phase') };
  });
  return <AmplitudeAndPhase answer={answer} of="at the receivers" xLabel={axis.label} whole={axis.whole} />;
}

export function Spectra({ selection: { run, source } }: { selection: Selection }): ReactNode {
  const receiver = useView((view) => view.receiver);
  const answer = useLatest(JSON.stringify([run.stamp, source, receiver]), async () => {
    const { frequencies, amplitude, phase } = await call('run.spectrum', { folder: run.folder, source, receiver });
    const order = [...frequencies.keys()].sort((a, b) => frequencies[a] - frequencies[b]);
    // What is not a number arrives as null.
    const rising = (values: number[], factor = 1): number[] =>
      order.map((index) => factor * (values[index] ?? Number.NaN));
    return { x: rising(frequencies), amplitude: rising(amplitude), phase: rising(phase, 180 / Math.PI) };
  });
  return <AmplitudeAndPhase answer={answer} of={`at receiver ${receiver + 1}`} xLabel="Frequency (Hz)" />;
}
