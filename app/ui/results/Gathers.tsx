import { AudioWaveform } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import type { ShotGather } from '../../workflows/gathers/gather.ts';
import { Empty, Messages } from '../controls/layout.tsx';
import { finiteRange, quantile } from '../render/paint.ts';
import { fieldScale } from '../render/scales.ts';
import { useRequest } from '../state/connection.ts';
import { setView, useView } from '../state/view.ts';
import { numberedAxis } from '../views/ImagePlot.tsx';
import { ChartCard } from '../views/LineChart.tsx';
import { ImageCard } from './ImageCard.tsx';
import type { Selection } from './selection.ts';

/** Fewer frequencies give a record too short to hold anything. */
const FEWEST_FREQUENCIES = 8;

export const hasGathers = ({ job, shots, frequencies }: RunRecord): boolean =>
  spreadsOf({ job, shots }).traces > 0 && (job.time !== undefined || frequencies.length >= FEWEST_FREQUENCIES);

export const suitablePeak = ({ frequencies }: RunRecord): number =>
  Number((frequencies.reduce((a, b) => Math.max(a, b)) / 3).toPrecision(2));

/** The wavelet to put in place of the job's: the user's, or a Ricker for a sweep that had none. */
export function replacementWavelet(record: RunRecord, chosen?: WaveletSpec): WaveletSpec | undefined {
  return chosen ?? (record.job.wavelet ? undefined : { type: 'ricker', peakFrequency: suitablePeak(record) });
}

/** Time down the rows. With `balanced`, each trace is divided by its own peak. */
function byTime({ traces, samples, data }: ShotGather, balanced: boolean): Float32Array {
  const values = new Float32Array(data.length);
  for (let trace = 0; trace < traces; trace++) {
    const own = data.subarray(trace * samples, (trace + 1) * samples);
    const peak = (balanced && finiteRange(own.map(Math.abs))[1]) || 1;
    for (let sample = 0; sample < samples; sample++) values[sample * traces + trace] = own[sample] / peak;
  }
  return values;
}

export function Gathers({ selection: { run, source } }: { selection: Selection }): ReactNode {
  const wavelet = replacementWavelet(
    run.record,
    useView((view) => view.wavelet),
  );
  const balanced = useView((view) => view.balanced);
  const percentile = useView((view) => view.gatherPercentile);
  const receiver = useView((view) => view.receiver);
  const { data, error, busy } = useRequest('run.gather', { folder: run.folder, source, wavelet }, { stamp: run.stamp });
  const image = useMemo(() => {
    if (!data) return undefined;
    const values = byTime(data, balanced);
    const clip = quantile(values.map(Math.abs), percentile / 100);
    return {
      values,
      across: numberedAxis('Receiver', data.traces),
      down: { label: 'Time (s)', count: data.samples, first: 0, step: data.sampleInterval },
      scale: {
        map: 'Grey' as const,
        range: [-clip, clip] as const,
        label: balanced ? 'Pressure over the peak of its trace' : 'Pressure',
      },
      onPick: (column: number) => setView({ receiver: column }),
    };
  }, [data, balanced, percentile]);
  if (error) return <Empty icon={AudioWaveform} title="No gather can be made from this run" text={error} />;
  const trace = data?.data.subarray(receiver * data.samples, (receiver + 1) * data.samples) ?? new Float32Array();
  const times = Array.from(trace, (_, sample) => sample * (data?.sampleInterval ?? 0));
  const chart = { x: times, xLabel: 'Time (s)', yLabel: 'Pressure', series: [{ name: 'Pressure', values: trace }] };
  return (
    <>
      <Messages kind="warning" texts={data?.warnings} />
      <div className="figure-area" style={{ paddingRight: 0 }}>
        <div className="view-column">
          <ImageCard title={`Shot gather of source ${source + 1}`} image={image} busy={busy} />
          <div className="profile" style={{ marginRight: 92 }}>
            <ChartCard title={`Trace at receiver ${receiver + 1}`} chart={data && chart} />
          </div>
        </div>
      </div>
    </>
  );
}

/** Every source at every receiver. A click chooses the pair that the other tabs show. */
export function Panels({ selection: { run, frequencyIndex } }: { selection: Selection }): ReactNode {
  const { data, ...status } = useRequest('run.panel', { folder: run.folder, frequencyIndex }, { stamp: run.stamp });
  const images = useMemo(() => {
    if (!data) return undefined;
    const shared = {
      across: numberedAxis('Receiver', data.receivers),
      down: numberedAxis('Source', data.sources),
      onPick: (receiver: number, source: number) => setView({ receiver, source }),
    };
    const decibels = data.amplitude.map((value) => 20 * Math.log10(value));
    const range = [Math.floor(quantile(decibels, 0.01)), Math.ceil(quantile(decibels, 0.995))] as const;
    return {
      amplitude: { ...shared, values: decibels, scale: { ...fieldScale('decibels', 1), range } },
      phase: { ...shared, values: data.phase.map((value) => (180 * value) / Math.PI), scale: fieldScale('phase', 1) },
    };
  }, [data]);
  return (
    <div className="figure-area" style={{ paddingRight: 0 }}>
      <div className="view-column">
        <ImageCard title="Amplitude, source by receiver" image={images?.amplitude} {...status} />
        <ImageCard title="Phase, source by receiver" image={images?.phase} {...status} />
      </div>
    </div>
  );
}
