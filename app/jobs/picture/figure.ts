import { ticks } from 'd3-array';
import { type ColourScale, type Raster, rasterAddress } from './raster.ts';
import { renderPng } from './render.ts';

/** `from` lies at the left or the top edge of the raster, and `to` at the opposite one. */
export interface PanelAxis {
  label: string;
  from: number;
  to: number;
}

export interface Panel extends Raster {
  title: string;
  x: PanelAxis;
  y: PanelAxis;
  /** Neighbours with the very same object share one colour bar. */
  scale: ColourScale;
  /** `equal`, the default, keeps the axes to one scale as far as the page allows. */
  aspect?: 'equal' | 'free';
  marks?: { x: number; y: number }[];
}

export interface Figure {
  title: string;
  subtitle?: string;
  /** Set in red above the panels. */
  alert?: string;
  rows: Panel[][];
}

interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

const MARGIN = { left: 78, top: 34, right: 18, bottom: 54 };
const BAR = { width: 14, room: 112 };
const PLOT = { rowWidth: 1000, height: 400, leastSide: 150 };
const LEAST_WIDTH = 760;
const INK = '#222';

const escapeXml = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

const text = (content: string, x: number, y: number, style = ''): string =>
  `<text x="${x}" y="${y}" ${style}>${escapeXml(content)}</text>`;

const upright = (content: string, x: number, y: number): string =>
  text(content, x, y, `text-anchor="middle" transform="rotate(-90 ${x} ${y})"`);

function tickLabel(value: number): string {
  const size = Math.abs(value);
  const short = Number(value.toPrecision(9));
  return size !== 0 && (size < 1e-3 || size >= 1e7) ? short.toExponential() : String(short);
}

function image({ left, top, width, height }: Box, address: string): string {
  const place = `x="${left}" y="${top}" width="${width}" height="${height}"`;
  return `<image ${place} preserveAspectRatio="none" href="${address}"/><rect ${place} fill="none" stroke="${INK}"/>`;
}

const shareOf = ({ from, to }: Omit<PanelAxis, 'label'>, value: number): number =>
  from === to ? 0.5 : (value - from) / (to - from);

function sideTicks(axis: Omit<PanelAxis, 'label'>, box: Box, x: number, outward: 1 | -1): string[] {
  return ticks(axis.from, axis.to, Math.max(2, box.height / 60)).map((value) => {
    const y = box.top + box.height * shareOf(axis, value);
    const label = text(tickLabel(value), x + 8 * outward, y + 4, outward < 0 ? 'text-anchor="end"' : '');
    return `<path d="M${x} ${y}h${5 * outward}" stroke="${INK}"/>${label}`;
  });
}

function drawPanel(panel: Panel, box: Box): string[] {
  const { left, top, width, height } = box;
  const xOf = (value: number): number => left + width * shareOf(panel.x, value);
  const bottomTicks = ticks(panel.x.from, panel.x.to, Math.max(2, width / 95)).map(
    (value) =>
      `<path d="M${xOf(value)} ${top + height}v5" stroke="${INK}"/>${text(tickLabel(value), xOf(value), top + height + 20, 'text-anchor="middle"')}`,
  );
  const marks = (panel.marks ?? []).map(
    ({ x, y }) =>
      `<circle cx="${xOf(x)}" cy="${top + height * shareOf(panel.y, y)}" r="4" fill="#ffd400" stroke="black"/>`,
  );
  return [
    image(box, rasterAddress(panel, panel.scale)),
    text(panel.title, left, top - 9, 'font-weight="600"'),
    text(panel.x.label, left + width / 2, top + height + 40, 'text-anchor="middle"'),
    upright(panel.y.label, left - 58, top + height / 2),
    ...bottomTicks,
    ...sideTicks(panel.y, box, left, -1),
    ...marks,
  ];
}

function drawColourBar(scale: ColourScale, box: Box): string[] {
  const { min, max } = scale;
  const values = Float64Array.from({ length: 128 }, (_, row) => max - ((max - min) * row) / 127);
  return [
    image(box, rasterAddress({ width: 1, height: values.length, values }, scale)),
    ...sideTicks({ from: max, to: min }, box, box.left + box.width, 1),
    upright(scale.label, box.left + BAR.room - 22, box.top + box.height / 2),
  ];
}

function sizesOf(row: Panel[]): { width: number; height: number }[] {
  const span = ({ from, to }: PanelAxis): number => Math.abs(to - from) || 1;
  const equal = row.filter(({ aspect }) => aspect !== 'free');
  const share = PLOT.rowWidth / row.length;
  const pixelsPerUnit = Math.min(
    (share * equal.length) / equal.reduce((sum, { x }) => sum + span(x), 0),
    ...equal.map(({ y }) => PLOT.height / span(y)),
  );
  const side = (axis: PanelAxis): number => Math.round(Math.max(PLOT.leastSide, pixelsPerUnit * span(axis)));
  return row.map(({ aspect, x, y }) =>
    aspect === 'free'
      ? { width: Math.round(Math.min(share, 720)), height: PLOT.height }
      : { width: side(x), height: side(y) },
  );
}

export function figureSvg({ title, subtitle, alert, rows }: Figure): string {
  const parts = [text(title.slice(0, 90), 24, 34, 'font-size="19" font-weight="600"')];
  let [top, width] = [44, LEAST_WIDTH];
  if (subtitle) parts.push(text(subtitle, 24, top + 13, 'fill="#555"'));
  if (subtitle) top += 22;
  if (alert) parts.push(text(alert, 24, top + 15, 'fill="#c00000" font-size="15" font-weight="600"'));
  if (alert) top += 24;
  for (const row of rows) {
    const sizes = sizesOf(row);
    let left = 0;
    for (const [index, panel] of row.entries()) {
      const box = { left: left + MARGIN.left, top: top + MARGIN.top, ...sizes[index] };
      parts.push(...drawPanel(panel, box));
      left = box.left + box.width + MARGIN.right;
      if (row[index + 1]?.scale === panel.scale) continue;
      parts.push(...drawColourBar(panel.scale, { ...box, left, width: BAR.width }));
      left += BAR.room;
    }
    width = Math.max(width, left);
    top += MARGIN.top + Math.max(...sizes.map(({ height }) => height)) + MARGIN.bottom;
  }
  return (
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${top}" font-family="Inter" font-size="13" fill="${INK}">` +
    `<rect width="100%" height="100%" fill="white"/>${parts.join('')}</svg>`
  );
}

export const figurePng = (figure: Figure): Promise<Uint8Array> => renderPng(figureSvg(figure));
