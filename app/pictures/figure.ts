import { ticks } from 'd3-array';
import { type Box, Page } from './page.ts';
import { type ColourScale, colourRaster, type Raster } from './raster.ts';

/** `from` lies at the left or the top edge of the raster, and `to` at the opposite one. */
export interface PanelAxis {
  label: string;
  from: number;
  to: number;
}

/** Draws within a panel's frame. `place` gives the pixel of a point in the axes' units. */
export type Overlay = (page: Page, place: (x: number, y: number) => number[]) => void;

export interface Panel extends Raster {
  title: string;
  x: PanelAxis;
  y: PanelAxis;
  /** Neighbours with the very same object share one colour bar. */
  scale: ColourScale;
  /** `equal`, the default, keeps the axes to one scale as far as the page allows. */
  aspect?: 'equal' | 'free';
  marks?: { x: number; y: number }[];
  overlay?: Overlay;
}

/** Axes with a drawing and no raster. It takes its share of the row's width. */
export interface Chart extends Pick<Panel, 'title' | 'x' | 'y' | 'marks'> {
  overlay: Overlay;
  height?: number;
  scale?: undefined;
}

export interface Figure {
  title: string;
  subtitle?: string;
  /** Set in red above the panels. */
  alert?: string;
  rows: (Panel | Chart)[][];
}

const MARGIN = { left: 78, top: 34, right: 18, bottom: 54 };
const BAR = { width: 14, withLabels: 112 };
const PLOT = { rowWidth: 1000, height: 460, leastSide: 80 };
const LEAST_WIDTH = 760;
const TICK = 5;

function tickLabel(value: number): string {
  const size = Math.abs(value);
  const short = Number(value.toPrecision(9));
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

const shareOf = ({ from, to }: Omit<PanelAxis, 'label'>, value: number): number =>
  from === to ? 0.5 : (value - from) / (to - from);

function drawSideTicks(page: Page, axis: Omit<PanelAxis, 'label'>, box: Box, x: number, outward: 1 | -1): void {
  for (const value of ticks(axis.from, axis.to, Math.max(2, box.height / 60))) {
    const y = box.top + box.height * shareOf(axis, value);
    page.line(x, y, x + TICK * outward, y);
    page.text(tickLabel(value), x + 8 * outward, y + 4, { align: outward < 0 ? 'right' : 'left' });
  }
}

function drawPanel(page: Page, panel: Panel | Chart, box: Box): void {
  const { left, top, width, height } = box;
  const bottom = top + height;
  const xOf = (value: number): number => left + width * shareOf(panel.x, value);
  const yOf = (value: number): number => top + height * shareOf(panel.y, value);
  if (panel.scale) page.image(colourRaster(panel, panel.scale), box);
  if (panel.overlay) page.within(box, () => panel.overlay?.(page, (x, y) => [xOf(x), yOf(y)]));
  page.text(panel.title, left, top - 9, { bold: true });
  page.text(panel.x.label, left + width / 2, bottom + 40, { align: 'center' });
  page.text(panel.y.label, left - 58, top + height / 2, { align: 'center', upright: true });
  for (const value of ticks(panel.x.from, panel.x.to, Math.max(2, width / 95))) {
    page.line(xOf(value), bottom, xOf(value), bottom + TICK);
    page.text(tickLabel(value), xOf(value), bottom + 20, { align: 'center' });
  }
  drawSideTicks(page, panel.y, box, left, -1);
  for (const { x, y } of panel.marks ?? []) page.dot(xOf(x), yOf(y));
}

function drawColourBar(page: Page, scale: ColourScale, box: Box): void {
  const { min, max } = scale;
  const values = Float64Array.from({ length: 128 }, (_, row) => max - ((max - min) * row) / 127);
  page.image(colourRaster({ width: 1, height: values.length, values }, scale), box);
  drawSideTicks(page, { from: max, to: min }, box, box.left + box.width, 1);
  page.text(scale.label, box.left + BAR.withLabels - 22, box.top + box.height / 2, { align: 'center', upright: true });
}

function sizesOf(row: (Panel | Chart)[]): { width: number; height: number }[] {
  const span = ({ from, to }: PanelAxis): number => Math.abs(to - from) || 1;
  const equal = row.filter((panel) => panel.scale && panel.aspect !== 'free');
  const share = PLOT.rowWidth / row.length;
  const pixelsPerUnit = Math.min(
    (share * equal.length) / equal.reduce((sum, { x }) => sum + span(x), 0),
    ...equal.map(({ y }) => PLOT.height / span(y)),
  );
  const side = (axis: PanelAxis): number => Math.round(Math.max(PLOT.leastSide, pixelsPerUnit * span(axis)));
  return row.map((panel) => {
    if (!panel.scale) return { width: Math.round(share), height: panel.height ?? PLOT.height };
    if (panel.aspect === 'free') return { width: Math.round(Math.min(share, 720)), height: PLOT.height };
    return { width: side(panel.x), height: side(panel.y) };
  });
}

interface Placed {
  panel: Panel | Chart;
  box: Box;
  bar?: Box;
}

function layOut(rows: Figure['rows'], firstTop: number): { placed: Placed[]; width: number; height: number } {
  const placed: Placed[] = [];
  let [top, width] = [firstTop, LEAST_WIDTH];
  for (const row of rows) {
    const sizes = sizesOf(row);
    let left = 0;
    for (const [index, panel] of row.entries()) {
      const box = { left: left + MARGIN.left, top: top + MARGIN.top, ...sizes[index] };
      left = box.left + box.width + MARGIN.right;
      const bar =
        !panel.scale || row[index + 1]?.scale === panel.scale ? undefined : { ...box, left, width: BAR.width };
      if (bar) left += BAR.withLabels;
      placed.push({ panel, box, bar });
    }
    width = Math.max(width, left);
    top += MARGIN.top + Math.max(...sizes.map(({ height }) => height)) + MARGIN.bottom;
  }
  return { placed, width, height: top };
}

export function figurePng({ title, subtitle, alert, rows }: Figure): Promise<Uint8Array> {
  const alertTop = subtitle ? 66 : 44;
  const { placed, width, height } = layOut(rows, alert ? alertTop + 24 : alertTop);
  const page = new Page(width, height);
  page.text(title, 24, 34, { size: 19, bold: true });
  if (subtitle) page.text(subtitle, 24, 57, { colour: '#555' });
  if (alert) page.text(alert, 24, alertTop + 15, { size: 15, bold: true, colour: '#c00000' });
  for (const { panel, box, bar } of placed) {
    drawPanel(page, panel, box);
    if (bar && panel.scale) drawColourBar(page, panel.scale, bar);
  }
  return page.png();
}
