import { type ReactNode, useMemo } from 'react';
import type { Interval } from '../../../engine/grid/geometry.ts';
import { formatNumber } from '../common/format.ts';
import { lengthOf } from '../common/geometry.ts';
import { drawImageOver, type Frame, type Ink, type Pen, type PlotAxis, type Size } from '../render/frame.ts';
import { type ColourScale, paint } from '../render/paint.ts';
import { Plot } from './Plot.tsx';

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
  /** Draws over the image, within its frame. */
  overlay?(pen: Pen, frame: Frame, ink: Ink): void;
  onPick?(column: number, row: number): void;
}

const rangeOf = ({ count, first, step }: CellAxis): Interval => [first - step / 2, first + (count - 0.5) * step];

/** A table of values as an image with axes, which can be zoomed and read with the pointer. */
export function ImagePlot({ label, size, values, across, down, scale, overlay, onPick }: ImagePlotProps): ReactNode {
  const whole = [rangeOf(across), rangeOf(down)];
  const image = useMemo(() => {
    const pixels = new ImageData(across.count, down.count);
    paint(values, scale, pixels.data);
    const canvas = Object.assign(document.createElement('canvas'), { width: pixels.width, height: pixels.height });
    canvas.getContext('2d')?.putImageData(pixels, 0, 0);
    return canvas;
  }, [values, scale, across.count, down.count]);

  const cellAt = (place: number[]): number[] =>
    place.map((at, axis) => {
      const { count } = [across, down][axis];
      return Math.max(0, Math.min(count - 1, Math.floor((count * (at - whole[axis][0])) / lengthOf(whole[axis]))));
    });

  function read(place: number[]): string {
    const [column, row] = cellAt(place);
    const along = ({ label: name, first, step }: CellAxis, index: number): string =>
      `${name} ${formatNumber(first + index * step)}`;
    return `${along(across, column)} · ${along(down, row)} · ${formatNumber(values[row * across.count + column])}`;
  }

  return (
    <Plot
      {...{ label, size, read }}
      across={{ ...across, range: whole[0] }}
      down={{ ...down, range: whole[1] }}
      draw={(pen, frame, ink) => {
        pen.imageSmoothingEnabled = false;
        drawImageOver(pen, frame, image, whole[0], whole[1]);
        overlay?.(pen, frame, ink);
      }}
      onPick={(place) => onPick?.(...(cellAt(place) as [number, number]))}
    />
  );
}

export function numberedAxis(label: string, count: number): CellAxis {
  return { label, count, first: 1, step: 1, whole: true };
}
