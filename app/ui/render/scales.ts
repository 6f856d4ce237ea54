import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import type { Terrain } from '../../../engine/grid/terrain.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { Box, Samples } from '../../server/sampling/samples.ts';
import type { Surround } from './boundaries.ts';
import type { ColourMap } from './colour-maps.ts';
import type { Placement } from './coordinates.ts';
import type { Marker } from './markers.ts';
import { type ColourScale, type Component, componentOf, finiteRange, quantile } from './paint.ts';

export const COMPONENT_NAMES: Record<Component, string> = {
  real: 'Real part',
  imaginary: 'Imaginary part',
  amplitude: 'Amplitude',
  decibels: 'Amplitude (dB)',
  phase: 'Phase (°)',
};

export const QUANTITIES: Record<Quantity, { name: string; unit: string }> = {
  vp: { name: 'Velocity', unit: 'm/s' },
  density: { name: 'Density', unit: 'kg/m³' },
  q: { name: 'Q', unit: '' },
  epsilon: { name: 'Epsilon', unit: '' },
  delta: { name: 'Delta', unit: '' },
};

const DEFAULT_MAPS: Record<Component, ColourMap> = {
  real: 'Blue-red',
  imaginary: 'Blue-red',
  amplitude: 'Inferno',
  decibels: 'Magma',
  phase: 'Cyclic',
};

const DECIBELS = { aboveClip: 10, belowClip: 40 };

/** The amplitude at which colours saturate. A percentile ignores the peak at the source, which covers few nodes. */
export function clipOf(complex: ArrayLike<number>, percentile: number): number {
  const amplitudes = componentOf(complex, 'amplitude');
  return quantile(amplitudes, percentile / 100) || finiteRange(amplitudes)[1];
}

/** The top of a scale in decibels, for a clip, and the reverse. */
export const topDecibels = (clip: number): number => 20 * Math.log10(clip) + DECIBELS.aboveClip;
export const clipAtDecibels = (top: number): number => 10 ** ((top - DECIBELS.aboveClip) / 20);

/** For values in decibels that are all to be seen, but for the odd extreme. */
export function decibelScale(decibels: ArrayLike<number>): ColourScale {
  const range = [Math.floor(quantile(decibels, 0.01)), Math.ceil(quantile(decibels, 0.995))] as const;
  return { ...fieldScale('decibels', 1), range };
}

export function fieldScale(component: Component, clip: number, map = DEFAULT_MAPS[component]): ColourScale {
  const level = clip > 0 ? Math.round(20 * Math.log10(clip)) : 0;
  const ranges: Record<Component, ColourScale['range']> = {
    real: [-clip, clip],
    imaginary: [-clip, clip],
    amplitude: [0, clip],
    decibels: [level - DECIBELS.belowClip, level + DECIBELS.aboveClip],
    phase: [-180, 180],
  };
  return { map, range: ranges[component], label: COMPONENT_NAMES[component] };
}

export function modelScale(quantity: Quantity, range: ColourScale['range'], map: ColourMap = 'Viridis'): ColourScale {
  const { name, unit } = QUANTITIES[quantity];
  return { map, range, label: unit ? `${name} (${unit})` : name };
}

/** Values in space that views read piece by piece, so that none has to hold them all. */
export interface Layer {
  /** Changes when the values do. */
  key: string;
  sample(box: Box, budget: number): Promise<Samples>;
}

/** Everything that the 3D scene and the sections show. */
export interface Display {
  domain: Domain;
  placement?: Placement;
  /** Nothing is shown above it. */
  terrain?: Terrain;
  /** Real values in cells. They are shown in colour, or as contours where there is a field. */
  model?: { layer: Layer; scale: ColourScale; overview?: Samples };
  /** Complex values on nodes. `contours` is how strongly the model's are drawn; a `snapshot` has no imaginary part. */
  field?: {
    layer: Layer;
    scale: ColourScale;
    component: Component;
    clip: number;
    contours: number;
    snapshot?: boolean;
  };
  markers: Marker[];
  surround?: Surround;
  /** Where the slices cross until the user moves them; the middle by default. */
  focus?: Point;
  /** Sources and receivers can be placed and dragged, which edits the open job. */
  editable?: boolean;
}
