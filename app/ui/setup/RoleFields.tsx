// What an entry says of all its points, beside where they are: how a source fires, and what a receiver records.
import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { AXES } from '../../../engine/axes.ts';
import { countOf } from '../../../engine/format.ts';
import type { Component } from '../../../models/stations/station.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';
import { fileName, SENSOR_NAMES } from '../common/format.ts';
import { AXIS_NAMES } from '../common/geometry.ts';
import { Choice, NumberField, OptionalChoice, Tick } from '../controls/fields.tsx';
import { Hint, Row } from '../controls/layout.tsx';
import { choosePath } from '../state/files.ts';
import { isInModelMetres, towed } from '../state/points.ts';
import { attempt } from '../state/session.ts';
import { useSetup } from '../state/setup.ts';
import type { Editing } from './EntryFields.tsx';

export function SourceFields({ value: entry, solid, onChange }: Editing<PointsEntry>): ReactNode {
  const { force, receivers } = entry;
  const { re, im } = typeof entry.weight === 'object' ? entry.weight : { re: entry.weight ?? 1, im: 0 };
  const weigh = (weight: { re: number; im: number }): void =>
    onChange({ ...entry, weight: weight.im !== 0 ? weight : weight.re === 1 ? undefined : weight.re });
  return (
    <>
      <Row>
        <NumberField label="Weight, real" value={re} onChange={(value) => weigh({ re: value, im })} />
        <NumberField label="Weight, imaginary" value={im} onChange={(value) => weigh({ re, im: value })} />
      </Row>
      <Choice
        label="Fires"
        value={force ? 'force' : 'pressure'}
        options={{ pressure: 'Pressure, as an air gun', force: 'A force, as a hammer or a vibrator' }}
        onChange={(kind) => onChange({ ...entry, force: kind === 'force' ? { z: 1 } : undefined })}
      />
      {force && (
        <Row>
          {AXES.filter((axis) => solid || axis !== 'y').map((axis) => (
            <NumberField
              key={axis}
              label={`Force, ${AXIS_NAMES[axis]}`}
              value={force[axis] ?? 0}
              check={(value) => (Object.values({ ...force, [axis]: value }).some(Boolean) ? undefined : 'Not all 0')}
              onChange={(value) => onChange({ ...entry, force: { ...force, [axis]: value } })}
            />
          ))}
        </Row>
      )}
      {receivers && (
        <Row>
          <Hint>
            It has a spread of its own, in {countOf([receivers].flat().length, 'entry', 'entries')} of the job file.
          </Hint>
          <Button size="compact-xs" variant="default" onClick={() => onChange({ ...entry, receivers: undefined })}>
            Use the job's
          </Button>
        </Row>
      )}
    </>
  );
}

function SpreadFile({ value: entry, onChange }: Omit<Editing<PointsEntry>, 'solid'>): ReactNode {
  const { relations, perShot } = entry;
  async function chooseRelations(): Promise<void> {
    const file = await choosePath({ mode: 'open', title: 'Choose the SPS relation file' });
    if (file) onChange({ ...entry, relations: { file }, perShot: undefined, relativeTo: undefined });
  }
  return (
    <>
      <Tick
        label={`Each shot has its own spread${relations ? `, by ${fileName(relations.file)}` : ''}`}
        value={perShot || relations !== undefined}
        onChange={(on) => onChange({ ...entry, perShot: on || undefined, relations: undefined, relativeTo: undefined })}
      />
      <Button size="compact-xs" variant="default" onClick={() => attempt(chooseRelations)}>
        SPS relation file…
      </Button>
    </>
  );
}

export function ReceiverFields({ value: entry, solid, onChange }: Editing<PointsEntry>): ReactNode {
  const source = useSetup().points.data?.sources.flatMap(({ points }) => points.slice(0, 1))[0];
  const isTied = entry.perShot || entry.relations !== undefined;
  const { p, vx, vy, vz } = SENSOR_NAMES;
  const velocities = solid ? { vx, vy, vz } : { vx, vz };
  return (
    <>
      <OptionalChoice<Component>
        label="Records"
        fallback={'file' in entry ? 'As the file says' : 'Pressure'}
        options={'file' in entry ? { p, ...velocities } : velocities}
        value={entry.component === 'p' && !('file' in entry) ? undefined : entry.component}
        onChange={(component) => onChange({ ...entry, component })}
      />
      {'file' in entry && <SpreadFile value={entry} onChange={onChange} />}
      {!isTied && isInModelMetres(entry) && (
        <Tick
          label="Moves with the shot"
          description={entry.relativeTo && 'x and y are offsets from each source.'}
          value={entry.relativeTo !== undefined}
          onChange={(on) => onChange(towed(entry, on, source))}
        />
      )}
      {(isTied || entry.relativeTo) && <Hint>The views show the spread of the first shot.</Hint>}
    </>
  );
}
