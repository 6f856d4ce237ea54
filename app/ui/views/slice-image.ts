import { useMemo } from 'react';
import { type Axis, perAxis } from '../../../engine/axes.ts';
import type { Interval, Lattice, Point } from '../../../engine/grid/geometry.ts';
import { resample } from '../../server/sampling/interpolate.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { boxOf, inside, lengthOf, middleOf, PLANES, snap } from '../common/geometry.ts';
import { contourCover, contourInterval, drawContours } from '../render/contours.ts';
import type { Pixel, Size } from '../render/frame.ts';
import { componentOf, paint } from '../render/paint.ts';
import type { Display } from '../render/scales.ts';
import { airOn, clearAir } from '../render/terrain.ts';
import { type Answer, useLatest } from '../state/connection.ts';
import { PLANE_NODES } from '../state/layers.ts';
import { useView } from '../state/view.ts';

const MOST_PIXELS = 700_000;

/** A flat piece of the model and the field, at the resolution of the screen. */
export interface Raster extends Size {
  box: Box;
  model?: Float32Array;
  /** The size of the model's cells, in pixels. */
  cell: Pixel;
  field?: Float32Array;
  air?: Uint8Array;
  /** The field has more nodes here than were read. */
  thinned: boolean;
}

export interface SliceImage {
  raster: Raster;
  at(phase: number): HTMLCanvasElement;
}

async function loadRaster({ model, field, terrain }: Display, normal: Axis, box: Box, size: Size): Promise<Raster> {
  const shrink = Math.min(1, Math.sqrt(MOST_PIXELS / (size.width * size.height)));
  const [width, height] = [size.width, size.height].map((side) => Math.max(1, Math.round(side * shrink)));
  const shape = perAxis((axis) => (axis === normal ? 1 : axis === PLANES[normal].across ? width : height));
  const spacing = perAxis((axis) => lengthOf(box[axis]) / shape[axis]);
  const pixels: Lattice = { shape, spacing, origin: perAxis((axis) => box[axis][0] + spacing[axis] / 2) };
  const [cells, nodes] = await Promise.all([model, field].map((part) => part?.layer.sample(box, PLANE_NODES)));
  const cellAlong = (axis: Axis): number => (cells?.lattice.spacing[axis] ?? 0) / spacing[axis];
  return {
    box,
    cell: [cellAlong(PLANES[normal].across), cellAlong(PLANES[normal].down)],
    width,
    height,
    model: cells && resample(cells, pixels, field ? 'linear' : 'nearest'),
    field: nodes && resample(nodes, pixels, nodes.thinned ? 'nearest' : 'band-limited'),
    air: terrain && airOn(pixels, terrain),
    thinned: nodes?.thinned ?? false,
  };
}

function imageOf(raster: Raster, model: Display['model'], field: Display['field']): SliceImage {
  const canvas = Object.assign(document.createElement('canvas'), { width: raster.width, height: raster.height });
  const image = new ImageData(raster.width, raster.height);
  const cover =
    field?.contours &&
    model &&
    raster.model &&
    contourCover(raster.model, raster.width, raster.cell, contourInterval(model.scale.range));
  let painted: number | undefined;
  const at = (phase: number): HTMLCanvasElement => {
    if (painted === phase || (painted !== undefined && !field)) return canvas;
    painted = phase;
    if (field && raster.field) {
      paint(componentOf(raster.field, field.component, phase), field.scale, image.data);
      if (cover) drawContours(cover, field.scale.map, field.contours, image.data);
    } else if (!field && model && raster.model) {
      paint(raster.model, model.scale, image.data);
    }
    if (raster.air) clearAir(raster.air, image.data);
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    return canvas;
  };
  return { raster, at };
}

/** The picture of a flat box. While the next one loads, the last one stays, and knows its own place. */
export function useSliceImage(display: Display, normal: Axis, box: Box, size: Size): Answer<SliceImage> {
  const { model, field, terrain } = display;
  const key = JSON.stringify([
    model?.layer.key,
    field?.layer.key,
    terrain?.shallowest,
    terrain?.deepest,
    box,
    size.width,
    size.height,
  ]);
  const { data: raster, error, busy } = useLatest(key, () => loadRaster(display, normal, box, size));
  const data = useMemo(() => raster && imageOf(raster, model, field), [raster, model, field]);
  return { data, error, busy };
}

/** A slice through a shallow source would hide all that lies below it. */
const defaultDepth = (range: Interval, focus?: Point): number =>
  Math.max(focus?.z ?? range[0], snap(middleOf(range), range, 20));

/** Where the three slices cross. */
export function useCrossing({ domain, focus }: Display): Point {
  const slices = useView((view) => view.slices);
  const box = boxOf(domain);
  const { x, y, z } = inside(
    perAxis(
      (axis) => slices[axis] ?? (axis === 'z' ? defaultDepth(box.z, focus) : (focus?.[axis] ?? middleOf(box[axis]))),
    ),
    box,
  );
  return useMemo(() => ({ x, y, z }), [x, y, z]);
}
