import { join } from 'node:path';
import { extent, maxIndex, ticks } from 'd3-array';
import { perAxis } from '../../../engine/axes.ts';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import type { Terrain } from '../../../engine/grid/terrain.ts';
import { phaseHistogram } from '../../../engine/inversion/fit-checks.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import { difference } from '../../../engine/inversion/vectors.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { type Figure, figurePng, type Panel } from '../../pictures/figure.ts';
import { Page } from '../../pictures/page.ts';
import { type ColourScale, signedScale } from '../../pictures/raster.ts';
import { type Slice, slicesThrough } from '../../pictures/slices.ts';
import { asDrawn } from './attenuation.ts';
import { alongTheLine, type FitPanel, fitPanel } from './fit-panel.ts';
import { type Inversion, storedProperties } from './open-inversion.ts';
import type { InversionRecord } from './record.ts';
import { FILES, named, withUnit } from './record.ts';
import { indexOfSample } from './samples.ts';

const LABELS: Record<ParameterName, string> = { vp: 'vp (m/s)', density: 'density (kg/m3)', q: '1000 / Q' };

async function errorsOf(inversion: Inversion, parameter: ParameterName): Promise<string> {
  const { startError, error } = await inversion.compare(undefined, { parameter });
  const [first, last] = [startError, error].map((one) =>
    withUnit(roundTo(parameter === 'q' ? 1000 * one : one), parameter),
  );
  return `RMS error ${first} at the start, and ${last} now.`;
}

/** A volume is cut where the inversion has changed it most. */
async function modelFigure(inversion: Inversion, parameter: ParameterName, terrain?: Terrain): Promise<Figure> {
  const { lattice, steps, job, error, verdict } = inversion.record;
  const { shape, spacing, origin } = lattice;
  const [start, model] = [await inversion.model(0, parameter), await inversion.model(undefined, parameter)].map((one) =>
    asDrawn(one, parameter),
  );
  const known = await inversion.trueModel(parameter);
  const truth = known && asDrawn(known, parameter);
  const change = { lattice, values: difference(model.values, start.values) };
  const peak = indexOfSample(shape, maxIndex(change.values, Math.abs));
  const centre = perAxis((axis) => origin[axis] + peak[axis] * spacing[axis]);
  const cut = (name: string, { values }: ModelValues): Slice[] =>
    slicesThrough(lattice, [centre], name, (x, y, z) => values[(z * shape.y + y) * shape.x + x], terrain);
  const models = [cut('Start', start), cut('Result', model), ...(truth ? [cut('True', truth)] : [])];
  const changes = cut('Change', change);
  const [min = 0, max = 0] = extent((truth ?? model).values);
  const row = (slices: Slice[], scale: ColourScale): Panel[] => slices.map((slice) => ({ ...slice, scale, marks: [] }));
  const made = countOf(steps.filter(({ iteration }) => iteration > 0).length, 'iteration');
  const distrust = verdict?.grade === 'poor' ? 'Poor fit: do not trust this model.' : undefined;
  return {
    title: job.name ?? 'Inversion',
    subtitle: truth ? `${made}. ${await errorsOf(inversion, parameter)}` : made,
    alert: error ? 'Stopped early: a solve missed its tolerance.' : distrust,
    rows: [
      ...models.map((slices) => row(slices, { map: 'sequential', min, max, label: LABELS[parameter] })),
      row(changes, signedScale(changes, `change of ${LABELS[parameter]}`, 0.999)),
    ],
  };
}

const BALANCED: ColourScale = { map: 'signed', min: -2, max: 2, label: 'real part, balanced by offset' };

async function dataFigure(inversion: Inversion): Promise<Figure> {
  const panel = alongTheLine(inversion, await fitPanel(inversion));
  const { observed, predicted, shots: height, channels: width } = panel;
  const parts = { Observed: observed, Predicted: predicted, Residual: difference(predicted, observed) };
  const panels = Object.entries(parts).map(
    ([title, data]): Panel => ({
      title,
      width,
      height,
      values: new Float64Array(width * height).map((_, i) => data[2 * i]),
      x: { label: 'receivers, in order along the line', from: -0.5, to: width - 0.5 },
      y: { label: 'sources, in order along the line', from: -0.5, to: height - 0.5 },
      aspect: 'free',
      scale: BALANCED,
    }),
  );
  return { title: `Data fit at ${formatHertz(panel.frequency)}`, rows: [panels] };
}

