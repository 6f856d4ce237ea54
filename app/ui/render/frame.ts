import { ticks } from 'd3-array';
import type { Interval } from '../../../engine/grid/geometry.ts';
import { formatNumber } from '../common/format.ts';

export type Pen = CanvasRenderingContext2D;
export type Pixel = readonly [x: number, y: number];

export interface Size {
  width: number;
  height: number;
}

export const INKS = {
  light: { text: '#212529', faint: '#5c636a', line: '#adb5bd', paper: '#ffffff' },
  dark: { text: '#e6e9ef', faint: '#a3abba', line: '#525a6b', paper: '#191c23' },
};
export type Ink = (typeof INKS)['light'];

export const FONT = '11px Inter, sans-serif';

export interface PlotAxis {
  label: string;
  range: Interval;
  /** Ticks fall on whole numbers only. */
  whole?: boolean;
  /** Of a vertical axis: values rise up the page, as on a map. Otherwise they rise downward, as depth does. */
  upward?: boolean;
  /** The ticks are in other units than the range: offset + factor * value. */
  shown?: { offset: number; factor: number };
}

/** The rectangle, in CSS pixels, in which two axes are drawn. */
export interface Frame extends Size {
  left: number;
  top: number;
  across: PlotAxis;
  down: PlotAxis;
}

const MARGINS = { left: 58, leftOfLongNumbers: 78, right: 22, top: 8, bottom: 38 };

export const shownValue = ({ shown }: Pick<PlotAxis, 'shown'>, value: number): number =>
  shown ? shown.offset + shown.factor * value : value;

/** With `aspect` (width over height) the frame keeps that shape and is centred. */
export function fitFrame(size: Size, across: PlotAxis, down: PlotAxis, aspect?: number): Frame {
  const margin = down.range.some((end) => Math.abs(shownValue(down, end)) >= 1e5)
    ? MARGINS.leftOfLongNumbers
    : MARGINS.left;
  const roomX = Math.max(1, size.width - margin - MARGINS.right);
  const roomY = Math.max(1, size.height - MARGINS.top - MARGINS.bottom);
  const width = Math.max(1, Math.round(aspect ? Math.min(roomX, roomY * aspect) : roomX));
  const height = Math.max(1, Math.round(aspect ? Math.min(roomY, roomX / aspect) : roomY));
  const left = Math.round(margin + (roomX - width) / 2);
  return { left, top: Math.round(MARGINS.top + (roomY - height) / 2), width, height, across, down };
}

const fractionOf = (value: number, [low, high]: Interval): number => (value - low) / (high - low || 1);
const valueAt = (fraction: number, [low, high]: Interval): number => low + fraction * (high - low);

export function toPixel({ left, top, width, height, across, down }: Frame, u: number, v: number): Pixel {
  const fraction = fractionOf(v, down.range);
  return [left + width * fractionOf(u, across.range), top + height * (down.upward ? 1 - fraction : fraction)];
}

export function fromPixel({ left, top, width, height, across, down }: Frame, [x, y]: Pixel): [number, number] {
  const fraction = (y - top) / height;
  return [valueAt((x - left) / width, across.range), valueAt(down.upward ? 1 - fraction : fraction, down.range)];
}

export const inFrame = ({ left, top, width, height }: Frame, [x, y]: Pixel, slack = 0): boolean =>
  x >= left - slack && x <= left + width + slack && y >= top - slack && y <= top + height + slack;

export function withinFrame(pen: Pen, frame: Frame, draw: () => void, slack = 0): void {
  pen.save();
  pen.beginPath();
  pen.rect(frame.left - slack, frame.top - slack, frame.width + 2 * slack, frame.height + 2 * slack);
  pen.clip();
  draw();
  pen.restore();
}

/** Draws an image whose first pixel lies at the low end of both ranges. */
export function drawImageOver(
  pen: Pen,
  frame: Frame,
  image: CanvasImageSource,
  across: Interval,
  down: Interval,
): void {
  const [from, to] = [0, 1].map((end) => toPixel(frame, across[end], down[end]));
  withinFrame(pen, frame, () => {
    pen.transform(to[0] - from[0], 0, 0, to[1] - from[1], ...from);
    pen.drawImage(image, 0, 0, 1, 1);
  });
}

export function strokeLine(pen: Pen, from: Pixel, to: Pixel): void {
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
}

export function drawText(pen: Pen, text: string, [x, y]: Pixel, align: CanvasTextAlign = 'center', angle = 0): void {
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  pen.textAlign = align;
  pen.textBaseline = 'middle';
  pen.fillText(text, 0, 0);
  pen.restore();
}

