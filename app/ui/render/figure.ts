import { drawText, INKS, type Ink, type Pen, type Size } from './frame.ts';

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
