import type { ReactNode } from 'react';
import { AXES, type Axis } from '../../../engine/axes.ts';
import {
  AXIS_ORDERS,
  AXIS_UNITS,
  byAxis,
  type FileLayout,
  INPUT_FORMATS,
  SAMPLE_TYPES,
  type Shape,
  withoutUndefined,
} from '../../../models/common/layout.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import { TRAITS } from '../../../models/common/quantities.ts';
import { unitNames } from '../../../models/common/units.ts';
import type { Reading } from '../../server/reader/preview.ts';
import { DECIMAL_MARKS, formatNumber } from '../common/format.ts';
import { AXIS_NAMES } from '../common/geometry.ts';
import { fieldsOf, NumberField, OptionalChoice, Tick } from '../controls/fields.tsx';
import { Fold, Hint, NamedRow, Row } from '../controls/layout.tsx';

interface LayoutFieldsProps {
  layout: FileLayout;
  /** The last reading of the file, whose findings stand in grey wherever the user has said nothing. */
  preview?: Reading;
  quantity: Quantity;
  onChange(change: FileLayout): void;
}

const ORDERS = Object.fromEntries(AXIS_ORDERS.map((order) => [order, [...order].join(', ')]));
const BYTE_ORDERS = { little: 'Little-endian', big: 'Big-endian' };

const automatic = (found?: string): string => (found ? `Auto: ${found}` : 'Auto');

function Geometry({ layout, preview, onChange }: LayoutFieldsProps): ReactNode {
  const found = preview?.layout ?? {};
  const setShape = (axis: Axis, count?: number): void =>
    onChange({
      shape: withoutUndefined({
        x: 1,
        z: 1,
        ...(layout.shape ?? found.shape),
        [axis]: count ?? (axis === 'y' ? undefined : 1),
      }) as Shape,
    });
  const solid = (layout.shape ?? found.shape)?.y !== undefined;
  const lengths = (key: 'spacing' | 'origin', name: string): ReactNode => (
    <NamedRow name={name} wide>
      {AXES.map((axis) => {
        const known = byAxis(found[key])[axis];
        const set = (value?: number): void => {
          const lengths = withoutUndefined({ ...byAxis(layout[key]), [axis]: value });
          // Most grids are square, so a spacing along x stands for all axes until another is given.
          const isOpen = typeof layout.spacing === 'number' || Object.keys(byAxis(found.spacing)).length === 0;
          const forAll = key === 'spacing' && axis === 'x' && typeof layout.spacing !== 'object' && isOpen;
          onChange({ [key]: forAll ? value : Object.keys(lengths).length > 0 ? lengths : undefined });
        };
        const unused = axis === 'y' && !solid;
        const lacking = key === 'origin' ? '0' : axis === 'z' && preview?.vertical === 'time' ? 'Auto' : 'Needed';
        return (
          <NumberField
            key={axis}
            name={`${name} along ${AXIS_NAMES[axis]}`}
            optional
            disabled={unused}
            positive={key === 'spacing'}
            placeholder={unused ? '' : known === undefined ? lacking : formatNumber(known, 6)}
            value={unused ? undefined : byAxis(layout[key])[axis]}
            onChange={set}
          />
        );
      })}
    </NamedRow>
  );
  return (
    <>
      <NamedRow name="" wide headings={AXES.map((axis) => AXIS_NAMES[axis])} />
      <NamedRow name="Samples" wide>
        {AXES.map((axis) => (
          <NumberField
            key={axis}
            name={`Samples along ${AXIS_NAMES[axis]}`}
            optional
            whole
            positive
            placeholder={
              (layout.shape ? undefined : found.shape?.[axis]?.toString()) ?? (axis === 'y' ? '2D' : 'Needed')
            }
            value={layout.shape?.[axis]}
            onChange={(count) => setShape(axis, count)}
          />
        ))}
      </NamedRow>
      {lengths('spacing', 'Spacing (m)')}
      {lengths('origin', 'Origin (m)')}
    </>
  );
}

const VERTICAL_CHOICES = {
  depth: 'Depth, positive down',
  height: 'Height, or bottom first',
  interval: 'Time, interval velocities',
  rms: 'Time, RMS velocities',
};
const LABEL_CHOICES = { none: 'None', x: 'Positions along x', z: 'Depths', both: 'Both' };