/** Round values along an axis, no closer than `gap` pixels, and never none. */
export function tickValues({ range, whole }: PlotAxis, pixels: number, gap: number): number[] {
  let fitting: number[] = [];
  for (let count = 1; count <= Math.max(2, pixels / gap); count++) {
    const values = ticks(range[0], range[1], count).filter((value) => !whole || Number.isInteger(value));
    const apart = values.length > 1 ? (pixels * (values[1] - values[0])) / (range[1] - range[0]) : gap;
    if (apart >= 0.7 * gap) fitting = values;
    else if (fitting.length === 0) fitting = values.slice(0, 1);
  }
  return fitting;
}

/** Where an axis has its ticks, and what they say. With a pen, they stand far enough apart to be written side by side. */
export function ticksOf(axis: PlotAxis, pixels: number, gap: number, pen?: Pen): { at: number; text: string }[] {
  const { offset = 0, factor = 1 } = axis.shown ?? {};
  const [low, high] = axis.range.map((end) => shownValue(axis, end)).sort((a, b) => a - b);
  const found = tickValues({ ...axis, range: [low, high] }, pixels, gap).map((value) => ({
    at: (value - offset) / factor,
    text: formatNumber(value, 10),
  }));
  const needed = Math.max(0, ...found.map(({ text }) => (pen ? pen.measureText(text).width + 10 : 0)));
  const apart = found.length > 1 ? Math.abs((pixels * (found[1].at - found[0].at) * factor) / (high - low)) : needed;
  return apart >= needed ? found : ticksOf(axis, pixels, 1.5 * gap, pen);
}

export function drawAxes(pen: Pen, frame: Frame, ink: Ink): void {
  const { left, top, width, height, across, down } = frame;
  const bottom = top + height;
  Object.assign(pen, { font: FONT, lineWidth: 1, strokeStyle: ink.line, fillStyle: ink.faint });
  pen.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  for (const { at, text } of ticksOf(across, width, 64, pen)) {
    const x = Math.round(toPixel(frame, at, 0)[0]) - 0.5;
    strokeLine(pen, [x, bottom], [x, bottom + 5]);
    drawText(pen, text, [x, bottom + 14]);
  }
  let widest = 0;
  for (const { at, text } of ticksOf(down, height, 38)) {
    const y = Math.round(toPixel(frame, 0, at)[1]) - 0.5;
    widest = Math.max(widest, pen.measureText(text).width);
    strokeLine(pen, [left - 5, y], [left, y]);
    drawText(pen, text, [left - 8, y], 'right');
  }
  pen.fillStyle = ink.text;
  drawText(pen, across.label, [left + width / 2, bottom + 29]);
  drawText(pen, down.label, [Math.max(7, left - widest - 19), top + height / 2], 'center', -Math.PI / 2);
}

export type Drawing = (pen: Pen, ink: Ink) => void;

/** How to draw each element that belongs in a figure. Elements mark themselves with `data-figure`. */
export const figureParts = new WeakMap<Element, Drawing>();

const SCALE = 2;
const WARNING_INK = '#e03131';
const PADDING = 12;
const TITLE_HEIGHT = 34;

function blankPage({ width, height }: Size): Pen {
  const canvas = Object.assign(document.createElement('canvas'), { width: SCALE * width, height: SCALE * height });
  const pen = canvas.getContext('2d') as Pen;
  pen.scale(SCALE, SCALE);
  pen.fillStyle = INKS.light.paper;
  pen.fillRect(0, 0, width, height);
  return pen;
}

/** Draws the views inside an element again, as they are laid out, on white and at twice the resolution. */
export function composeFigure(root: Element, title: string, warning = ''): HTMLCanvasElement {
  const area = root.getBoundingClientRect();
  const pen = blankPage({ width: area.width + 2 * PADDING, height: area.height + TITLE_HEIGHT + PADDING });
  Object.assign(pen, { font: '600 14px Inter, sans-serif', fillStyle: INKS.light.text });
  drawText(pen, title, [PADDING + 10, TITLE_HEIGHT / 2 + 2], 'left');
  const titleEnd = PADDING + 30 + pen.measureText(title).width;
  Object.assign(pen, { font: '600 12px Inter, sans-serif', fillStyle: WARNING_INK });
  drawText(pen, warning, [titleEnd, TITLE_HEIGHT / 2 + 2], 'left');
  pen.fillStyle = INKS.light.text;
  for (const element of root.querySelectorAll('[data-figure]')) {
    const { left, top, height } = element.getBoundingClientRect();
    if (height === 0) continue;
    pen.save();
    pen.translate(Math.round(left - area.left + PADDING), Math.round(top - area.top + TITLE_HEIGHT));
    pen.font = '12px Inter, sans-serif';
    const draw = figureParts.get(element);
    if (draw) draw(pen, INKS.light);
    else drawText(pen, element.textContent ?? '', [0, height / 2], 'left');
    pen.restore();
  }
  return pen.canvas;
}
