import { type Axis, perAxis } from '../../../engine/axes.ts';
import type { Interval } from '../../../engine/grid/geometry.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { AXIS_LABELS, lengthOf, middleOf, PLANES, panned } from '../common/geometry.ts';
import { type Frame, fitFrame, type Size } from '../render/frame.ts';

interface Viewport {
  frame: Frame;
  /** What the frame shows. */
  seen: Box;
  /** The zoom that all sections share, centred on what this one shows. Panning and zooming start from it. */
  linked: Box;
}

/** At true scale, a section that is zoomed in grows into the room that its shape left empty. */
export function viewportOf(size: Size, normal: Axis, whole: Box, zoom: Box | undefined, trueScale: boolean): Viewport {
  const { across, down } = PLANES[normal];
  const frameOf = (box: Box, toScale: boolean): Frame =>
    fitFrame(
      size,
      { label: AXIS_LABELS[across], range: box[across] },
      { label: AXIS_LABELS[down], range: box[down], upward: down === 'y' },
      toScale ? lengthOf(box[across]) / lengthOf(box[down]) : undefined,
    );
  const centred = (axis: Axis, on: Interval, length: number): Interval =>
    panned([middleOf(on) - length / 2, middleOf(on) + length / 2], whole[axis], 0);
  const shared = perAxis((axis) => (zoom ? panned(zoom[axis], whole[axis], 0) : whole[axis]));
  const room = frameOf(shared, false);
  if (!trueScale) return { frame: room, seen: shared, linked: shared };
  const metresPerPixel = Math.max(lengthOf(shared[across]) / room.width, lengthOf(shared[down]) / room.height);
  const seen = !zoom
    ? whole
    : {
        ...shared,
        [across]: centred(across, shared[across], metresPerPixel * room.width),
        [down]: centred(down, shared[down], metresPerPixel * room.height),
      };
  return {
    frame: frameOf(seen, true),
    seen,
    linked: perAxis((axis) => centred(axis, seen[axis], lengthOf(shared[axis]))),
  };
}
