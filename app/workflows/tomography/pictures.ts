import { join } from 'node:path';
import { countOf, roundTo } from '../../../engine/format.ts';
import { rangeOf } from '../../../engine/tomography/picks.ts';
import { writeAtomically } from '../../../models/io/atomic.ts';
import { type Chart, type Figure, figurePng, type Overlay, type Panel } from '../../pictures/figure.ts';
import type { ColourScale } from '../../pictures/raster.ts';
import { slicesThrough } from '../../pictures/slices.ts';
import { type FitChart, fitCharts } from './fit-charts.ts';
import { titleOf } from './fwi-job.ts';
import { FILES, type Tomography } from './record.ts';
import { centreOfRays, coveredRange, veilsOf } from './sections.ts';

const RESIDUALS_HEIGHT = 200;

function heading(tomography: Tomography): Omit<Figure, 'rows'> {
  const { picks, rmsSeconds, chiSquared, fitted } = tomography.record;
  return {
    title: titleOf(tomography),
    subtitle: `${countOf(picks, 'pick')}, fitted to an RMS of ${roundTo(1000 * rmsSeconds)} ms. Chi-squared is ${roundTo(chiSquared)}.`,
    alert: fitted ? undefined : 'The picks are not fitted to their errors.',
  };
}

function modelFigure(tomography: Tomography): Figure {
  const { record, model, coverage } = tomography;
  const { shape } = record.lattice;
  const centre = centreOfRays(tomography);
  const overlayAlong =
    (axis: 'x' | 'y', fades: boolean): Overlay =>
    (page, place) => {
      const { air, unseen } = veilsOf(tomography, axis, centre);
      const placed = (corners: number[][]): number[][] => corners.map(([x, z]) => place(x, z));
      page.area(placed(air), 'white');
      if (fades) page.area(placed(unseen), '#ffffffa8');
    };
  const row = (name: string, valueAt: (node: number) => number, scale: ColourScale, fades: boolean): Panel[] =>
    slicesThrough(record.lattice, [centre], name, (x, y, z) => valueAt((z * shape.y + y) * shape.x + x)).map(
      (slice, cut) => ({
        ...slice,
        scale,
        overlay: cut < 2 ? overlayAlong(cut ? 'y' : 'x', fades) : undefined,
        marks:
          record.dimensions === 2 && record.sources.length <= 100
            ? record.sources.map(({ x, z }) => ({ x, y: z }))
            : [],
      }),
    );
  const [min, max] = coveredRange(tomography);
  const most = Math.log10(Math.max(2, rangeOf(coverage)[1]));
  const name = record.dimensions === 2 ? 'Velocity, faded below the deepest rays' : 'Velocity';
  return {
    ...heading(tomography),
    rows: [
      row(name, (node) => model[node], { map: 'sequential', min, max, label: 'vp (m/s)' }, true),
      row(
        'Ray coverage',
        (node) => Math.log10(coverage[node]),
        { map: 'sequential', min: 0, max: most, label: 'log10 of rays in a cell' },
        false,
      ),
    ],
  };
}

function chartOf({ title, x, y, traces }: FitChart): Chart {
  return {
    title,
    x: { label: x.label, from: x.range[0], to: x.range[1] },
    y: { label: y.label, from: y.range[1], to: y.range[0] },
    overlay(page, place): void {
      for (const { colour, radius, points } of traces) {
        const pixels = points.map((point) => place(...point));
        if (radius) for (const pixel of pixels) page.spot(pixel, radius, colour);
        else page.curve(pixels, colour, 1.2);
      }
    },
  };
}

function fitFigure(tomography: Tomography): Figure {
  const [times, residuals] = fitCharts(tomography).map(chartOf);
  return { ...heading(tomography), rows: [[times], [{ ...residuals, height: RESIDUALS_HEIGHT }]] };
}

export async function writePictures(dir: string, tomography: Tomography): Promise<void> {
  await writeAtomically(join(dir, FILES.modelPicture), await figurePng(modelFigure(tomography)));
  await writeAtomically(join(dir, FILES.fitPicture), await figurePng(fitFigure(tomography)));
}
