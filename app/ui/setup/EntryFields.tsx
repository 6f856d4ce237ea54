import type { ReactNode } from 'react';
import type { Axis } from '../../../engine/axes.ts';
import {
  type AxisValues,
  type DepthKey,
  depthKeyOf,
  type LineSpec,
  type PointsEntry,
  type PointTableSpec,
  type PositionSpec,
} from '../../jobs/schema/points.ts';
import { DECIMAL_MARKS } from '../common/format.ts';
import { AXIS_NAMES } from '../common/geometry.ts';
import { fieldsOf, NumberField, NumbersField, OptionalChoice } from '../controls/fields.tsx';
import { NamedRow, Row } from '../controls/layout.tsx';

export interface Editing<T> {
  value: T;
  solid: boolean;
  onChange(value: T): void;
}

const FRAMES = { model: 'Of the model', map: 'On the map' };
export const DEPTH_NAMES = { z: 'At a depth', aboveSeafloor: 'Above the sea floor', belowSurface: 'Below the surface' };
const COORDINATE_NAMES = {
  ...AXIS_NAMES,
  easting: 'Easting',
  northing: 'Northing',
  aboveSeafloor: 'Height',
  belowSurface: 'Below',
};

const acrossOf = (solid: boolean): Axis[] => (solid ? ['x', 'y'] : ['x']);

function PositionFields({ value, solid, onChange, of = '' }: Editing<PositionSpec> & { of?: string }): ReactNode {
  const across = 'easting' in value ? (['easting', 'northing'] as const) : acrossOf(solid);
  const keys = [...across, depthKeyOf(value)];
  return (
    <Row>
      {keys.map((key, index) => (
        <NumberField
          key={key}
          label={index === 0 && of ? `${of}: ${COORDINATE_NAMES[key]}` : COORDINATE_NAMES[key]}
          name={`${of} ${COORDINATE_NAMES[key]}`.trim()}
          unit="m"
          value={(value as Record<string, number>)[key]}
          onChange={(number) => onChange({ ...value, [key]: number })}
        />
      ))}
    </Row>
  );
}

function LineFields({ value: line, solid, onChange }: Editing<LineSpec>): ReactNode {
  const { from, to } = line;
  const end = fieldsOf(line, (change) => onChange({ ...line, ...change }));
  // A line has a count or a spacing, never both.
  const density = fieldsOf(line, (change) => onChange({ from, to, ...change }));
  return (
    <>
      <PositionFields of="From" solid={solid} {...end('from')} />
      <PositionFields of="To" solid={solid} {...end('to')} />
      <Row>
        <NumberField label="Count" whole positive {...density('count')} />
        <NumberField label="or spacing" unit="m" positive {...density('spacing')} />
      </Row>
    </>
  );
}

/** One value is shown as a range of one, so that it can be spread out by giving it a count. */
function AxisFields({
  axis,
  value,
  onChange,
}: Omit<Editing<AxisValues>, 'solid'> & { axis: Axis | DepthKey }): ReactNode {
  const name = COORDINATE_NAMES[axis];
  if (Array.isArray(value)) {
    return (
      <NamedRow name={name}>
        <NumbersField name={name} unit="m" values={value} onChange={onChange} />
      </NamedRow>
    );
  }
  const range = typeof value === 'number' ? { from: value, to: value, count: 1, step: undefined } : value;
  const { from, to, step } = range;
  const count = range.count ?? Math.floor(Math.abs(to - from) / (step ?? 1) + 1e-9) + 1;
  return (
    <NamedRow name={name}>
      <NumberField
        name={`${name} from`}
        value={from}
        onChange={(first) => onChange(count === 1 ? first : { ...range, from: first })}
      />
      <NumberField
        name={`${name} to`}
        value={to}
        onChange={(last) => onChange({ ...range, to: last, ...(range.count === 1 && { count: 2 }) })}
      />
      <NumberField
        name={`${name} count`}
        whole
        positive
        value={count}
        onChange={(many) => onChange(many === 1 ? from : { from, to, count: many })}
      />
    </NamedRow>
  );
}

function TableFields({ value: table, onChange }: Editing<PointTableSpec>): ReactNode {
  const field = fieldsOf(table, (change) => onChange({ ...table, ...change }));
  return (
    <>
      <Row>
        <OptionalChoice label="Coordinates" fallback="Detect" options={FRAMES} {...field('coordinates')} />
        <OptionalChoice label="Units" fallback="Detect" options={['m', 'km', 'ft'] as const} {...field('units')} />
      </Row>
      <Row>
        {depthKeyOf(table) === 'z' ? (
          <NumberField label="Depth of all" unit="m" placeholder="As listed" optional {...field('z')} />
        ) : (
          <NumberField label={DEPTH_NAMES[depthKeyOf(table)]} unit="m" {...field(depthKeyOf(table))} />
        )}
        <OptionalChoice label="Decimal mark" fallback="Detect" options={DECIMAL_MARKS} {...field('decimal')} />
      </Row>
    </>
  );
}

export function EntryFields({ value: entry, solid, onChange }: Editing<PointsEntry>): ReactNode {
  if ('file' in entry) return <TableFields solid={solid} value={entry} onChange={onChange} />;
  if ('line' in entry)
    return <LineFields solid={solid} value={entry.line} onChange={(line) => onChange({ ...entry, line })} />;
  if (!('grid' in entry)) return <PositionFields solid={solid} value={entry} onChange={onChange} />;
  return (
    <>
      <NamedRow name="" headings={['From (m)', 'To (m)', 'Count']} />
      {[...acrossOf(solid), depthKeyOf(entry.grid)].map((axis) => (
        <AxisFields
          key={axis}
          axis={axis}
          value={entry.grid[axis] ?? 0}
          onChange={(values) => onChange({ ...entry, grid: { ...entry.grid, [axis]: values } })}
        />
      ))}
    </>
  );
}
