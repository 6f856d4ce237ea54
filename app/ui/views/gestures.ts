import { AXES, type Axis, perAxis } from '../../../engine/axes.ts';
import type { Domain, Interval, Point } from '../../../engine/grid/geometry.ts';
import { depthAt } from '../../../engine/grid/terrain.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { PointsEntry, PositionSpec } from '../../jobs/schema/points.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { lengthOf, middleOf, PLANES, panned } from '../common/geometry.ts';
import { type Frame, fitFrame, type Pixel, type Size } from '../render/frame.ts';
import type { Marker } from '../render/markers.ts';
import type { Display } from '../render/scales.ts';
import { edit, useDocument } from '../state/document.ts';
import { moved, positionIn } from '../state/points.ts';
import { setView, type useAxes, useView } from '../state/view.ts';
import type { Drag } from './Canvas.tsx';

/** The point of the model under a pixel, on the plane that a gesture started in. */
export type Locate = (pixel: Pixel) => Point;

const LINE_RECEIVERS = 21;
const DRAG_PIXELS = 3;
let gestures = 0;

/** Edits one entry through a whole gesture, as one step of undo. */
function entryEditor(role: Role, entry: number): (value: PointsEntry) => void {
  const topic = `gesture ${gestures++}`;
  setView({ selected: { role, entry } });
  return (value) => edit((job) => job[role].splice(entry, 1, value), topic);
}

export function dragMarker({ role, entry = 0, end }: Marker, domain: Domain, start: Pixel, locate: Locate): Drag {
  const original = useDocument.getState().job[role][entry];
  const put = entryEditor(role, entry);
  const from = locate(start);
  let started = false;
  return {
    move(pixel): void {
      started ||= Math.hypot(pixel[0] - start[0], pixel[1] - start[1]) >= DRAG_PIXELS;
      if (!started) return;
      const to = locate(pixel);
      const by = perAxis((axis) => to[axis] - from[axis]);
      put(moved(original, by, domain, end));
    },
  };
}

/** What a press does with a tool other than Move. */
export function pressWithTool({ domain, terrain, editable }: Display, start: Pixel, locate: Locate): Drag | undefined {
  const { tool } = useView.getState();
  const from = locate(start);
  const whenApart = (use: (to: Point) => void): Drag => ({
    move(pixel): void {
      const to = locate(pixel);
      if (AXES.some((axis) => to[axis] !== from[axis])) use(to);
    },
  });
  if (tool === 'profile') return whenApart((to) => setView({ profile: { from, to } }));
  if (tool === 'move' || !editable) return undefined;
  const role = tool === 'line' ? 'receivers' : tool;
  const put = entryEditor(role, useDocument.getState().job[role].length);
  // Under a terrain points follow the ground, and one that is put in the air falls to just below it.
  const place = (point: Point): PositionSpec => {
    const { z, ...across } = positionIn(domain, point);
    if (!terrain) return { ...across, z };
    const depth = Math.max(lengthOf(domain.z) / 100, z - depthAt(terrain, point.x, point.y));
    return { ...across, belowSurface: Number(depth.toPrecision(2)) };
  };
  if (tool === 'line')
    return whenApart((to) => put({ line: { from: place(from), to: place(to), count: LINE_RECEIVERS } }));
  put(place(from));
  return { move: (pixel) => put(place(locate(pixel))) };
}

interface Viewport {
  frame: Frame;
  /** What the frame shows. */
  seen: Box;
  /** The zoom that all sections share, centred on what this one shows. Panning and zooming start from it. */
  linked: Box;
}

/** A section that is zoomed in grows into the room that its shape left empty. */
export function viewportOf(
  size: Size,
  normal: Axis,
  at: number,
  whole: Box,
  zoom: Box | undefined,
  { labelling, exaggeration }: ReturnType<typeof useAxes>,
): Viewport {
  const { across, down } = PLANES[normal];
  const stretch = down === 'z' ? exaggeration : 1;
  const frameOf = (box: Box, toScale: boolean): Frame => {
    const corner = perAxis((axis) => (axis === normal ? at : box[axis][0]));
    return fitFrame(
      size,
      { ...labelling(across, corner), range: box[across] },
      { ...labelling(down, corner), range: box[down], upward: down === 'y' },
      toScale ? lengthOf(box[across]) / (stretch * lengthOf(box[down])) : undefined,
    );
  };
  const centred = (axis: Axis, on: Interval, length: number): Interval =>
    panned([middleOf(on) - length / 2, middleOf(on) + length / 2], whole[axis], 0);
  const shared = perAxis((axis) => (zoom ? panned(zoom[axis], whole[axis], 0) : whole[axis]));
  const room = frameOf(shared, false);
  const metresPerPixel = Math.max(
    lengthOf(shared[across]) / room.width,
    (stretch * lengthOf(shared[down])) / room.height,
  );
  const seen = !zoom
    ? whole
    : {
        ...shared,
        [across]: centred(across, shared[across], metresPerPixel * room.width),
        [down]: centred(down, shared[down], (metresPerPixel * room.height) / stretch),
      };
  return {
    frame: frameOf(seen, true),
    seen,
    linked: perAxis((axis) => centred(axis, seen[axis], lengthOf(shared[axis]))),
  };
}
