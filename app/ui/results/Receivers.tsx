import type { ReactNode } from 'react';
import { componentOf } from '../render/paint.ts';
import { call } from '../state/connection.ts';
import { useLatest } from '../state/request.ts';
import { useView } from '../state/view.ts';
import { AmplitudeAndPhase } from './AmplitudeAndPhase.tsx';
import { receiverAxis } from './receiver-axis.ts';
import type { Selection } from './selection.ts';

async function readReceivers({ run, frequencyIndex, source, minus }: Selection): Promise<Float64Array> {
  const values = await call('run.receivers', { folder: run.folder, frequencyIndex, source });
  if (!minus) return values;
  const places = [run, minus.run].map(({ record }) =>
    JSON.stringify(record.job.receivers.map(({ x, y, z }) => [x, y, z])),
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
  const axis = receiverAxis(run.record.job.receivers);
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
