import { memo, type PointerEvent, type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { AXES, type Axis, perAxis } from '../../../engine/axes.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { boxOf, inside, lengthOf, snap } from '../common/geometry.ts';
import { outerBox } from '../render/boundaries.ts';
import type { Drawing, Pixel, Size } from '../render/frame.ts';
import { drawMarkers, markerAt, type PlacedMarker } from '../render/markers.ts';
import type { Display } from '../render/scales.ts';
import { moveSlice, setView, useAxes, useCursor, usePhase, useView } from '../state/view.ts';
import { Canvas, type Drag } from '../views/Canvas.tsx';
import { dragMarker, type Locate, pressWithTool } from '../views/gestures.ts';
import { useCrossing } from '../views/slice-image.ts';
import { ViewCard, ViewStatus } from '../views/ViewCard.tsx';
import { drawBackdrop, drawHandle, drawScales, handleOf, handleTrack } from './overlay.ts';
import { useIsosurface, useSlice, useTerrain, useVolume } from './parts.ts';
import { SceneMenu, StandardViews } from './SceneMenu.tsx';
import { renderer, vectorOf, World } from './world.ts';

const GRAB_PIXELS = 10;
const NO_WEBGL = 'The 3D view needs WebGL 2, which is not available here. The sections work without it.';

function SceneCanvas({ display, size }: { display: Display; size: Size }): ReactNode {
  const [world] = useState(() => new World());
  const [controls] = useState(() => new OrbitControls(world.camera));
  const canvasRef = useRef<HTMLCanvasElement>(null);
  const crossing = useCrossing(display);
  const { labelling, exaggeration } = useAxes(display);
  const standpoint = useView((view) => view.standpoint);
  const slicesShown = useView((view) => view.slicesShown);
  const side = Math.min(size.width, size.height) > 500 ? 640 : 360;
  const slices = [
    useSlice(world, display, 'x', crossing.x, side),
    useSlice(world, display, 'y', crossing.y, side),
    useSlice(world, display, 'z', crossing.z, side),
  ];
  useIsosurface(world, display);
  useTerrain(world, display);
  const volume = useVolume(world, display, crossing);
  const box = boxOf(display.domain);
  const shownAxes = AXES.filter((axis) => slicesShown[axis]);

  useEffect(() => {
    controls.connect(canvasRef.current as HTMLCanvasElement);
    Object.assign(controls, { minDistance: 0.8, maxDistance: 12 });
    return () => controls.dispose();
  }, [controls]);

  useEffect(() => {
    world.lookAlong(standpoint.along);
    controls.target.set(0, 0, 0);
    controls.update();
  }, [world, controls, standpoint]);

  const follow = useCallback(
    (redraw: () => void) => {
      controls.addEventListener('change', redraw);
      const unfollow = usePhase.subscribe(redraw);
      return () => {
        controls.removeEventListener('change', redraw);
        unfollow();
      };
    },
    [controls],
  );

  const placed = (): PlacedMarker[] =>
    display.markers.map((marker) => ({ ...marker, pixel: world.project(marker.point) }));

  const draw: Drawing = (pen, ink) => {
    const outer = outerBox(box, display.surround);
    world.fit(outer, size, exaggeration);
    drawBackdrop(pen, world, box, display.surround, ink);
    world.draw(pen);
    drawScales(pen, world, outer, labelling, ink);
    drawMarkers(pen, placed());
    for (const axis of shownAxes) drawHandle(pen, world, box, axis, crossing);
  };

  const handleAt = ([x, y]: Pixel): Axis | undefined =>
    shownAxes.find((axis) => {
      const handle = handleOf(world, box, axis, crossing);
      return Math.hypot(handle[0] - x, handle[1] - y) < GRAB_PIXELS;
    });

  function sliceAt(pixel: Pixel): { axis: Axis; point: Point } | undefined {
    const distance = (point: Point): number => vectorOf(point).distanceTo(world.eye);
    return shownAxes
      .flatMap((axis) => {
        const point = world.onPlane(pixel, axis, crossing[axis]);
        return point && AXES.every((other) => point[other] === inside(point, box)[other]) ? [{ axis, point }] : [];
      })
      .sort((a, b) => distance(a.point) - distance(b.point))[0];
  }

  function locateOn(normal: Axis, through: Point): Locate {
    return (pixel) => {
      const point = world.onPlane(pixel, normal, through[normal]) ?? through;
      return perAxis((axis) => (axis === normal ? through[axis] : snap(point[axis], box[axis])));
    };
  }

  function dragHandle(axis: Axis, start: Pixel): Drag {
    const [from, to] = handleTrack(world, box, axis).map((point) => world.project(point));
    const [alongX, alongY] = [to[0] - from[0], to[1] - from[1]];
    return {
      move([x, y]): void {
        const fraction = ((x - start[0]) * alongX + (y - start[1]) * alongY) / (alongX ** 2 + alongY ** 2 || 1);
        moveSlice(axis, snap(crossing[axis] + fraction * lengthOf(box[axis]), box[axis]));
      },
    };
  }

  function onPress(pixel: Pixel, event: PointerEvent): Drag | undefined {
    if (event.button !== 0 || event.shiftKey) return undefined;
    const [handle, slice, marker] = [handleAt(pixel), sliceAt(pixel), markerAt(placed(), pixel)];
    if (handle) return dragHandle(handle, pixel);
    const tooling = slice && pressWithTool(display, pixel, locateOn(slice.axis, slice.point));
    return tooling ?? (marker && dragMarker(marker, display.domain, pixel, locateOn('z', marker.point)));
  }

  function onHover(pixel: Pixel): string {
    const slice = sliceAt(pixel);
    useCursor.setState({ point: slice?.point });
    if (handleAt(pixel) || (display.editable && markerAt(placed(), pixel))) return 'grab';
    return slice && useView.getState().tool !== 'move' ? 'crosshair' : 'default';
  }

  const answers = [...slices, volume];
  return (
    <>
      <Canvas
        label="3D scene"
        {...{ size, draw, follow, canvasRef, onPress, onHover }}
        onLeave={() => useCursor.setState({ point: undefined })}
        onReset={() => setView({ standpoint: {} })}
      />
      <ViewStatus
        busy={answers.some(({ busy }) => busy)}
        error={renderer() ? answers.find(({ error }) => error)?.error : NO_WEBGL}
        note={volume.data?.amplitudeOnly ? 'A volume this large shows amplitude only.' : undefined}
      />
    </>
  );
}

export const Scene = memo(
  ({ display }: { display: Display }): ReactNode => (
    <ViewCard
      id="scene"
      title="3D"
      controls={
        <>
          <StandardViews />
          {!display.field && <SceneMenu display={display} />}
        </>
      }
    >
      {(size) => <SceneCanvas display={display} size={size} />}
    </ViewCard>
  ),
);
