import { SegmentedControl } from '@mantine/core';
import { minIndex, sum } from 'd3-array';
import { type ReactNode, useMemo } from 'react';
import { abs, type Complex, conj, div, mul, ONE } from '../../../engine/complex.ts';
import type { Domain, Interval } from '../../../engine/grid/geometry.ts';
import { toMap } from '../../../models/common/map-placement.ts';
import { toXyz, type Xyz } from '../../jobs/problem/geometry.ts';
import { clamp } from '../../server/sampling/samples.ts';
import { formatNumber, formatPosition } from '../common/format.ts';
import { lengthOf, middleOf } from '../common/geometry.ts';
import { Messages } from '../controls/layout.tsx';
import { type AxisUnits, labellingOf, mapLabels, type Placement } from '../render/coordinates.ts';
import type { Size } from '../render/frame.ts';
import { type Frame, type Ink, type Pen, type Pixel, type PlotAxis, toPixel } from '../render/frame.ts';
import { drawMarkers, type PlacedMarker } from '../render/markers.ts';
import { type ColourScale, componentOf, finiteRange, paint, quantile } from '../render/paint.ts';
import { decibelScale, fieldScale } from '../render/scales.ts';
import { useRequest } from '../state/connection.ts';
import { pointOf } from '../state/points.ts';
import { setView, suitableExaggeration, useView } from '../state/view.ts';
import { ColourBar } from '../views/ColourBar.tsx';
import { Plot } from '../views/Plot.tsx';
import { ViewCard, ViewStatus } from '../views/ViewCard.tsx';
import { usePlacement } from './field-display.ts';
import { type Selection, useChannels } from './selection.ts';

type Mapped = ReturnType<typeof useView.getState>['mapped'];

const NAMES: Record<Mapped, string> = {
  amplitude: 'Amplitude',
  phase: 'Phase',
  residual: 'Residual',
  phaseResidual: 'Phase residual',
};
const DOT = { smallest: 2.5, largest: 8, grab: 14 };

/** A residual needs observed data. */
const useMapped = (): Mapped =>
  useView(({ mapped, observed }) => (observed || mapped === 'phase' ? mapped : 'amplitude'));

export function MapControls(): ReactNode {
  const observed = useView((view) => view.observed);
  const data = Object.entries(NAMES).map(([value, label], index) => ({
    value,
    label,
    disabled: index > 1 && !observed,
  }));
  return (
    <SegmentedControl
      aria-label="Value mapped"
      data={data}
      value={useMapped()}
      onChange={(value) => setView({ mapped: value as Mapped })}
    />
  );
}

/** The complex factor on the modelled values that fits the observed best, as an unknown source's would. */
function sourceFactor(modelled: Complex[], observed: Complex[]): Complex {
  const products = modelled.map((value, k) => mul(conj(value), observed[k]));
  const power = sum(modelled, (value, k) => (Number.isFinite(products[k].re) ? abs(value) ** 2 : 0));
  return { re: sum(products, ({ re }) => re) / power, im: sum(products, ({ im }) => im) / power };
}

function valuesOf(
  mapped: Mapped,
  modelled: Complex[],
  observed: Complex[],
  fit: boolean,
): { values: Float32Array; scale: ColourScale } {
  const part = (values: Complex[], component: 'decibels' | 'phase'): Float32Array =>
    componentOf(
      values.flatMap(({ re, im }) => [re, im]),
      component,
    );
  if (mapped === 'phase') return { values: part(modelled, 'phase'), scale: fieldScale('phase', 1) };
  if (mapped === 'amplitude') {
    const values = part(modelled, 'decibels');
    return { values, scale: decibelScale(values) };
  }
  const factor = fit ? sourceFactor(modelled, observed) : ONE;
  const ratios = modelled.map((value, k) => div(mul(factor, value), observed[k]));
  if (mapped === 'phaseResidual') {
    return {
      values: part(ratios, 'phase'),
      scale: { map: 'Blue-red', range: [-180, 180], label: 'Modelled minus observed phase (°)' },
    };
  }
  const values = Float32Array.from(ratios, ({ re, im }) => 100 * Math.hypot(re - 1, im));
  return {
    values,
    scale: { map: 'Viridis', range: [0, quantile(values, 0.98) || 1], label: 'Residual (% of observed)' },
  };
}

interface Sheet {
  across: PlotAxis;
  down: PlotAxis;
  place(point: Xyz): readonly [number, number];
  outline: Xyz[];
}

/** From above, with north up where map coordinates are chosen. A 2D survey is seen from the side. */
function sheetOf({ x, y, z }: Domain, units: AxisUnits, placement: Placement): Sheet {
  const down = y ? 'y' : 'z';
  const map = y && units === 'map' ? placement.map : undefined;
  const place: Sheet['place'] = (point) => (map ? toMap(map, point.x, point.y ?? 0) : [point.x, point[down] ?? 0]);
  const outline = [0, 1, 3, 2].map((corner) => ({ x: x[corner & 1], z: z[0], [down]: (y ?? z)[corner >> 1] }));
  const [across, upright] = (['x', down] as const).map((axis, part): PlotAxis => {
    const range: Interval = finiteRange(outline.map((corner) => place(corner)[part]));
    const half = 0.53 * lengthOf(range);
    const named = map ? { label: mapLabels(map)[part] } : labellingOf(units, placement)(axis, pointOf(outline[0]));
    return { ...named, range: [middleOf(range) - half, middleOf(range) + half] };
  });
  return { across, down: { ...upright, upward: down === 'y' }, place, outline };
}

