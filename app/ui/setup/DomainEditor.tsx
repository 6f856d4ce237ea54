import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { AXES, type Axis } from '../../../engine/axes.ts';
import { AXIS_NAMES, lengthOf } from '../common/geometry.ts';
import { NumberField, Toggle } from '../controls/fields.tsx';
import { Block, Hint, NamedRow } from '../controls/layout.tsx';
import { edit, editSection, useJob } from '../state/document.ts';
import { withY } from '../state/points.ts';
import { ROLES, useSetup } from '../state/setup.ts';

/** Gives a section a width, or takes it away, and puts every point in the middle of it. */
function extrude(width?: number): void {
  edit((job) => {
    job.domain = { ...job.domain, y: width === undefined ? undefined : [0, width] };
    for (const role of ROLES) job[role] = job[role].map((entry) => withY(entry, width && width / 2));
  });
}

export function DomainEditor(): ReactNode {
  const { domain: given } = useJob();
  const earth = useSetup().earth.data;
  const rangeOf = (axis: Axis): readonly number[] | undefined => given?.[axis] ?? earth?.extent?.[axis];
  const isSolid = earth?.extent?.y !== undefined;
  const cropped = earth?.extent && (given?.x || given?.z || (isSolid && given?.y));
  const uncrop = (): void => editSection('domain', { x: undefined, z: undefined, ...(isSolid && { y: undefined }) });
  const width = Number((lengthOf(earth?.domain.z ?? [0, 2000]) / 2).toPrecision(1));
  return (
    <Block
      title="Domain"
      aside={
        cropped && (
          <Button size="compact-xs" variant="subtle" onClick={uncrop}>
            Whole model
          </Button>
        )
      }
    >
      {AXES.filter((axis) => axis !== 'y' || rangeOf(axis)).map((axis) => {
        const [from, to] = rangeOf(axis) ?? [0, 1000];
        const known = rangeOf(axis) !== undefined;
        const name = AXIS_NAMES[axis];
        return (
          <NamedRow key={axis} name={name}>
            <NumberField
              name={`${name} from`}
              unit="m"
              value={known ? from : undefined}
              check={(value) => (value < to ? undefined : 'Must be below the end')}
              onChange={(value) => editSection('domain', { [axis]: [value, to] })}
            />
            <NumberField
              name={`${name} to`}
              unit="m"
              value={known ? to : undefined}
              check={(value) => (value > from ? undefined : 'Must be past the start')}
              onChange={(value) => editSection('domain', { [axis]: [from, value] })}
            />
          </NamedRow>
        );
      })}
      <Hint>From and to. Narrow a range to crop the model; absorbing layers lie outside it.</Hint>
      {earth && !isSolid && (
        <Toggle
          label="Extrude along y and solve in 3D"
          value={given?.y !== undefined}
          onChange={(on) => extrude(on ? width : undefined)}
        />
      )}
    </Block>
  );
}
