import { bisector } from 'd3-array';
import { type Frame, fromPixel, type Ink, type Pen, strokeLine, toPixel } from './frame.ts';
import { type RecordSection, sampleAt } from './gather.ts';
import { type ColourScale, paint } from './paint.ts';

type Drawn = RecordSection['traces'][number];

/** Wiggles closer than this many pixels are thinned out. */
const CLOSEST_WIGGLES = 7;
/** How far a wiggle swings at the clip, in distances between wiggles. */
const SWING = 1.1;

const byPlace = bisector((trace: Drawn) => trace.at);

/** The trace that a place on the axis shows, unless it lies in a gap of the spread. */
export function traceAt({ traces, spacing }: RecordSection, at: number): Drawn | undefined {
  const nearest = traces[byPlace.center(traces, at)];
  return nearest && Math.abs(nearest.at - at) <= spacing ? nearest : undefined;
}

export function drawDensity(pen: Pen, frame: Frame, section: RecordSection, scale: ColourScale): void {
  const { left, top, width, height } = frame;
  const values = new Float32Array(width * height).fill(Number.NaN);
  const times = Array.from({ length: height }, (_, row) => fromPixel(frame, [0, top + row + 0.5])[1]);
  for (let column = 0; column < width; column++) {
    const trace = traceAt(section, fromPixel(frame, [left + column + 0.5, 0])[0]);
    for (let row = 0; trace && row < height; row++) values[row * width + column] = sampleAt(trace, times[row]);
  }
  const image = new ImageData(width, height);
  paint(values, scale, image.data);
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) image.data[4 * i + 3] = 0;
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  pen.drawImage(canvas, left, top);
}

/** Each trace as a line that swings to the right for positive values, which are filled. */
export function drawWiggles(pen: Pen, frame: Frame, { traces, spacing, clip }: RecordSection, ink: Ink): void {
  const across = (at: number): number => toPixel(frame, at, 0)[0];
  const apart = across(spacing) - across(0);
  const step = Math.ceil(CLOSEST_WIGGLES / apart);
  const swing = SWING * Math.min(step * apart, frame.width / 8);
  Object.assign(pen, { strokeStyle: ink.text, fillStyle: ink.text, lineWidth: 0.7 });
  for (const [index, { at, values, start, interval }] of traces.entries()) {
    const base = across(at);
    if (index % step || base < frame.left - swing || base > frame.left + frame.width + swing) continue;
    const [first, last] = [0, values.length - 1].map((i) => toPixel(frame, 0, start + i * interval)[1]);
    const line = new Path2D();
    for (const [i, value] of values.entries()) {
      line.lineTo(
        base + swing * Math.max(-1, Math.min(1, value / clip)),
        first + ((last - first) * i) / (values.length - 1),
      );
    }
    pen.stroke(line);
    line.lineTo(base, last);
    line.lineTo(base, first);
    pen.save();
    pen.beginPath();
    pen.rect(base, frame.top, swing, frame.height);
    pen.clip();
    pen.fill(line);
    pen.restore();
  }
}

export function markTrace(pen: Pen, frame: Frame, at: number): void {
  const [x] = toPixel(frame, at, 0);
  Object.assign(pen, { strokeStyle: '#228be6', lineWidth: 3 });
  strokeLine(pen, [x, frame.top], [x, frame.top + 9]);
}
