import { Button, Menu, Stack, UnstyledButton } from '@mantine/core';
import { ChevronDown, ChevronRight, Plus, X } from 'lucide-react';
import { memo, type ReactNode } from 'react';
import { countOf } from '../../../engine/format.ts';
import type { Role } from '../../../models/stations/station.ts';
import { depthHolders, depthKeyOf, type PointsEntry } from '../../jobs/schema/points.ts';
import { fileName, formatPosition } from '../common/format.ts';
import { Choice } from '../controls/fields.tsx';
import { Block, Hint, IconButton, Message } from '../controls/layout.tsx';
import { edit, useDocument, useJob } from '../state/document.ts';
import { choosePath } from '../state/files.ts';
import { defaultEntry, withDepthKey } from '../state/points.ts';
import { attempt } from '../state/session.ts';
import { useSetup } from '../state/setup.ts';
import { setView, useView } from '../state/view.ts';
import { DEPTH_NAMES, EntryFields } from './EntryFields.tsx';
import { ReceiverFields, SourceFields } from './RoleFields.tsx';

export function addEntry(role: Role, entry: PointsEntry): void {
  setView({ selected: { role, entry: useDocument.getState().job[role].length } });
  edit((job) => job[role].push(entry));
}

export function removeEntry(role: Role, index: number): void {
  setView({ selected: undefined });
  edit((job) => job[role].splice(index, 1));
}

const TITLES: Record<Role, string> = { sources: 'Sources', receivers: 'Receivers' };
/** A longer list shows these and the entry that is selected in a view. */
const ENTRIES_LISTED = 12;

function describeEntry(entry: PointsEntry, count?: number, depth = 0): string {
  const many = count ? `, ${countOf(count, 'point')}` : '';
  if ('file' in entry) return fileName(entry.file) + many;
  if ('line' in entry || 'grid' in entry) return ('line' in entry ? 'Line' : 'Grid') + many;
  const place = { ...('x' in entry ? entry : { x: entry.easting, y: entry.northing }), z: entry.z ?? depth };
  return `${entry.name ?? 'Point'} at ${formatPosition(place)}`;
}

interface EntryCardProps {
  kind: Role;
  index: number;
  entry: PointsEntry;
  solid: boolean;
  selected: boolean;
  count?: number;
  /** Of its first point. */
  depth?: number;
  error?: string;
}

const EntryCard = memo(
  ({ kind: role, index, entry, solid, selected, count, depth, error }: EntryCardProps): ReactNode => {
    const put = (value: PointsEntry): void => edit((job) => job[role].splice(index, 1, value));
    const Fields = role === 'sources' ? SourceFields : ReceiverFields;
    const Arrow = selected ? ChevronDown : ChevronRight;
    return (
      <div className="card" data-selected={selected || undefined}>
        <header>
          <UnstyledButton
            className="card-title"
            aria-expanded={selected}
            onClick={() => setView({ selected: selected ? undefined : { role, entry: index } })}
          >
            <Arrow size={13} />
            <span className="clipped">{describeEntry(entry, count, depth)}</span>
          </UnstyledButton>
          <IconButton size="sm" label="Remove" icon={X} onClick={() => removeEntry(role, index)} />
        </header>
        {selected && (
          <Stack gap={6}>
            <EntryFields solid={solid} value={entry} onChange={put} />
            <Choice
              label="Placed"
              options={DEPTH_NAMES}
              value={depthKeyOf(depthHolders(entry)[0])}
              onChange={(key) => put(withDepthKey(entry, key, depth ?? 0))}
            />
            <Fields solid={solid} value={entry} onChange={put} />
          </Stack>
        )}
        {error && <Message kind="error">{error}</Message>}
      </div>
    );
  },
);

function AddMenu({ kind: role }: { kind: Role }): ReactNode {
  const domain = useSetup().earth.data?.domain;
  async function addTable(): Promise<void> {
    const file = await choosePath({ mode: 'open', title: `Choose a table of ${role}: CSV, SPS, SEG-Y or SEG-2` });
    if (file) addEntry(role, { file });
  }
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button
          size="compact-xs"
          variant="light"
          aria-label={`Add ${role}`}
          disabled={!domain}
          leftSection={<Plus size={12} />}
        >
          Add
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {(['point', 'line', 'grid'] as const).map((shape) => (
          <Menu.Item
            key={shape}
            onClick={() =>
              domain &&
              addEntry(role, defaultEntry(shape, role, domain, Boolean(useDocument.getState().job.model.surface)))
            }
          >
            A {shape}
          </Menu.Item>
        ))}
        <Menu.Item onClick={() => attempt(addTable)}>From a table…</Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}

export function PointsEditor({ kind: role, children }: { kind: Role; children?: ReactNode }): ReactNode {
  const entries = useJob()[role];
  const { earth, points } = useSetup();
  const selected = useView((view) => (view.selected?.role === role ? view.selected.entry : undefined));
  const expanded = points.data?.[role] ?? [];
  const total = expanded.reduce((sum, part) => sum + part.points.length, 0);
  const listed = [...entries.keys()].filter((index) => index < ENTRIES_LISTED || index === selected);
  return (
    <Block title={TITLES[role]} note={total.toLocaleString('en-US')} aside={<AddMenu kind={role} />}>
      {listed.map((index) => (
        <EntryCard
          key={index}
          kind={role}
          index={index}
          entry={entries[index]}
          solid={earth.data?.domain.y !== undefined}
          selected={index === selected}
          count={expanded[index]?.points.length}
          depth={expanded[index]?.points[0]?.z}
          error={expanded[index]?.error}
        />
      ))}
      {entries.length > listed.length && (
        <Hint>And {entries.length - listed.length} more. Click one in a view to edit it.</Hint>
      )}
      {entries.length === 0 && <Hint>None yet. Add some here, or place them in a view with the tools above it.</Hint>}
      {children}
    </Block>
  );
}
