import { join } from 'node:path';
import { extent, maxIndex, ticks } from 'd3-array';
import { perAxis } from '../../../engine/axes.ts';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import type { ModelValues } from '../../../engine/inversion/smoothing.ts';
import { difference } from '../../../engine/inversion/vectors.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { type Figure, figurePng, type Panel } from '../../pictures/figure.ts';
import { Page } from '../../pictures/page.ts';
import { type ColourScale, signedScale } from '../../pictures/raster.ts';
import { type Slice, slicesThrough } from '../../pictures/slices.ts';
import type { Inversion } from './open-inversion.ts';
import { FILES, type InversionRecord, type InversionStep } from './record.ts';
import { indexOfSample } from './samples.ts';

/** A volume is cut where the inversion has changed it most. */
async function modelFigure(inversion: Inversion): Promise<Figure> {
  const { lattice, steps, job, error } = inversion.record;
  const { shape, spacing, origin } = lattice;
  const [model, change, truth] = [
    await inversion.model(),
    await inversion.update(undefined, 0),
    await inversion.trueModel(),
  ];
  const peak = indexOfSample(shape, maxIndex(change.values, Math.abs));
  const centre = perAxis((axis) => origin[axis] + peak[axis] * spacing[axis]);
  const cut = (name: string, { values }: ModelValues): Slice[] =>
    slicesThrough(lattice, [centre], name, (x, y, z) => values[(z * shape.y + y) * shape.x + x]);
  const velocities = [
    cut('Start', await inversion.model(0)),
    cut('Result', model),
    ...(truth ? [cut('True', truth)] : []),
  ];
  const changes = cut('Change', change);
  const [min = 0, max = 0] = extent((truth ?? model).values);
  const row = (slices: Slice[], scale: ColourScale): Panel[] => slices.map((slice) => ({ ...slice, scale, marks: [] }));
  const [first, last] = [steps[0], steps[steps.length - 1]].map(({ modelError = 0 }) => roundTo(modelError));
  const made = countOf(steps.filter(({ iteration }) => iteration > 0).length, 'iteration');
  return {
    title: job.name ?? 'Inversion',
    subtitle: truth ? `${made}. RMS error ${first} m/s at the start, and ${last} m/s now.` : made,
    alert: error && 'Stopped early: a solve missed its tolerance.',
    rows: [
      ...velocities.map((slices) => row(slices, { map: 'sequential', min, max, label: 'vp (m/s)' })),
      row(changes, signedScale(changes, 'change of vp (m/s)', 0.999)),
    ],
  };
}

async function dataFigure(inversion: Inversion): Promise<Figure> {
  const { frequencies, observed, predicted } = await inversion.dataFit();
  const [, height, width] = observed.shape;
  const highest = 2 * height * width * (frequencies.length - 1);
  const parts = {
    Observed: observed.data,
    Predicted: predicted.data,
    Residual: difference(predicted.data, observed.data),
  };
  const slices = Object.entries(parts).map(([title, data]) => ({
    title,
    width,
    height,
    values: new Float64Array(width * height).map((_, i) => data[highest + 2 * i]),
    x: { label: 'receiver', from: -0.5, to: width - 0.5 },
    y: { label: 'source', from: -0.5, to: height - 0.5 },
    aspect: 'free' as const,
  }));
  const scale = signedScale(slices.slice(0, 1), 'real part of the pressure', 0.9);
  const title = `Data fit at ${formatHertz(frequencies[frequencies.length - 1])}`;
  return { title, rows: [slices.map((slice) => ({ ...slice, scale }))] };
}

const CHART = { left: 80, top: 56, width: 820, height: 300 };

/** One curve for each group, on a logarithmic axis. */
function misfitPng({ steps, groups }: InversionRecord): Promise<Uint8Array> {
  const { left, top, width, height } = CHART;
  const page = new Page(left + width + 50, top + height + 60);
  const level = ({ relativeMisfit }: InversionStep): number => Math.log10(Math.max(relativeMisfit, 1e-16));
  const [least = 0, most = 0] = extent(steps, level);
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
  for (const [index, step] of steps.entries()) {
    const [x, y] = [xOf(index), yOf(level(step))];
    if (step.iteration > 0) page.line(xOf(index - 1), yOf(level(steps[index - 1])), x, y);
    else page.text(formatHertz(Math.max(...groups[step.group].frequencies)), x - 2, y - 12);
  }
  for (const [index, step] of steps.entries()) page.dot(xOf(index), yOf(level(step)));
  return page.png();
}

export async function writePictures(inversion: Inversion): Promise<void> {
  const { dir, record } = inversion;
  await writeAtomically(join(dir, FILES.modelPicture), await figurePng(await modelFigure(inversion)));
  await writeAtomically(join(dir, FILES.dataPicture), await figurePng(await dataFigure(inversion)));
  await writeAtomically(join(dir, FILES.misfitPicture), await misfitPng(record));
}
