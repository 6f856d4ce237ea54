import { type ReactNode, useState } from 'react';
import type { Interval } from '../../../engine/grid/geometry.ts';
import { panned, zoomed } from '../common/geometry.ts';
import type { Size } from '../render/frame.ts';
import {
  type Drawing,
  drawAxes,
  type Frame,
  fitFrame,
  fromPixel,
  type Ink,
  inFrame,
  type Pen,
  type Pixel,
  type PlotAxis,
  withinFrame,
} from '../render/frame.ts';
import { Canvas } from './Canvas.tsx';

/** The ranges in view across and down, if not all, and the function that changes them. */
export type Zoom = [Interval[] | undefined, (ranges?: Interval[]) => void];

interface PlotProps {
  label: string;
  size: Size;
  across: PlotAxis;
  down: PlotAxis;
  /** Width over height, if the shape is fixed. */
  aspect?: number;
  /** For plots that zoom together. */
  zoom?: Zoom;
  draw(pen: Pen, frame: Frame, ink: Ink): void;
  /** What to say of a place under the pointer. */
  read(place: [number, number], frame: Frame): string;
  onPick?(place: [number, number], frame: Frame): void;
}

/** Anything drawn between two axes, which can be zoomed, panned and read with the pointer. */
export function Plot({ label, size, across, down, aspect, read, onPick, ...props }: PlotProps): ReactNode {
  const whole = [across.range, down.range];
  const own = useState<Interval[]>();
  const [zoom, setZoom] = props.zoom ?? own;
  const [reading, setReading] = useState('');
  const seen = zoom?.map((range, axis) => panned(range, whole[axis], 0)) ?? whole;
  const frame = fitFrame(size, { ...across, range: seen[0] }, { ...down, range: seen[1] }, aspect);
  const draw: Drawing = (pen, ink) => {
    withinFrame(pen, frame, () => props.draw(pen, frame, ink));
    drawAxes(pen, frame, ink);
  };

  function onHover(pixel: Pixel): string {
    setReading(inFrame(frame, pixel) ? read(fromPixel(frame, pixel), frame) : '');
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
          const from = fromPixel(frame, start);
          if (inFrame(frame, start)) onPick?.(from, frame);
          const pan = (to: number, axis: number): Interval => panned(seen[axis], whole[axis], from[axis] - to);
          return { move: (pixel) => zoom && setZoom(fromPixel(frame, pixel).map(pan)) };
        }}
      />
      {reading && <output className="view-note">{reading}</output>}
    </>
  );
}
