import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { AXES, perAxis } from '../../../engine/axes.ts';
import { interpolate } from '../../server/sampling/interpolate.ts';
import { formatNumber } from '../common/format.ts';
import { boxAround } from '../common/geometry.ts';
import { IconButton } from '../controls/layout.tsx';
import { componentOf } from '../render/paint.ts';
import { COMPONENT_NAMES, type Display } from '../render/scales.ts';
import { useLatest } from '../state/connection.ts';
import { type Segment, setView } from '../state/view.ts';
import { ChartCard, type Series } from '../views/LineChart.tsx';

const POINTS = 600;
const NODES = 1_000_000;

async function loadProfile({ field, model }: Display, { from, to }: Segment): Promise<Line> {
  const samples = await (field ?? model)?.layer.sample(boxAround(from, to), NODES);
  const length = Math.hypot(...AXES.map((axis) => to[axis] - from[axis]));
  const fractions = Array.from({ length: POINTS + 1 }, (_, index) => index / POINTS);
  const method = field && !samples?.thinned ? 'band-limited' : 'nearest';
  const values = fractions.flatMap((fraction) => {
    const point = perAxis((axis) => from[axis] + fraction * (to[axis] - from[axis]));
    return samples ? interpolate(samples, point, method) : [];
  });
  return { distances: fractions.map((fraction) => fraction * length), values, thinned: samples?.thinned };
}

interface Line {
  distances: number[];
  values: number[];
  thinned?: boolean;
}

function seriesOf({ field, model }: Display, { values }: Line): Series[] {
  if (!field) return [{ name: model?.scale.label ?? '', values }];
  const { component } = field;
  const parts = component === 'real' || component === 'imaginary' ? ([component, 'amplitude'] as const) : [component];
  return parts.map((part) => ({ name: COMPONENT_NAMES[part], values: componentOf(values, part) }));
}

/** The field, or else the model, along the line that the user drew. */
export function Profile({ display, segment }: { display: Display; segment: Segment }): ReactNode {
  const shown = display.field ?? display.model;
  const { data, busy, error } = useLatest(JSON.stringify([shown?.layer.key, segment]), () =>
    loadProfile(display, segment),
  );
  const [from, to] = [segment.from, segment.to].map((point) =>
    AXES.flatMap((axis) => (display.domain[axis] ? formatNumber(point[axis], 6) : [])).join(', '),
  );
  const close = (): void => setView({ profile: undefined, tool: 'move' });
  const chart = data && {
    x: data.distances,
    xLabel: 'Distance (m)',
    yLabel: shown?.scale.label ?? '',
    degrees: display.field?.component === 'phase',
    series: seriesOf(display, data),
  };
  return (
    <div className="profile">
      <ChartCard
        title={`Profile from (${from}) to (${to}) m`}
        controls={<IconButton size="sm" label="Close the profile" icon={X} onClick={close} />}
        {...{ chart, busy, error }}
        note={data?.thinned ? 'Some nodes only: draw a shorter line.' : undefined}
      />
    </div>
  );
}
