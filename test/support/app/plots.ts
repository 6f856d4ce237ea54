import type { Page } from 'playwright-core';
import { colourTable, LEVELS } from '../../../app/ui/render/colour-maps.ts';
import { settle } from './app.ts';

export const plot = (page: Page, name: string) => page.getByRole('img', { name, exact: true });

/** Where values of its two axes lie in a plot, in pixels from its corner. */
async function pixelsAt(page: Page, name: string, places: number[][]) {
  const { left, top, width, height, across, down } = JSON.parse(
    (await plot(page, name).getAttribute('data-frame')) ?? '',
  );
  const share = (value: number, [low, high]: number[]) => (value - low) / (high - low);
  return places.map(([u, v]) => ({
    x: left + width * share(u, across.range),
    y: top + height * (down.upward ? 1 - share(v, down.range) : share(v, down.range)),
  }));
}

/** The drawn red, green and blue at places given in the units of a plot's axes. */
export async function coloursAt(page: Page, name: string, places: number[][]): Promise<number[][]> {
  await settle(page);
  return plot(page, name).evaluate(
    (canvas: HTMLCanvasElement, pixels) =>
      pixels.map(({ x, y }) =>
        [...canvas.getContext('2d').getImageData(Math.floor(x), Math.floor(y), 1, 1).data].slice(0, 3),
      ),
    await pixelsAt(page, name, places),
  );
}

export async function pointAt(page: Page, name: string, place: number[]) {
  const [{ x, y }] = await pixelsAt(page, name, [place]);
  const box = await plot(page, name).boundingBox();
  await page.mouse.move(box.x + x, box.y + y, { steps: 2 });
}

export async function drag(page: Page, name: string, from: number[], to: number[]) {
  await pointAt(page, name, from);
  await page.mouse.down();
  await pointAt(page, name, to);
  await page.mouse.up();
  await settle(page);
}

const numberIn = (text: string) => Number.parseFloat(text.replaceAll('−', '-'));

export async function readout(page: Page, name: string) {
  await settle(page);
  return numberIn(await page.getByRole('status', { name, exact: true }).innerText());
}

/** The range that a colour bar states. */
export async function colourRange(page: Page, label: string) {
  const text = await page.getByRole('img', { name: `Colour bar: ${label}` }).getAttribute('aria-label');
  return text.split(' from ').at(-1).split(' to ').map(numberIn);
}

/** Reads a colour back off its map, as a user does with the colour bar. */
export function valueOfColour(colour: number[], map: Parameters<typeof colourTable>[0], [low, high]: number[]) {
  const table = colourTable(map);
  const distances = Array.from({ length: LEVELS }, (_, level) =>
    Math.hypot(...colour.map((part, k) => part - table[4 * level + k])),
  );
  return low + ((high - low) * (distances.indexOf(Math.min(...distances)) + 0.5)) / LEVELS;
}

/** The share of a canvas that holds colour, as opposed to paper, ink and grey. */
export const colouredShare = (page: Page, name: string) =>
  plot(page, name).evaluate((canvas: HTMLCanvasElement) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    let coloured = 0;
    for (let at = 0; at < data.length; at += 4)
      coloured += Number(data[at + 3] > 128 && Math.abs(data[at] - data[at + 2]) > 30);
    return coloured / (data.length / 4);
  });

/** What a line chart's legend says with the pointer a share of the way along it. */
export async function chartReading(page: Page, name: string, share: number) {
  await settle(page);
  const area = plot(page, name).locator('.u-over');
  const { width } = await area.boundingBox();
  await area.hover({ position: { x: Math.min(width - 1, share * width), y: 10 } });
  await settle(page);
  const [labels, values] = await Promise.all(
    ['.u-label', '.u-value'].map((part) => plot(page, name).locator(part).allInnerTexts()),
  );
  return Object.fromEntries(labels.map((label, index) => [label, numberIn(values[index])]));
}

export const frameOf = async (page: Page, name: string) => {
  await settle(page);
  return JSON.parse(await plot(page, name).getAttribute('data-frame'));
};

/** Has every canvas keep the upright labels that were last written on it, with their places. Call it before a page loads. */
export const recordLabels = (page: Page) =>
  page.addInitScript(() => {
    const pen = CanvasRenderingContext2D.prototype;
    const { fillText, reset, clearRect } = pen;
    for (const [name, wipe] of Object.entries({ reset, clearRect })) {
      pen[name] = function (...args) {
        this.canvas.labels = [];
        wipe.apply(this, args);
      };
    }
    pen.fillText = function (text, x, y) {
      const [turn, { width }] = [this.getTransform(), this.measureText(text)];
      const at = turn.transformPoint({ x, y });
      const middle = at.x + { left: width / 2, center: 0, right: -width / 2 }[this.textAlign];
      if (text && Math.abs(turn.b) < 1e-9) this.canvas.labels?.push({ text, x: middle, y: at.y, width });
      fillText.call(this, text, x, y);
    };
  });

export async function labelsOf(page: Page, name: string) {
  await settle(page);
  return plot(page, name).evaluate((canvas) => canvas.labels);
}

/** The pairs of labels, on any canvas, that touch. */
export async function collidingLabels(page: Page) {
  await settle(page);
  const canvases = await page.locator('canvas').evaluateAll((all) => all.map(({ labels = [] }) => labels));
  const touch = (a, b) => Math.abs(a.x - b.x) < (a.width + b.width) / 2 + 1 && Math.abs(a.y - b.y) < 10;
  return canvases.flatMap((labels) =>
    labels.flatMap((a, k) => labels.slice(0, k).flatMap((b) => (touch(a, b) ? `${a.text} and ${b.text}` : []))),
  );
}
