import { type Axis, perAxis } from '../../../engine/axes.ts';
import { hasLayer } from '../../../engine/grid/axis.ts';
import { type Boundaries, type BoundaryKind, FACES, type Face } from '../../../engine/grid/geometry.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { drawText, type Frame, type Ink, type Pen, type Pixel, strokeLine, toPixel, withinFrame } from './frame.ts';

export interface Surround {
  boundaries: Boundaries;
  /** How far each face's absorbing layer reaches, in metres. */
  layers?: Record<Face, number>;
  /** A terrain takes the place of the top face. */
  hasTerrain?: boolean;
}

export const BOUNDARY_STYLES: Record<BoundaryKind, { name: string; short: string; colour: string }> = {
  pml: { name: 'Absorbing (PML)', short: 'PML', colour: '#8492a6' },
  sponge: { name: 'Sponge layer', short: 'Sponge', colour: '#c9973f' },
  sommerfeld: { name: 'Sommerfeld', short: 'Sommerfeld', colour: '#20c997' },
  free: { name: 'Free surface', short: 'Free surface', colour: '#339af0' },
  rigid: { name: 'Rigid wall', short: 'Rigid', colour: '#f06595' },
};

const TAG_HEIGHT = 13;
const SHORTEST_LABELLED = 60;

/** The domain with its layers. */
export function outerBox(box: Box, surround?: Surround): Box {
  const reach = (face: Face): number =>
    surround && hasLayer(surround.boundaries[face]) ? (surround.layers?.[face] ?? 0) : 0;
  return perAxis((axis) =>
    box[axis][0] === box[axis][1]
      ? box[axis]
      : [box[axis][0] - reach(FACES[axis][0]), box[axis][1] + reach(FACES[axis][1])],
  );
}

/** Names a boundary that has no band to write in, on a tag inside its edge, clear of points that lie along it. */
function drawTag(pen: Pen, text: string, [x, y]: Pixel, upright: boolean, ink: Ink): void {
  const width = pen.measureText(text).width + 8;
  const [across, down] = upright ? [TAG_HEIGHT, width] : [width, TAG_HEIGHT];
  pen.fillStyle = ink.paper;
  pen.fillRect(x - across / 2, y - down / 2, across, down);
  pen.fillStyle = ink.text;
  drawText(pen, text, [x, y], 'center', upright ? -Math.PI / 2 : 0);
}

/** Layers as labelled bands of their true thickness, and other boundaries as labelled, coloured edges. */
export function drawSurround(
  pen: Pen,
  frame: Frame,
  { across, down }: { across: Axis; down: Axis },
  box: Box,
  surround: Surround,
  ink: Ink,
): void {
  const outer = outerBox(box, surround);
  const corners = (part: Box): Pixel[] => [0, 1].map((end) => toPixel(frame, part[across][end], part[down][end]));
  const [first, last] = corners(box);
  function drawFace(axis: Axis, end: number): void {
    if (surround.hasTerrain && FACES[axis][end] === 'top') return;
    const kind = surround.boundaries[FACES[axis][end]];
    const { short, colour } = BOUNDARY_STYLES[kind];
    const [from, to] = corners({ ...outer, [axis]: [box[axis][end], outer[axis][end]] });
    Object.assign(pen, { fillStyle: `${colour}55`, strokeStyle: colour, lineWidth: 4, font: '10px Inter, sans-serif' });
    if (hasLayer(kind)) pen.fillRect(...from, to[0] - from[0], to[1] - from[1]);
    else strokeLine(pen, from, to);

    const upright = axis === across;
    const [normal, along] = upright ? [0, 1] : [1, 0];
    const place = (at: number, share: number): Pixel => {
      const beside = first[along] + share * (last[along] - first[along]);
      return upright ? [at, beside] : [beside, at];
    };
    if (Math.abs(last[along] - first[along]) < SHORTEST_LABELLED) return;
    if (!hasLayer(kind)) {
      const inward = Math.sign(first[normal] + last[normal] - 2 * from[normal]);
      drawTag(pen, short, place(from[normal] + 1.4 * inward * TAG_HEIGHT, 0.75), upright, ink);
    } else if (Math.abs(to[normal] - from[normal]) >= TAG_HEIGHT - 3) {
      pen.fillStyle = ink.text;
      drawText(pen, short, place((from[normal] + to[normal]) / 2, 0.5), 'center', upright ? -Math.PI / 2 : 0);
    }
  }
  for (const axis of [across, down]) {
    for (const end of [0, 1]) withinFrame(pen, frame, () => drawFace(axis, end), 2);
  }
}
