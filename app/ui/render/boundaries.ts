import {
  type Axis,
  type Boundaries,
  type BoundaryKind,
  FACES,
  type Face,
  perAxis,
} from '../../../engine/grid/geometry.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { drawText, type Frame, type Ink, type Pen, strokeLine, toPixel, withinFrame } from './frame.ts';

export interface Surround {
  boundaries: Boundaries;
  /** How far each face's absorbing layer reaches, in metres. */
  layers?: Record<Face, number>;
}

export const BOUNDARY_STYLES: Record<BoundaryKind, { name: string; short: string; colour: string }> = {
  pml: { name: 'Absorbing (PML)', short: 'PML', colour: '#8492a6' },
  sponge: { name: 'Sponge layer', short: 'Sponge', colour: '#c9973f' },
  sommerfeld: { name: 'Sommerfeld', short: 'Sommerfeld', colour: '#20c997' },
  free: { name: 'Free surface', short: 'Free surface', colour: '#339af0' },
  rigid: { name: 'Rigid wall', short: 'Rigid', colour: '#f06595' },
};

export const hasLayer = (kind: BoundaryKind): boolean => kind === 'pml' || kind === 'sponge';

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

/** Layers as labelled bands of their true thickness, and other boundaries as coloured edges. */
export function drawSurround(
  pen: Pen,
  frame: Frame,
  { across, down }: { across: Axis; down: Axis },
  box: Box,
  surround: Surround,
  ink: Ink,
): void {
  const outer = outerBox(box, surround);
  for (const axis of [across, down]) {
    for (const end of [0, 1]) {
      const kind = surround.boundaries[FACES[axis][end]];
      const { short, colour } = BOUNDARY_STYLES[kind];
      const band: Box = { ...outer, [axis]: [box[axis][end], outer[axis][end]] };
      const [from, to] = [0, 1].map((corner) => toPixel(frame, band[across][corner], band[down][corner]));
      const upright = axis === across;
      const thickness = Math.abs(upright ? to[0] - from[0] : to[1] - from[1]);
      const length = Math.abs(upright ? to[1] - from[1] : to[0] - from[0]);
      const draw = (): void => {
        Object.assign(pen, { fillStyle: `${colour}55`, strokeStyle: colour, lineWidth: 4 });
        if (hasLayer(kind)) pen.fillRect(...from, to[0] - from[0], to[1] - from[1]);
        else strokeLine(pen, from, to);
        Object.assign(pen, { font: '10px Inter, sans-serif', fillStyle: ink.text });
        const middle = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2] as const;
        if (thickness >= 10 && length > 60) drawText(pen, short, middle, 'center', upright ? -Math.PI / 2 : 0);
      };
      withinFrame(pen, frame, draw, 2);
    }
  }
}
