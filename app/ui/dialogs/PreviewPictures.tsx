import { type ReactNode, useMemo } from 'react';
import { type Axis, perAxis } from '../../../engine/axes.ts';
import { byAxis, type FileLayout } from '../../../models/common/layout.ts';
import type { Quantity } from '../../../models/common/units.ts';
import type { Thumbnail } from '../../../models/volume/thumbnail.ts';
import { AXIS_LABELS, AXIS_NAMES, PLANES } from '../common/geometry.ts';
import { finiteRange } from '../render/paint.ts';
import { modelScale } from '../render/scales.ts';
import { ColourBar } from '../views/ColourBar.tsx';
import { type CellAxis, ImagePlot } from '../views/ImagePlot.tsx';
import { ViewCard } from '../views/ViewCard.tsx';

function middlePlane({ shape, values }: Thumbnail, normal: Axis): Float32Array {
  const { across, down } = PLANES[normal];
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  const first = (shape[normal] >> 1) * strides[normal];
  return Float32Array.from(
    { length: shape[across] * shape[down] },
    (_, at) => values[first + (at % shape[across]) * strides[across] + Math.floor(at / shape[across]) * strides[down]],
  );
}

/** The file as it would be read, in which a wrong layout shows as stripes or noise. */
export function PreviewPictures(props: { layout: FileLayout; thumbnail: Thumbnail; quantity: Quantity }): ReactNode {
  const { layout, thumbnail, quantity } = props;
  const scale = useMemo(() => modelScale(quantity, finiteRange(thumbnail.values)), [quantity, thumbnail]);
  const planes = useMemo(() => perAxis((normal) => middlePlane(thumbnail, normal)), [thumbnail]);
  function axisOf(axis: Axis): CellAxis {
    const spacing = byAxis(layout.spacing)[axis];
    const count = thumbnail.shape[axis];
    const samplesPerCell = ((layout.shape?.[axis] ?? 1) - 1) / (count - 1) || 1;
    return spacing
      ? { label: AXIS_LABELS[axis], count, first: byAxis(layout.origin)[axis] ?? 0, step: spacing * samplesPerCell }
      : { label: `${AXIS_NAMES[axis]} (samples)`, count, first: 0, step: samplesPerCell };
  }
  const normals = thumbnail.shape.y > 1 ? (['y', 'x'] as const) : (['y'] as const);
  return (
    <div className="view-row">
      <div className="view-grid" style={{ gridAutoFlow: 'column' }}>
        {normals.map((normal) => {
          const { across, down } = PLANES[normal];
          return (
            <ViewCard key={normal} title={normals.length > 1 ? `Middle section along ${across}` : 'Preview'}>
              {(size) => (
                <ImagePlot
                  label={`Preview ${across}-${down}`}
                  size={size}
                  values={planes[normal]}
                  across={axisOf(across)}
                  down={axisOf(down)}
                  scale={scale}
                />
              )}
            </ViewCard>
          );
        })}
      </div>
      <ColourBar scale={scale} />
    </div>
  );
}