/** One shot's receivers where they lie, each in the colour of its value. */
export function SurveyMap({ selection }: { selection: Selection }): ReactNode {
  const { run, frequencyIndex, source } = selection;
  const { job, shots } = run.record;
  const { observed: path, fitSource, axisUnits, exaggeration = suitableExaggeration(job.domain) } = useView();
  const mapped = useMapped();
  const { channels, quantity } = useChannels(selection);
  const solve = { folder: run.folder, frequencyIndex, source };
  const isResidual = mapped === 'residual' || mapped === 'phaseResidual';
  const modelled = useRequest('run.receivers', solve, { stamp: run.stamp });
  const observed = useRequest('observed.values', isResidual && path ? { ...solve, path } : undefined, {
    stamp: run.stamp,
  });
  const { values, scale } = useMemo(() => {
    const [ours, theirs] = [modelled.data, observed.data?.values].map((all) =>
      channels.map(({ channel }) => ({
        re: all?.[2 * channel] ?? Number.NaN,
        im: all?.[2 * channel + 1] ?? Number.NaN,
      })),
    );
    return valuesOf(mapped, ours, theirs, fitSource);
  }, [mapped, channels, modelled.data, observed.data, fitSource]);
  const { across, down, place, outline } = sheetOf(job.domain, axisUnits, usePlacement(run));
  const pixelOf = (frame: Frame, point: Xyz): Pixel => toPixel(frame, ...place(point));

  function draw(pen: Pen, frame: Frame, ink: Ink): void {
    Object.assign(pen, { strokeStyle: ink.line, fillStyle: `${ink.line}22`, lineWidth: 1 });
    pen.beginPath();
    for (const corner of outline) pen.lineTo(...pixelOf(frame, corner));
    pen.closePath();
    pen.fill();
    const pixels = channels.map((receiver) => pixelOf(frame, receiver));
    const colours = new Uint8ClampedArray(4 * values.length);
    paint(values, scale, colours);
    Object.assign(pen, { strokeStyle: ink.faint, lineWidth: 0.5 });
    for (const [k, pixel] of pixels.entries()) {
      const gaps = [pixels[k - 1], pixels[k + 1]].map((next) =>
        next ? Math.hypot(next[0] - pixel[0], next[1] - pixel[1]) : Infinity,
      );
      const radius = clamp(0.6 * Math.min(...gaps.map((gap) => gap || Infinity)), DOT.smallest, DOT.largest);
      pen.beginPath();
      pen.arc(...pixel, radius, 0, 2 * Math.PI);
      pen.fillStyle = `rgb(${colours.subarray(4 * k, 4 * k + 3).join()})`;
      if (!Number.isNaN(values[k])) pen.fill();
      if (radius > 2 * DOT.smallest || Number.isNaN(values[k])) pen.stroke();
    }
    const star = (given: Xyz, index: number): PlacedMarker => ({
      role: 'sources',
      point: pointOf(given),
      pixel: pixelOf(frame, given),
      faint: !shots[source].includes(index),
    });
    drawMarkers(pen, job.sources.map(star));
  }

  /** The index of the point that is nearest to a place, if it is within reach of the pointer. */
  function nearest(points: Xyz[], at: [number, number], frame: Frame): number | undefined {
    const [x, y] = toPixel(frame, ...at);
    const distances = points.map((point) => pixelOf(frame, point)).map(([u, v]) => Math.hypot(u - x, v - y));
    const index = minIndex(distances);
    return distances[index] < DOT.grab ? index : undefined;
  }

  function read(at: [number, number], frame: Frame): string {
    const k = nearest(channels, at, frame);
    if (k === undefined) return '';
    const { channel, name } = channels[k];
    return `Receiver ${channel + 1}${name ? ` (${name})` : ''} at ${formatPosition(toXyz(channels[k], job.domain))} · ${formatNumber(values[k])}`;
  }

  function onPick(at: [number, number], frame: Frame): void {
    const [fired, k] = [nearest(job.sources, at, frame), nearest(channels, at, frame)];
    const shot = shots.findIndex((members) => fired !== undefined && members.includes(fired));
    if (shot >= 0) setView({ source: shot });
    else if (k !== undefined) setView({ receiver: channels[k].channel });
  }

  const aspect = lengthOf(across.range) / lengthOf(down.range) / (job.domain.y ? 1 : exaggeration);
  const plot = (size: Size): ReactNode => (
    <>
      <Plot label="Survey map" {...{ size, across, down, aspect, draw, read, onPick }} />
      <ViewStatus busy={modelled.busy || observed.busy} error={modelled.error ?? observed.error} />
    </>
  );
  return (
    <>
      <Messages kind="warning" texts={observed.data?.warnings} />
      <div className="figure-area">
        <ViewCard title={`${quantity} at the receivers of source ${source + 1}`}>{plot}</ViewCard>
        <ColourBar scale={scale} />
      </div>
    </>
  );
}
