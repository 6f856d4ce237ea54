import { AXES, perAxis } from '../../../engine/axes.ts';
import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import type { Role } from '../../../models/stations/station.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';
import type { Display } from '../render/display.ts';
import type { Pixel } from '../render/frame.ts';
import type { Marker } from '../render/markers.ts';
import { edit, useDocument } from '../state/document.ts';
import { moved, positionIn } from '../state/points.ts';
import { setView, useView } from '../state/view.ts';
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
export function pressWithTool({ domain, editable }: Display, start: Pixel, locate: Locate): Drag | undefined {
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
  const place = positionIn.bind(null, domain);
  if (tool === 'line')
    return whenApart((to) => put({ line: { from: place(from), to: place(to), count: LINE_RECEIVERS } }));
  put(place(from));
  return { move: (pixel) => put(place(locate(pixel))) };
}