const DENSITY: ColourScale = { map: 'sequential', min: 0, max: 1, label: 'traces, over the most at that offset' };

/** The start at the lowest frequency, and the latest step at its highest. */
export async function writePhasePicture(inversion: Inversion): Promise<void> {
  const { steps, groups } = inversion.record;
  const panelOf = (name: string, panel: FitPanel): Panel => {
    const { first, last, ...raster } = phaseHistogram(panel);
    return {
      ...raster,
      title: `${name}, at ${formatHertz(panel.frequency)}`,
      x: { label: 'offset (m)', from: first, to: last },
      y: { label: 'phase residual (degrees)', from: 180, to: -180 },
      aspect: 'free',
      scale: DENSITY,
    };
  };
  const panels = [panelOf('Start', await fitPanel(inversion, 0, groups[0].frequencies[0]))];
  if (steps.length > 1) panels.push(panelOf('Result', await fitPanel(inversion)));
  const subtitle = 'Positive where the model is too slow. A band that runs through 180 degrees has skipped a cycle.';
  const figure = { title: 'Phase residual against offset', subtitle, rows: [panels] };
  await writeAtomically(join(inversion.dir, FILES.phasePicture), await figurePng(figure));
}

const CHART = { left: 80, top: 56, width: 820, height: 300 };
const HELD_OUT_COLOUR = '#1c7ed6';

/** One curve for each group, on a logarithmic axis. */
function misfitPng({ steps, groups }: InversionRecord): Promise<Uint8Array> {
  const { left, top, width, height } = CHART;
  const page = new Page(left + width + 50, top + height + 60);
  const level = ({ relativeMisfit }: { relativeMisfit: number }): number => Math.log10(Math.max(relativeMisfit, 1e-16));
  const [least = 0, most = 0] = extent([...steps, ...steps.flatMap(({ heldOut }) => heldOut ?? [])], level);
  const [low, high] = [Math.min(-1, Math.floor(least)), Math.max(0, most)];
  const xOf = (index: number): number => left + (width * (index + 0.5)) / steps.length;
  const yOf = (power: number): number => top + 24 + ((height - 24) * (high - power)) / (high - low);
  page.text("Misfit, relative to each group's first", 24, 34, { size: 19, bold: true });
  page.line(left, top, left, top + height);
  page.line(left, top + height, left + width, top + height);
  for (let power = low; power <= high; power++) {
    page.line(left - 5, yOf(power), left, yOf(power));
    page.text(power < -3 ? `1e${power}` : String(roundTo(10 ** power)), left - 9, yOf(power) + 4, { align: 'right' });
  }
  for (const index of ticks(0, steps.length - 1, Math.min(10, steps.length - 1))) {
    page.line(xOf(index), top + height, xOf(index), top + height + 5);
    page.text(String(index), xOf(index), top + height + 20, { align: 'center' });
  }
  page.text('step', left + width / 2, top + height + 42, { align: 'center' });
  if (steps[0].heldOut)
    page.text('held-out traces', left + width, 34, { align: 'right', colour: HELD_OUT_COLOUR, bold: true });
  for (const group of groups.keys()) {
    const held = steps.flatMap((step) =>
      step.group === group && step.heldOut ? [[xOf(step.index), yOf(level(step.heldOut))]] : [],
    );
    page.curve(held, HELD_OUT_COLOUR, 2);
  }
  for (const [index, step] of steps.entries()) {
    const [x, y] = [xOf(index), yOf(level(step))];
    if (step.iteration > 0) page.line(xOf(index - 1), yOf(level(steps[index - 1])), x, y);
    else page.text(formatHertz(Math.max(...groups[step.group].frequencies)), x - 2, y - 12);
  }
  for (const [index, step] of steps.entries()) page.dot(xOf(index), yOf(level(step)));
  return page.png();
}

export async function writePictures(inversion: Inversion, terrain?: Terrain): Promise<void> {
  const { dir, record } = inversion;
  for (const parameter of storedProperties(record)) {
    const figure = await modelFigure(inversion, parameter, terrain);
    await writeAtomically(join(dir, `${named('model', parameter)}.png`), await figurePng(figure));
  }
  await writePhasePicture(inversion);
  await writeAtomically(join(dir, FILES.dataPicture), await figurePng(await dataFigure(inversion)));
  await writeAtomically(join(dir, FILES.misfitPicture), await misfitPng(record));
}
