import { Slider } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Lattice } from '../../../engine/grid/geometry.ts';
import type { Cut } from '../../server/sampling/planes.ts';
import { extent } from '../../server/sampling/samples.ts';
import { formatMetres } from '../common/format.ts';
import { Choice } from '../controls/fields.tsx';

/** Chooses the plane through a 3D model. */
export function CutControls(props: { lattice?: Lattice; cut: Cut; onChange(cut: Cut): void }): ReactNode {
  const { lattice, onChange } = props;
  const { normal, at } = props.cut;
  if (!lattice || lattice.shape.y === 1) return null;
  const [min, max] = extent(lattice)[normal];
  const step = lattice.spacing[normal];
  const value = at ?? min + step * Math.round((max - min) / 2 / step);
  return (
    <div className="cut-bar">
      <Choice
        name="Plane"
        options={{ y: 'y =', x: 'x =', z: 'Depth =' }}
        value={normal}
        onChange={(axis) => onChange({ normal: axis })}
      />
      <span className="unit">{formatMetres(value)}</span>
      <Slider
        {...{ thumbLabel: 'Position of the plane', min, max, step, value }}
        onChange={(to) => onChange({ normal, at: to })}
      />
    </div>
  );
}
