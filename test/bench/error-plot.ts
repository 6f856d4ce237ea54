import { schemeCategory10 } from 'd3-scale-chromatic';
import { Page } from '../../app/pictures/page.ts';

export interface Series {
  name: string;
  points: { label: string; seconds: number; error: number }[];
}

const BOX = { left: 80, top: 56, width: 600, height: 360 };
const ROUND = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];

/** Round values that enclose the data, and where a value lies between the outermost on a logarithmic scale. */
function logAxis(values: number[]) {
  const from = ROUND.findLast((tick) => tick <= Math.min(...values)) ?? ROUND[0];
  const to = ROUND.find((tick) => tick > 1.3 * Math.max(...values)) ?? Math.max(...ROUND);
  const share = (value: number) => Math.log(value / from) / Math.log(to / from);
  return { ticks: ROUND.filter((tick) => tick >= from && tick <= to), share };
}

export function errorAgainstTime(title: string, series: Series[]) {
  const page = new Page(720, 480);
  const points = series.flatMap((one) => one.points);
  const [across, up] = [logAxis(points.map((p) => p.seconds)), logAxis(points.map((p) => 100 * p.error))];
  const [right, bottom] = [BOX.left + BOX.width, BOX.top + BOX.height];
  const xOf = (seconds: number) => BOX.left + BOX.width * across.share(seconds);
  const yOf = (percent: number) => bottom - BOX.height * up.share(percent);
  page.text(title, BOX.left, 32, { size: 17, bold: true });
  page.text('Seconds on two threads', BOX.left + BOX.width / 2, bottom + 44, { align: 'center' });
  page.text('Error at the receivers', 24, BOX.top + BOX.height / 2, { align: 'center', upright: true });
  for (const tick of across.ticks) {
    page.curve(
      [BOX.top, bottom].map((y) => [xOf(tick), y]),
      '#e4e4e4',
      1,
    );
    page.text(String(tick), xOf(tick), bottom + 20, { align: 'center' });
  }
  for (const tick of up.ticks) {
    page.curve(
      [BOX.left, right].map((x) => [x, yOf(tick)]),
      '#e4e4e4',
      1,
    );
    page.text(`${tick}%`, BOX.left - 8, yOf(tick) + 4, { align: 'right' });
  }
  for (const [i, { name, points }] of series.entries()) {
    const colour = schemeCategory10[i];
    const places = points.map(({ seconds, error }) => [xOf(seconds), yOf(100 * error)]);
    page.curve(places, colour, 2);
    for (const [n, [x, y]] of places.entries()) {
      page.dot(x, y);
      page.text(points[n].label, x + 8, y - 7, { colour });
    }
    page.text(name, right - 8, BOX.top + 20 * (i + 1), { colour, bold: true, align: 'right' });
  }
  return page.png();
}
