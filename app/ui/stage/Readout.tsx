import type { ReactNode } from 'react';
import { AXES } from '../../../engine/axes.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { depthAt } from '../../../engine/grid/terrain.ts';
import { interpolate } from '../../server/sampling/interpolate.ts';
import { formatMetres, formatNumber } from '../common/format.ts';
import { boxAround } from '../common/geometry.ts';
import { labellingOf } from '../render/coordinates.ts';
import { shownValue } from '../render/frame.ts';
import { COMPONENTS, componentOf } from '../render/paint.ts';
import type { Display } from '../render/scales.ts';
import { useLatest } from '../state/connection.ts';
import { useCursor, usePhase, useView } from '../state/view.ts';

const SHORT_NAMES = { real: 'Re', imaginary: 'Im', amplitude: '|p|', decibels: 'dB', phase: 'Phase' };

/** Values come from the stored file, whatever the resolution of the picture. */
async function read(
  { model, field }: Display,
  point: Point,
): Promise<{ point: Point; cell?: number[]; node?: number[] }> {
  const [cell, node] = await Promise.all(
    [model, field].map(
      async (part) => part && interpolate(await part.layer.sample(boxAround(point, point), 1), point, 'nearest'),
    ),
  );
  return { point, cell, node };
}

export function Readout({ display, hint }: { display: Display; hint: string }): ReactNode {
  const point = useCursor((cursor) => cursor.point);
  const phase = usePhase((clock) => (point ? clock.phase : 0));
  const units = useView((view) => view.axisUnits);
  const key = point && JSON.stringify([point, display.model?.layer.key, display.field?.layer.key]);
  const { data, busy } = useLatest(key, () => read(display, point as Point));
  if (!data) return <footer className="readout readout-hint">{hint}</footer>;
  const height = display.terrain ? depthAt(display.terrain, data.point.x, data.point.y) - data.point.z : 0;
  const { cell, node } = height > 0 ? {} : data;
  const wave = (value: number[]): string[][] =>
    display.field?.snapshot
      ? [['Pressure', formatNumber(value[0])]]
      : COMPONENTS.map((component) => [
          SHORT_NAMES[component],
          formatNumber(componentOf(value, component, phase)[0]) + (component === 'phase' ? '°' : ''),
        ]);
  const items = [
    ...AXES.filter((axis) => display.domain[axis]).map((axis) => {
      const { label, shown } = labellingOf(units, display.placement)(axis, data.point);
      if (!shown) return [axis, formatMetres(data.point[axis])];
      const digits = Math.max(0, Math.ceil(-Math.log10(Math.abs(shown.factor))));
      return [label, formatNumber(Number(shownValue({ shown }, data.point[axis]).toFixed(digits)), 12)];
    }),
    ...(height > 0 ? [['Above the ground', formatMetres(Number(height.toPrecision(3)))]] : []),
    ...(cell ? [[display.model?.scale.label ?? '', formatNumber(cell[0])]] : []),
    ...(node ? wave(node) : []),
  ];
  return (
    <footer className="readout" data-busy={busy || undefined}>
      {items.map(([name, value]) => (
        <span key={name}>
          {name}{' '}
          <output aria-label={name} aria-live="off">
            {value}
          </output>
        </span>
      ))}
    </footer>
  );
}
