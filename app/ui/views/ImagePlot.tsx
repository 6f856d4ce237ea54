import { type ReactNode, useMemo, useState } from 'react';
import type { Interval } from '../../../engine/grid/geometry.ts';
import { formatNumber } from '../common/format.ts';
import { lengthOf, panned, zoomed } from '../common/geometry.ts';
import {
  type Drawing,
  drawAxes,
  drawImageOver,
  fitFrame,
  fromPixel,
  inFrame,
  type Pixel,
  type PlotAxis,
  type Size,
} from '../render/frame.ts';
import { type ColourScale, paint } from '../render/paint.ts';
import { Canvas } from './Canvas.tsx';

/** Evenly spaced cells: `count` of them, the first centred on `first`. */
export interface CellAxis extends Omit<PlotAxis, 'range'> {
  count: number;
  first: number;
  step: number;
}

export interface ImagePlotProps {
  label: string;
  size: Size;
  /** Row by row. */
  values: Float32Array;
  across: CellAxis;
  down: CellAxis;
  scale: ColourScale;
  onPick?(column: number, row: number): void;
}

const rangeOf = ({ count, first, step }: CellAxis): Interval => [first - step / 2, first + (count - 0.5) * step];

/** A table of values as an image with axes, which can be zoomed and read with the pointer. */
export function ImagePlot({ label, size, values, across, down, scale, onPick }: ImagePlotProps): ReactNode {
  const whole = [rangeOf(across), rangeOf(down)];
  const [zoom, setZoom] = useState<Interval[]>();
  const [reading, setReading] = useState('');
  const seen = zoom?.map((range, axis) => panned(range, whole[axis], 0)) ?? whole;
  const frame = fitFrame(size, { ...across, range: seen[0] }, { ...down, range: seen[1] });
  const image = useMemo(() => {
    const pixels = new ImageData(across.count, down.count);
    paint(values, scale, pixels.data);
    const canvas = Object.assign(document.createElement('canvas'), { width: pixels.width, height: pixels.height });
    canvas.getContext('2d')?.putImageData(pixels, 0, 0);
    return canvas;
  }, [values, scale, across.count, down.count]);

  const draw: Drawing = (pen, ink) => {
    pen.imageSmoothingEnabled = false;
    drawImageOver(pen, frame, image, whole[0], whole[1]);
    drawAxes(pen, frame, ink);
  };
  const cellAt = (pixel: Pixel): number[] =>
    fromPixel(frame, pixel).map((at, axis) => {
      const { count } = [across, down][axis];
      return Math.max(0, Math.min(count - 1, Math.floor((count * (at - whole[axis][0])) / lengthOf(whole[axis]))));
    });

  function onHover(pixel: Pixel): string {
    const [column, row] = cellAt(pixel);
    const place = ({ label: name, first, step }: CellAxis, index: number): string =>
      `${name} ${formatNumber(first + index * step)}`;
    const value = formatNumber(values[row * across.count + column]);
    setReading(inFrame(frame, pixel) ? `${place(across, column)} · ${place(down, row)} · ${value}` : '');
    return inFrame(frame, pixel) ? 'crosshair' : 'default';
  }

  return (
    <>
      <Canvas
        {...{ label, size, frame, draw, onHover }}
        onLeave={() => setReading('')}
        onReset={() => setZoom(undefined)}
        onZoom={(pixel, factor) =>
          setZoom(fromPixel(frame, pixel).map((about, axis) => zoomed(seen[axis], whole[axis], about, factor)))
        }
        onPress={(start) => {
          if (inFrame(frame, start)) onPick?.(...(cellAt(start) as [number, number]));
          const from = fromPixel(frame, start);
          const pan = (to: number, axis: number): Interval => panned(seen[axis], whole[axis], from[axis] - to);
          return { move: (pixel) => zoom && setZoom(fromPixel(frame, pixel).map(pan)) };
        }}
      />
      {reading && <output className="view-note">{reading}</output>}
    </>
  );
}

export function numberedAxis(label: string, count: number): CellAxis {
  return { label, count, first: 1, step: 1, whole: true };
}
