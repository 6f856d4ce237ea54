import { max, min, range, ticks } from 'd3-array';
import { schemeCategory10, schemeSet2 } from 'd3-scale-chromatic';
import { type Box, Page } from '../../pictures/page.ts';
import type { ComparedMethod } from './compare.ts';

type Curve = Pick<ComparedMethod, 'name' | 'converged' | 'history' | 'residual' | 'setUpSeconds' | 'solveSeconds'> & {
  solver: { tolerance?: number };
};

const PANEL = { left: 84, top: 64, width: 440, height: 360, gap: 100 };
const LEGEND = { top: PANEL.top + PANEL.height + 72, line: 20 };

const COLOURS = [...schemeCategory10, ...schemeSet2];
const colourOf = (index: number): string => COLOURS[index % COLOURS.length];

/** Powers of ten, down to two below the tolerance. A curve begins at 1, and a direct solve that reports nothing goes straight to its end. */
function curveOf(method: Curve, along: 'iteration' | 'seconds'): [number, number][] {
  const { history, residual, solveSeconds, setUpSeconds } = method;
  const steps = history.length > 0 ? history : [{ residual, seconds: solveSeconds }];
  const start = along === 'seconds' ? setUpSeconds : 0;
  const later = steps.map((step, i): [number, number] => [
    along === 'seconds' ? start + step.seconds : i + 1,
    Math.log10(Math.max(step.residual, (method.solver.tolerance ?? 1e-4) / 100)),
  ]);
  return [[0, 0], [start, 0], ...later];
}

function drawPanel(page: Page, box: Box, curves: [number, number][][], label: string): void {
  const points = curves.flat();
  const right = max(points, ([x]) => x) || 1;
  const top = Math.ceil(max(points, ([, y]) => y) ?? 0);
  const bottom = Math.min(top - 1, Math.floor(min(points, ([, y]) => y) ?? 0));
  const xOf = (value: number): number => box.left + (box.width * value) / right;
  const yOf = (power: number): number => box.top + (box.height * (top - power)) / (top - bottom);
  const base = box.top + box.height;
  for (const power of range(top, bottom - 1, -Math.ceil((top - bottom) / 10))) {
    page.curve(
      [box.left, box.left + box.width].map((x) => [x, yOf(power)]),
      '#e4e4e4',
      1,
    );
    page.text(power === 0 ? '1' : `1e${power}`, box.left - 8, yOf(power) + 4, { align: 'right' });
  }
  for (const value of ticks(0, right, Math.min(5, label === 'Iteration' ? right : 5))) {
    page.line(xOf(value), base, xOf(value), base + 5);
    page.text(String(value), xOf(value), base + 20, { align: 'center' });
  }
  page.line(box.left, box.top, box.left, base);
  page.line(box.left, base, box.left + box.width, base);
  page.text(label, box.left + box.width / 2, base + 42, { align: 'center' });
  page.text('Relative residual', box.left - 56, box.top + box.height / 2, { align: 'center', upright: true });
  for (const [i, curve] of curves.entries())
    page.curve(
      curve.map(([x, y]) => [xOf(x), yOf(y)]),
      colourOf(i),
      2,
    );
}

/** Each method's residual against its iterations, and against time. */
export function convergencePng({ title, methods }: { title: string; methods: Curve[] }): Promise<Uint8Array> {
  const page = new Page(PANEL.left + 2 * PANEL.width + PANEL.gap + 36, LEGEND.top + LEGEND.line * methods.length + 8);
  page.text(`Convergence: ${title}`, 24, 34, { size: 19, bold: true });
  const panels = [
    ['iteration', 'Iteration'],
    ['seconds', 'Seconds, with the set-up'],
  ] as const;
  for (const [i, [along, label]] of panels.entries()) {
    const box = { ...PANEL, left: PANEL.left + i * (PANEL.width + PANEL.gap) };
    drawPanel(
      page,
      box,
      methods.map((method) => curveOf(method, along)),
      label,
    );
  }
  for (const [i, { name, converged }] of methods.entries()) {
    const y = LEGEND.top + LEGEND.line * i;
    page.curve(
      [PANEL.left, PANEL.left + 28].map((x) => [x, y - 4]),
      colourOf(i),
      3,
    );
    page.text(converged ? name : `${name} (missed its tolerance)`, PANEL.left + 38, y);
  }
  return page.png();
}
