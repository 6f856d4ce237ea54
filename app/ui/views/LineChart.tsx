import { type ComponentProps, type ReactNode, useEffect, useRef } from 'react';
import UPlot from 'uplot';
import { formatNumber } from '../common/format.ts';
import { drawText, FONT, figureParts, INKS, type Size } from '../render/frame.ts';
import { useSession } from '../state/session.ts';
import { ViewCard, ViewStatus } from './ViewCard.tsx';

export interface Series {
  name: string;
  /** Shorter than `x` is fine. What is not finite leaves a gap. */
  values: ArrayLike<number>;
  dashed?: boolean;
  /** Points without a line between them. */
  dots?: boolean;
}

export interface Chart {
  x: ArrayLike<number>;
  xLabel: string;
  yLabel: string;
  series: Series[];
  log?: boolean;
  /** Ticks along x fall on whole numbers only. */
  whole?: boolean;
  /** The values are phases, from -180 to 180. */
  degrees?: boolean;
}

type LineChartProps = Chart & { size: Size };

const COLOURS = ['#228be6', '#f76707', '#12b886', '#be4bdb', '#e0a800', '#e64980'];
/** Readable on both themes, and on the white of a figure. */
const GREY = { text: '#7b8494', grid: '#7b849430' };
const GRID = { stroke: GREY.grid, width: 1 };
const DEGREES = [-180, -90, 0, 90, 180];
const LEGEND_HEIGHT = 28;
const LABEL_HEIGHT = 16;
const WHOLE_STEPS = [1, 10, 100, 1e3, 1e4, 1e5].flatMap((power) => [power, 2 * power, 5 * power]);

const colourOf = (series: Series, index: number): string =>
  series.dashed ? GREY.text : COLOURS[index % COLOURS.length];

/** Of a logarithmic axis's ticks: the powers of ten, and the rest if there are few, as far as their labels have room. */
const roomyTicks: UPlot.Axis.Filter = (plot, ticks) => {
  const isPower = (tick: number): boolean => Math.abs(Math.log10(tick) - Math.round(Math.log10(tick))) < 1e-6;
  const kept: number[] = [];
  for (const tick of [...ticks.filter(isPower), ...(ticks.length < 11 ? ticks : [])]) {
    const gap = (other: number): number => Math.abs(plot.valToPos(other, 'y') - plot.valToPos(tick, 'y'));
    if (kept.every((other) => gap(other) >= LABEL_HEIGHT)) kept.push(tick);
  }
  return ticks.map((tick) => (kept.includes(tick) ? tick : null));
};

function optionsFor({ size, xLabel, yLabel, series, log, whole, degrees }: LineChartProps, ink: string): UPlot.Options {
  const value = (_: UPlot, number: number | null): string => (number === null ? '–' : formatNumber(number));
  const axis = (label: string): UPlot.Axis => ({
    label,
    stroke: ink,
    font: FONT,
    labelFont: FONT,
    labelSize: 18,
    grid: GRID,
    ticks: { stroke: GREY.grid, width: 1, size: 4 },
    values: (_, ticks) => ticks.map((tick) => (tick === null ? '' : formatNumber(tick, 6))),
  });
  return {
    width: size.width,
    height: Math.max(40, size.height - LEGEND_HEIGHT),
    padding: [10, 18, 0, 6],
    scales: { x: { time: false }, y: { distr: log ? 3 : 1, ...(degrees && { range: [-195, 195] }) } },
    axes: [
      { ...axis(xLabel), size: 24, space: 64, ...(whole && { incrs: WHOLE_STEPS }) },
      {
        ...axis(yLabel),
        size: 56,
        ...(log && { filter: roomyTicks, grid: { ...GRID, filter: roomyTicks } }),
        ...(degrees && { splits: DEGREES }),
      },
    ],
    series: [
      { label: xLabel, value },
      ...series.map((line, index) => ({
        label: line.name,
        value,
        stroke: colourOf(line, index),
        width: 1.75,
        ...(line.dashed && { dash: [6, 5], width: 1, points: { show: false } }),
        ...(line.dots && { paths: () => null, points: { show: true, size: 5, fill: colourOf(line, index) } }),
      })),
    ],
  };
}

function dataFor({ x, series, log }: LineChartProps): UPlot.AlignedData {
  const drawable = (value: number): number | null => (Number.isFinite(value) && (!log || value > 0) ? value : null);
  return [Array.from(x), ...series.map(({ values }) => Array.from(x, (_, index) => drawable(values[index])))];
}

/** Lines against one axis. Dragging zooms in, and a double click zooms out. */
export function LineChart(props: LineChartProps): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const chart = useRef<UPlot>(undefined);
  const latest = useRef(props);
  latest.current = props;
  const ink = INKS[useSession((session) => session.theme)].faint;
  const layout = JSON.stringify({ ...props, x: 0, series: props.series.map((line) => ({ ...line, values: 0 })) });

  // biome-ignore lint/correctness/useExhaustiveDependencies: `layout` stands for the props that need a new chart
  useEffect(() => {
    const element = holder.current as HTMLDivElement;
    const plot = new UPlot(optionsFor(latest.current, ink), dataFor(latest.current), element);
    chart.current = plot;
    figureParts.set(element, (pen) => {
      pen.drawImage(plot.ctx.canvas, 0, 0, plot.width, plot.height);
      let left = 80;
      for (const [index, line] of latest.current.series.entries()) {
        pen.fillStyle = colourOf(line, index);
        drawText(pen, `— ${line.name}`, [left, plot.height + LEGEND_HEIGHT / 2], 'left');
        left += pen.measureText(line.name).width + 32;
      }
    });
    return () => plot.destroy();
  }, [layout, ink]);

  useEffect(() => chart.current?.setData(dataFor(props)), [props]);

  return (
    <div ref={holder} className="chart" role="img" aria-label={`${props.yLabel} against ${props.xLabel}`} data-figure />
  );
}

type ChartCardProps = ComponentProps<typeof ViewStatus> & { title: string; controls?: ReactNode; chart?: Chart };

/** A line chart in its frame. */
export function ChartCard({ title, controls, chart, ...status }: ChartCardProps): ReactNode {
  return (
    <ViewCard title={title} controls={controls}>
      {(size) => (
        <>
          {chart && <LineChart size={size} {...chart} />}
          <ViewStatus {...status} />
        </>
      )}
    </ViewCard>
  );
}
