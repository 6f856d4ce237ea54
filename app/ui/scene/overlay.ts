import { AXES, type Axis, perAxis } from '../../../engine/axes.ts';
import { hasLayer } from '../../../engine/grid/axis.ts';
import { FACES, type Point } from '../../../engine/grid/geometry.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { AXIS_COLOURS, flatBox, middleOf } from '../common/geometry.ts';
import { BOUNDARY_STYLES, outerBox, type Surround } from '../render/boundaries.ts';
import type { Labelling } from '../render/coordinates.ts';
import { drawText, FONT, type Ink, type Pen, type Pixel, strokeLine, ticksOf } from '../render/frame.ts';
import { quadOf } from './parts.ts';
import { cornersOf, type World } from './world.ts';

/** The four edges of a box that run along an axis. */
const edgesAlong = (box: Box, axis: Axis): [Point, Point][] =>
  cornersOf(box)
    .filter((corner) => corner[axis] === box[axis][0])
    .map((corner) => [corner, { ...corner, [axis]: box[axis][1] }]);

/** The edge that carries an axis: the lowest on screen, or for depth the leftmost. */
function labelledEdge(world: World, box: Box, axis: Axis): [Point, Point] {
  const rank = ([from, to]: Point[]): number => {
    const [a, b] = [world.project(from), world.project(to)];
    return axis === 'z' ? -a[0] - b[0] : a[1] + b[1];
  };
  return edgesAlong(box, axis).reduce((best, edge) => (rank(edge) > rank(best) ? edge : best));
}

/** Where a slice can be taken hold of: on an edge of the box that no label uses. */
export function handleTrack(world: World, box: Box, axis: Axis): [Point, Point] {
  const rank = ([from, to]: Point[]): number => {
    const [a, b] = [world.project(from), world.project(to)];
    return axis === 'z' ? a[0] + b[0] : -a[1] - b[1];
  };
  return edgesAlong(box, axis).reduce((best, edge) => (rank(edge) > rank(best) ? edge : best));
}

export const handleOf = (world: World, box: Box, axis: Axis, crossing: Point): Pixel =>
  world.project({ ...handleTrack(world, box, axis)[0], [axis]: crossing[axis] });

function trace(pen: Pen, world: World, corners: Point[]): void {
  pen.beginPath();
  for (const corner of corners) pen.lineTo(...world.project(corner));
  pen.closePath();
}

function drawEdges(pen: Pen, world: World, box: Box): void {
  for (const [from, to] of AXES.flatMap((axis) => edgesAlong(box, axis))) {
    strokeLine(pen, world.project(from), world.project(to));
  }
}

/** Drawn before the slices, which hide it: the edges of the domain, its layers, and its reflecting faces. */
export function drawBackdrop(pen: Pen, world: World, box: Box, surround: Surround | undefined, ink: Ink): void {
  pen.save();
  pen.strokeStyle = ink.line;
  drawEdges(pen, world, box);
  if (surround) {
    pen.setLineDash([3, 4]);
    drawEdges(pen, world, outerBox(box, surround));
    for (const axis of AXES) {
      for (const [end, face] of FACES[axis].entries()) {
        if (hasLayer(surround.boundaries[face])) continue;
        pen.fillStyle = `${BOUNDARY_STYLES[surround.boundaries[face]].colour}38`;
        trace(pen, world, quadOf(flatBox(box, axis, box[axis][end]), axis));
        pen.fill();
      }
    }
  }
  pen.restore();
}

/** Writes a tick's label unless it would touch an earlier one, as happens where two axes meet. */
function labelWriter(pen: Pen): (text: string, at: Pixel) => void {
  const written: { at: Pixel; half: number }[] = [];
  return (text, at) => {
    const half = pen.measureText(text).width / 2 + 2;
    const touches = (other: (typeof written)[number]): boolean =>
      Math.abs(other.at[0] - at[0]) < other.half + half && Math.abs(other.at[1] - at[1]) < 13;
    if (written.some(touches)) return;
    written.push({ at, half });
    drawText(pen, text, at);
  };
}

export function drawScales(pen: Pen, world: World, box: Box, labelling: Labelling, ink: Ink): void {
  const write = labelWriter(pen);
  const centre = world.project(perAxis((axis) => middleOf(box[axis])));
  Object.assign(pen, { font: FONT, strokeStyle: ink.faint, lineWidth: 1 });
  for (const axis of AXES) {
    const edge = labelledEdge(world, box, axis);
    const [from, to] = edge.map((point) => world.project(point));
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    // An axis that is seen end on has no room for labels.
    if (length < 16 || world.isEndOn(axis)) continue;
    const middle: Pixel = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    const normal = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
    const side = Math.sign(normal[0] * (middle[0] - centre[0]) + normal[1] * (middle[1] - centre[1])) || 1;
    const out = ([x, y]: Pixel, by: number, wider = 0): Pixel => [
      x + side * normal[0] * (by + wider),
      y + side * normal[1] * by,
    ];
    pen.fillStyle = ink.faint;
    const scale = { ...labelling(axis, edge[0]), range: box[axis] };
    const ticks = ticksOf(scale, length, axis === 'z' ? 36 : 54, axis === 'z' ? undefined : pen);
    const half = Math.max(0, ...ticks.map(({ text }) => pen.measureText(text).width)) / 2;
    for (const { at, text } of ticks) {
      const foot = world.project({ ...edge[0], [axis]: at });
      strokeLine(pen, foot, out(foot, 4));
      write(text, out(foot, 12, half - 3));
    }
    pen.fillStyle = ink.text;
    const angle = axis === 'z' ? -Math.PI / 2 : Math.atan((to[1] - from[1]) / (to[0] - from[0]));
    const clearance = 24 + 2 * half * Math.abs(normal[0]) + 6 * Math.abs(normal[1]) - 6 * normal[0] ** 2;
    const [x, y] = out(middle, clearance);
    const reach = 8 + (pen.measureText(scale.label).width / 2) * Math.abs(Math.sin(angle));
    drawText(pen, scale.label, [Math.max(8, x), Math.min(world.size.height - reach, y)], 'center', angle);
  }
}

export function drawHandle(pen: Pen, world: World, box: Box, axis: Axis, crossing: Point): void {
  Object.assign(pen, { fillStyle: AXIS_COLOURS[axis], strokeStyle: '#ffffff', lineWidth: 1.5 });
  pen.beginPath();
  pen.arc(...handleOf(world, box, axis, crossing), 5.5, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}
