import { Slider } from '@mantine/core';
import { memo, type PointerEvent, type ReactNode } from 'react';
import { AXES, type Axis, perAxis } from '../../../engine/axes.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { type Box, clamp } from '../../server/sampling/samples.ts';
import { formatMetres } from '../common/format.ts';
import {
  AXIS_COLOURS,
  AXIS_NAMES,
  boxOf,
  inside,
  lengthOf,
  PLANES,
  panned,
  roundStep,
  snap,
  zoomed,
} from '../common/geometry.ts';
import { NumberField } from '../controls/fields.tsx';
import { drawSurround, outerBox } from '../render/boundaries.ts';
import {
  type Drawing,
  drawAxes,
  drawImageOver,
  fromPixel,
  inFrame,
  type Pixel,
  type Size,
  strokeLine,
  toPixel,
  withinFrame,
} from '../render/frame.ts';
import { drawMarkers, markerAt } from '../render/markers.ts';
import type { Display } from '../render/scales.ts';
import { drawProfile } from '../render/terrain.ts';
import { moveSlice, setView, useAxes, useCursor, usePhase, useView } from '../state/view.ts';
import { Canvas, type Drag } from '../views/Canvas.tsx';
import { dragMarker, pressWithTool, viewportOf } from '../views/gestures.ts';
import { useCrossing, useSliceImage } from '../views/slice-image.ts';
import { ViewCard, ViewStatus } from '../views/ViewCard.tsx';

interface SectionProps {
  display: Display;
  /** The axis that the section cuts. */
  normal: Axis;
}

const THINNED = 'Overview of some nodes only: short waves may be aliased. Zoom in for all of them.';