/** One choice stands for two keys: what the axis is, and how a time is taken to depth. */
function Vertical({ layout, preview, quantity, onChange }: LayoutFieldsProps): ReactNode {
  const { depth, height } = VERTICAL_CHOICES;
  const chosen = layout.timeToDepth ?? layout.vertical;
  const choose = (value?: keyof typeof VERTICAL_CHOICES): void =>
    onChange(
      value === 'interval' || value === 'rms'
        ? { vertical: undefined, timeToDepth: value }
        : { vertical: value, timeToDepth: undefined, timeStep: undefined },
    );
  return (
    <>
      <OptionalChoice<keyof typeof VERTICAL_CHOICES>
        label="Vertical axis"
        options={TRAITS[quantity].convertsTime ? VERTICAL_CHOICES : { depth, height }}
        fallback={automatic(chosen ? undefined : preview?.vertical)}
        value={chosen}
        onChange={choose}
      />
      {layout.timeToDepth && (
        <NumberField
          label="Two-way time step"
          unit="s"
          placeholder="From the file"
          optional
          positive
          {...fieldsOf(layout, onChange)('timeStep')}
        />
      )}
    </>
  );
}

export function LayoutFields(props: LayoutFieldsProps): ReactNode {
  const { layout, preview, quantity, onChange } = props;
  const found = preview?.layout ?? {};
  const field = fieldsOf(layout, onChange);
  const choice = <
    K extends
      | 'format'
      | 'order'
      | 'byteOrder'
      | 'dtype'
      | 'units'
      | 'dataset'
      | 'member'
      | 'decimal'
      | 'axisUnits'
      | 'labels',
  >(
    key: K,
    label: string,
    options: readonly string[] | Record<string, string>,
  ): ReactNode => (
    <OptionalChoice<string>
      label={label}
      options={options}
      fallback={automatic(layout[key] ? undefined : found[key])}
      {...field(key)}
    />
  );
  const { members, datasets } = preview ?? {};
  const format = layout.format ?? found.format;
  const traceByte = (key: 'inline' | 'crossline', label: string): ReactNode => (
    <NumberField
      label={label}
      placeholder="Auto"
      optional
      whole
      positive
      value={layout.traceBytes?.[key]}
      onChange={(value) => onChange({ traceBytes: withoutUndefined({ ...layout.traceBytes, [key]: value }) })}
    />
  );
  return (
    <>
      <Row>
        {choice('format', 'Format', INPUT_FORMATS)}
        {choice('units', 'Units of the values', unitNames(quantity))}
      </Row>
      {members && choice('member', 'File in the archive', members)}
      {datasets && choice('dataset', 'Array', datasets)}
      <Geometry {...props} />
      <Vertical {...props} />
      <Row>
        {choice('order', 'Axes, fastest first', ORDERS)}
        {choice('byteOrder', 'Byte order', BYTE_ORDERS)}
      </Row>
      <Row>
        {choice('dtype', 'Sample type', SAMPLE_TYPES)}
        <NumberField
          label="Header to skip"
          unit="bytes"
          placeholder="0"
          optional
          whole
          min={0}
          {...field('headerBytes')}
        />
      </Row>
      <Hint>Grey values were found in the file. Type over any that is wrong.</Hint>
      <Fold title="Unusual files">
        {format === 'segy' && (
          <Row>
            {traceByte('inline', 'Inline at byte')}
            {traceByte('crossline', 'Crossline at byte')}
          </Row>
        )}
        <Row>
          <NumberField label="No-data value" optional {...field('noData')} />
          {choice('decimal', 'Decimal mark', DECIMAL_MARKS)}
        </Row>
        <Row>
          {choice('axisUnits', 'Lengths in the file', AXIS_UNITS)}
          {choice('labels', 'Labels in a matrix', LABEL_CHOICES)}
        </Row>
        <Tick
          label="Fill gaps from the nearest sample"
          value={layout.fill !== undefined}
          onChange={(on) => onChange({ fill: on ? 'nearest' : undefined })}
        />
        <Tick
          label="Trust my description over the checks"
          value={layout.checkLayout === false}
          onChange={(on) => onChange({ checkLayout: on ? false : undefined })}
        />
      </Fold>
    </>
  );
}
