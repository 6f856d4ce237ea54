import { AXES, type Axis, perAxis } from '../../../engine/axes.ts';
import { hasLayer } from '../../../engine/grid/axis.ts';
import { FACES, type Point } from '../../../engine/grid/geometry.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { formatNumber } from '../common/format.ts';
import { AXIS_COLOURS, AXIS_LABELS, flatBox, middleOf } from '../common/geometry.ts';
import { BOUNDARY_STYLES, outerBox, type Surround } from '../render/boundaries.ts';
import { drawText, FONT, type Ink, type Pen, type Pixel, strokeLine, tickValues } from '../render/frame.ts';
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

export function drawScales(pen: Pen, world: World, box: Box, ink: Ink): void {
  const centre = world.project(perAxis((axis) => middleOf(box[axis])));
  Object.assign(pen, { font: FONT, strokeStyle: ink.faint, lineWidth: 1 });
  for (const axis of AXES) {
    const edge = labelledEdge(world, box, axis);
    const [from, to] = edge.map((point) => world.project(point));
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (length < 16) continue;
    const middle: Pixel = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    const normal = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
    const side = Math.sign(normal[0] * (middle[0] - centre[0]) + normal[1] * (middle[1] - centre[1])) || 1;
    const out = ([x, y]: Pixel, by: number, wider = 0): Pixel => [
      x + side * normal[0] * (by + wider),
      y + side * normal[1] * by,
    ];
    pen.fillStyle = ink.faint;
    for (const value of tickValues({ label: '', range: box[axis] }, length, axis === 'z' ? 36 : 54)) {
      const at = world.project({ ...edge[0], [axis]: value });
      strokeLine(pen, at, out(at, 4));
      drawText(pen, formatNumber(value), out(at, 12, 10));
    }
    pen.fillStyle = ink.text;
    const angle = axis === 'z' ? -Math.PI / 2 : Math.atan((to[1] - from[1]) / (to[0] - from[0]));
    drawText(pen, AXIS_LABELS[axis], out(middle, 30, 18), 'center', angle);
  }
}

export function drawHandle(pen: Pen, world: World, box: Box, axis: Axis, crossing: Point): void {
  Object.assign(pen, { fillStyle: AXIS_COLOURS[axis], strokeStyle: '#ffffff', lineWidth: 1.5 });
  pen.beginPath();
  pen.arc(...handleOf(world, box, axis, crossing), 5.5, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}
