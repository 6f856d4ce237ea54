import type { ReactNode } from 'react';
import type { Axis } from '../../../engine/axes.ts';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import { fillAir, type Terrain } from '../../../engine/grid/terrain.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { Cut } from '../../server/sampling/planes.ts';
import type { Samples } from '../../server/sampling/samples.ts';
import { AXIS_LABELS, PLANES } from '../common/geometry.ts';
import { type ColourScale, finiteRange, quantile } from '../render/paint.ts';
import { modelScale, QUANTITIES } from '../render/scales.ts';
import { CutControls } from '../views/CutControls.tsx';
import type { CellAxis, ImagePlotProps } from '../views/ImagePlot.tsx';
import { setInversion, useInversion } from './state.ts';

export type Picture = Omit<ImagePlotProps, 'size' | 'label'>;

/** The peaks beside the sources cover few samples, and would wash out the rest. */
const CLIP = 0.995;

/** As each is drawn. */
export const PARAMETERS: Record<ParameterName, { name: string; unit: string }> = {
  ...QUANTITIES,
  q: { name: 'Attenuation', unit: '1000/Q' },
};

export const labelOf = (parameter: ParameterName): string =>
  `${PARAMETERS[parameter].name} (${PARAMETERS[parameter].unit})`;

export const parameterScale = (parameter: ParameterName, range: ColourScale['range']): ColourScale => ({
  ...modelScale(parameter, range),
  label: labelOf(parameter),
});

export function signedScale(values: Float32Array, label: string): ColourScale {
  const sizes = values.map(Math.abs);
  const clip = quantile(sizes, CLIP) || finiteRange(sizes)[1] || 1;
  return { map: 'Blue-red', range: [-clip, clip], label };
}

/** The air over a terrain is left clear. */
export function pictureOf({ lattice, values }: Samples, scale: ColourScale, terrain?: Terrain): Picture {
  const { shape, origin, spacing } = lattice;
  const { across, down } = PLANES[shape.y === 1 ? 'y' : shape.x === 1 ? 'x' : 'z'];
  const cells = (axis: Axis): CellAxis => ({
    label: AXIS_LABELS[axis],
    count: shape[axis],
    first: origin[axis],
    step: spacing[axis],
  });
  const axes = { across: cells(across), down: { ...cells(down), upward: down === 'y' } };
  if (!terrain) return { values, scale, ...axes };
  const ground = values.slice();
  fillAir(terrain, lattice, ground, Number.NaN);
  return { values: ground, scale: { ...scale, hasGaps: true }, ...axes };
}

/** Sections with more than this depth for their width stand side by side. */
const TALL = 0.7;

export function SectionArea(props: { lattice?: Lattice; picture?: Picture; children: ReactNode }): ReactNode {
  const { lattice, picture, children } = props;
  const cut = useInversion((view) => view.cut);
  const move = (to: Cut): void => setInversion({ cut: to, ...(to.normal !== cut.normal && { column: undefined }) });
  const lengthOf = ({ count, step }: CellAxis): number => count * step;
  return (
    <>
      <CutControls lattice={lattice} cut={cut} onChange={move} />
      <div className="figure-area" data-tall={picture && lengthOf(picture.down) > TALL * lengthOf(picture.across)}>
        {children}
      </div>
    </>
  );
}