function SectionCanvas({ display, normal, size }: SectionProps & { size: Size }): ReactNode {
  const { across, down } = PLANES[normal];
  const crossing = useCrossing(display);
  const zoom = useView((view) => view.zoom);
  const axes = useAxes(display);
  const profile = useView((view) => view.profile);
  const box = boxOf(display.domain);
  const whole = outerBox(box, display.surround);
  const { frame, seen, linked } = viewportOf(size, normal, crossing[normal], whole, zoom, axes);
  const visible: Box = perAxis((axis) =>
    axis === normal
      ? [crossing[axis], crossing[axis]]
      : [clamp(seen[axis][0], ...box[axis]), clamp(seen[axis][1], ...box[axis])],
  );
  const image = useSliceImage(display, normal, visible, {
    width: Math.ceil((frame.width * lengthOf(visible[across])) / lengthOf(seen[across])),
    height: Math.ceil((frame.height * lengthOf(visible[down])) / lengthOf(seen[down])),
  });

  const project = (point: Point): Pixel => toPixel(frame, point[across], point[down]);
  const pointAt = (pixel: Pixel): Point => {
    const [u, v] = fromPixel(frame, pixel);
    return { ...crossing, [across]: u, [down]: v };
  };
  const locate = (pixel: Pixel): Point => {
    const point = pointAt(pixel);
    const round = (axis: Axis): number => (axis === normal ? point[axis] : snap(point[axis], seen[axis]));
    return inside(perAxis(round), box);
  };
  const offPlane = (point: Point): boolean => Math.abs(point[normal] - crossing[normal]) > 0.02 * lengthOf(box[normal]);
  const markers = display.markers
    .filter(({ point, role }) => display.editable || role === 'sources' || !offPlane(point))
    .map((marker) => ({ ...marker, pixel: project(marker.point), faint: marker.faint || offPlane(marker.point) }))
    .filter(({ pixel }) => inFrame(frame, pixel, 1));

  const draw: Drawing = (pen, ink) => {
    if (image.data) {
      const { raster, at } = image.data;
      drawImageOver(pen, frame, at(usePhase.getState().phase), raster.box[across], raster.box[down]);
    }
    drawAxes(pen, frame, ink);
    if (display.surround) drawSurround(pen, frame, PLANES[normal], box, display.surround, ink);
    withinFrame(pen, frame, () => {
      if (display.terrain && down === 'z') drawProfile(pen, display.terrain, visible, across, project);
      pen.setLineDash([4, 4]);
      for (const axis of display.domain.y ? [across, down] : []) {
        const end = (side: number): Pixel =>
          project({ ...perAxis((other) => box[other][side]), [axis]: crossing[axis] });
        pen.strokeStyle = AXIS_COLOURS[axis];
        strokeLine(pen, end(0), end(1));
      }
      pen.setLineDash([]);
      if (!profile || offPlane(profile.from) || offPlane(profile.to)) return;
      for (const [strokeStyle, lineWidth] of [['#14161b', 4] as const, ['#ffffff', 2] as const]) {
        Object.assign(pen, { strokeStyle, lineWidth, lineCap: 'round' });
        strokeLine(pen, project(profile.from), project(profile.to));
      }
    });
    drawMarkers(pen, markers);
  };

  function onPress(start: Pixel, event: PointerEvent): Drag | undefined {
    if (!inFrame(frame, start, 8)) return undefined;
    const pan: Drag = {
      move(pixel): void {
        const [from, to] = [pointAt(start), pointAt(pixel)];
        if (zoom) setView({ zoom: perAxis((axis) => panned(linked[axis], whole[axis], from[axis] - to[axis])) });
      },
    };
    if (event.button !== 0 || event.shiftKey) return pan;
    const tooling = pressWithTool(display, start, locate);
    if (tooling) return tooling;
    const marker = markerAt(markers, start);
    if (marker) return dragMarker(marker, display.domain, start, locate);
    setView({ selected: undefined });
    if (!display.domain.y) return pan;
    const move = (pixel: Pixel): void => setView({ slices: locate(pixel) });
    move(start);
    return { move };
  }

  function onHover(pixel: Pixel): string {
    const point = pointAt(pixel);
    const within = inFrame(frame, pixel) && AXES.every((axis) => point[axis] === inside(point, box)[axis]);
    useCursor.setState({ point: within ? point : undefined });
    if (useView.getState().tool === 'move' && markerAt(markers, pixel)) return 'grab';
    return within ? 'crosshair' : 'default';
  }

  function onZoom(pixel: Pixel, factor: number): void {
    const about = inside(pointAt(pixel), seen);
    const next = perAxis((axis) => zoomed(linked[axis], whole[axis], about[axis], factor));
    setView({ zoom: lengthOf(next[across]) < 0.999 * lengthOf(whole[across]) ? next : undefined });
  }

  return (
    <>
      <Canvas
        label={`Section ${across}-${down}`}
        {...{ size, frame, draw, onPress, onHover, onZoom }}
        follow={display.field && usePhase.subscribe}
        onLeave={() => useCursor.setState({ point: undefined })}
        onReset={() => setView({ zoom: undefined })}
      />
      <ViewStatus busy={image.busy} error={image.error} note={image.data?.raster.thinned ? THINNED : undefined} />
    </>
  );
}

/** A section with axes in metres. Its position and zoom are linked to those of every other. */
export const Section = memo(({ display, normal, title }: SectionProps & { title?: string }): ReactNode => {
  const position = useCrossing(display)[normal];
  const range = display.domain.y && display.domain[normal];
  const name = AXIS_NAMES[normal];
  return (
    <ViewCard
      id={range ? normal : undefined}
      title={title ?? (range ? `${name} =` : 'Section')}
      titleInFigure={range && ` ${formatMetres(position)}`}
      colour={range && AXIS_COLOURS[normal]}
      controls={
        range && (
          <>
            <div className="slice-field">
              <NumberField
                name={`${name} of the slice`}
                unit="m"
                value={position}
                onChange={(value) => moveSlice(normal, value)}
              />
            </div>
            <Slider
              thumbSize={12}
              color={AXIS_COLOURS[normal]}
              thumbLabel={`${name} of the slice`}
              min={range[0]}
              max={range[1]}
              step={roundStep(range, 200)}
              value={position}
              onChange={(value) => moveSlice(normal, value)}
            />
          </>
        )
      }
    >
      {(size) => <SectionCanvas display={display} normal={normal} size={size} />}
    </ViewCard>
  );
});
