import { AudioWaveform } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { Interval } from '../../../engine/grid/geometry.ts';
import type { TimeSeries } from '../../../engine/signal/transform.ts';
import { spreadOf, spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import type { ShotGather } from '../../workflows/gathers/gather.ts';
import { fileName, formatMetres, formatNumber, SENSOR_NAMES } from '../common/format.ts';
import { Empty, Messages } from '../controls/layout.tsx';
import type { PlotAxis, Size } from '../render/frame.ts';
import {
  type ChannelTrace,
  gatherAxis,
  type RecordSection,
  sampleAt,
  sectionOf,
  signedOffsets,
  spanOf,
} from '../render/gather.ts';
import { type ColourScale, finiteRange } from '../render/paint.ts';
import { drawDensity, drawWiggles, markTrace, traceAt } from '../render/traces.ts';
import { type Answer, useRequest } from '../state/connection.ts';
import { setView, useView } from '../state/view.ts';
import { ColourBar } from '../views/ColourBar.tsx';
import type { Chart } from '../views/LineChart.tsx';
import { ChartCard } from '../views/LineChart.tsx';
import { Plot, type Zoom } from '../views/Plot.tsx';
import { ViewCard, ViewStatus } from '../views/ViewCard.tsx';
import type { Selection } from './selection.ts';
import { useChannels } from './selection.ts';

/** Fewer frequencies give a record too short to hold anything. */
const FEWEST_FREQUENCIES = 8;

export const hasTimes = ({ job, frequencies }: RunRecord): boolean =>
  job.time !== undefined || frequencies.length >= FEWEST_FREQUENCIES;

export const hasGathers = (record: RunRecord): boolean => spreadsOf(record).traces > 0 && hasTimes(record);

export const suitablePeak = ({ frequencies }: RunRecord): number =>
  Number((frequencies.reduce((a, b) => Math.max(a, b)) / 3).toPrecision(2));

/** The wavelet to put in place of the job's: the user's, or a Ricker for a sweep that had none. */
export function replacementWavelet(record: RunRecord, chosen?: WaveletSpec): WaveletSpec | undefined {
  return chosen ?? (record.job.wavelet ? undefined : { type: 'ricker', peakFrequency: suitablePeak(record) });
}

const GAINED = { none: '', balance: ' over the peak of its trace', time: ', gained with time', agc: ' after AGC' };
/** With reduced time, this share of the axis lies before zero. */
const LEAD = 0.15;

interface GatherCardProps {
  title: string;
  answer: Answer<RecordSection>;
  axes?: PlotAxis[];
  zoom: Zoom;
  quantity: string;
}

function GatherCard({ title, answer: { data: section, ...status }, axes, zoom, quantity }: GatherCardProps): ReactNode {
  const { style, gain } = useView((view) => view.gather);
  const receiver = useView((view) => view.receiver);
  const clip = section?.clip ?? 1;
  const scale: ColourScale = { map: 'Grey', range: [-clip, clip], label: quantity + GAINED[gain] };
  const plot = (size: Size, shown: RecordSection, [across, down]: PlotAxis[]): ReactNode => (
    <Plot
      {...{ label: title, size, across, down, zoom }}
      draw={(pen, frame, ink) => {
        if (style === 'wiggles') drawWiggles(pen, frame, shown, ink);
        else drawDensity(pen, frame, shown, scale);
        const marked = shown.traces.find(({ channel }) => channel === receiver);
        if (marked) markTrace(pen, frame, marked.at);
      }}
      read={([at, time]) => {
        const trace = traceAt(shown, at);
        const place = trace && `Receiver ${trace.channel + 1} · Offset ${formatMetres(trace.offset)}`;
        return trace ? `${place} · ${time.toFixed(3)} s · ${formatNumber(sampleAt(trace, time))}` : '';
      }}
      onPick={([at]) => setView({ receiver: traceAt(shown, at)?.channel ?? receiver })}
    />
  );
  return (
    <div className="view-row">
      <ViewCard title={title}>
        {(size) => (
          <>
            {section && axes && plot(size, section, axes)}
            <ViewStatus {...status} />
          </>
        )}
      </ViewCard>
      {section && style === 'density' && <ColourBar scale={scale} />}
    </div>
  );
}

const seriesOf = ({ traces, samples, sampleInterval, data }: ShotGather): TimeSeries[] =>
  Array.from({ length: traces }, (_, k) => ({
    values: data.subarray(k * samples, (k + 1) * samples),
    start: 0,
    interval: sampleInterval,
  }));

/** One trace against time. Beside an observed one, whose units are its own, each is scaled to its peak. */
function traceChart(quantity: string, modelled?: TimeSeries, observed?: TimeSeries | null): Chart | undefined {
  if (!modelled) return undefined;
  const x = Array.from(modelled.values, (_, sample) => sample * modelled.interval);
  if (!observed)
    return { x, xLabel: 'Time (s)', yLabel: quantity, series: [{ name: quantity, values: modelled.values }] };
  const series = Object.entries({ Modelled: modelled, Observed: observed }).map(([name, trace]) => {
    const values = x.map((time) => sampleAt(trace, time));
    const peak = finiteRange(values.map(Math.abs))[1];
    return { name, values: values.map((value) => value / peak) };
  });
  return { x, xLabel: 'Time (s)', yLabel: 'Over its peak', series };
}

export function Gathers({ selection }: { selection: Selection }): ReactNode {
  const { run, source } = selection;
  const { gather: look, receiver, observed: path, wavelet: chosen, axisUnits } = useView();
  const shot = { folder: run.folder, source, wavelet: replacementWavelet(run.record, chosen) };
  const modelled = useRequest('run.gather', shot, { stamp: run.stamp });
  const observed = useRequest('observed.traces', path ? { ...shot, path } : undefined, { stamp: run.stamp });
  const { channels, quantity } = useChannels(selection);
  const zoom = useState<Interval[]>();
  const series = useMemo(() => modelled.data && seriesOf(modelled.data), [modelled.data]);
  const { axis, sections } = useMemo(() => {
    const offsets = signedOffsets(run.record.job.sources[run.record.shots[source][0]], channels);
    const along = gatherAxis(look, offsets);
    const placed = (all: (TimeSeries | null)[]): ChannelTrace[] =>
      channels.flatMap(({ channel }, k) => (all[channel] ? [{ ...all[channel], channel, offset: offsets[k] }] : []));
    return {
      axis: along,
      sections: [series, observed.data?.traces].map((all) => all && sectionOf(placed(all), look, along)),
    };
  }, [run, source, channels, look, series, observed.data]);
  if (modelled.error)
    return <Empty icon={AudioWaveform} title="No gather can be made from this run" text={modelled.error} />;

  const length = modelled.data ? (modelled.data.samples - 1) * modelled.data.sampleInterval : 0;
  const lead = look.reduction ? LEAD * length : 0;
  const offsetAxis =
    axisUnits === 'km' ? { label: 'Offset (km)', shown: { offset: 0, factor: 1e-3 } } : { label: 'Offset (m)' };
  const axes = sections[0] && [
    { ...(axis === 'offset' ? offsetAxis : { label: 'Receiver', whole: true }), range: spanOf(sections[0]) },
    {
      label: look.reduction ? `Time − offset / ${look.reduction} m/s (s)` : 'Time (s)',
      range: [-lead, length - lead] as const,
    },
  ];
  const shared = { axes, zoom, quantity };
  // The receiver that is picked may record another component than the gather shows.
  const recorded = SENSOR_NAMES[spreadOf(run.record, source)[receiver]?.component ?? 'p'];
  const chart = traceChart(recorded, series?.[receiver], observed.data?.traces[receiver]);
  return (
    <>
      <Messages kind="warning" texts={[...(modelled.data?.warnings ?? []), ...(observed.data?.warnings ?? [])]} />
      <div className="figure-area">
        <div className="view-column">
          <div className="view-row" data-gathers={look.style}>
            {path && (
              <GatherCard
                title={`Observed: ${fileName(path)}`}
                answer={{ ...observed, data: sections[1] }}
                {...shared}
              />
            )}
            <GatherCard
              title={`${path ? 'Modelled' : 'Shot'} gather of source ${source + 1}`}
              answer={{ ...modelled, data: sections[0] }}
              {...shared}
            />
          </div>
          <div className="profile">
            <ChartCard title={`Trace at receiver ${receiver + 1}`} chart={chart} />
          </div>
        </div>
      </div>
    </>
  );
}
