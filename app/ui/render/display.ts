import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import type { Box, Samples } from '../../server/sampling/samples.ts';
import type { Surround } from './boundaries.ts';
import type { Marker } from './markers.ts';
import type { ColourScale, Component } from './paint.ts';

/** Values in space that views read piece by piece, so that none has to hold them all. */
export interface Layer {
  /** Changes when the values do. */
  key: string;
  sample(box: Box, budget: number): Promise<Samples>;
}

/** Everything that the 3D scene and the sections show. */
export interface Display {
  domain: Domain;
  /** Real values in cells. They are shown in colour, or as shading where there is a field. */
  model?: { layer: Layer; scale: ColourScale; overview?: Samples };
  /** Complex values on nodes. */
  field?: { layer: Layer; scale: ColourScale; component: Component; clip: number; shade: number };
  markers: Marker[];
  surround?: Surround;
  /** Where the slices cross until the user moves them; the middle by default. */
  focus?: Point;
  /** Sources and receivers can be placed and dragged, which edits the open job. */
  editable?: boolean;
}
