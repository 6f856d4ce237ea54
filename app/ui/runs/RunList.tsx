import { Badge, Button, Checkbox, Group, Loader, Modal, Table, Text } from '@mantine/core';
import { ArrowLeft, ListChecks, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { countOf, formatBytes } from '../../../engine/format.ts';
import type { RunSummary } from '../../server/reader/runs-methods.ts';
import { fileName, formatNumber } from '../common/format.ts';
import { Empty, Hint, IconButton, Message } from '../controls/layout.tsx';
import { call, useLatest, useRefresh } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { openPath } from '../state/files.ts';
import { isActive, origins, readRun, resumeRun, showRun, titleOf } from '../state/runs.ts';
import { attempt, useSession, WORKSPACES } from '../state/session.ts';
import { setView, useView } from '../state/view.ts';

type Listed = RunSummary & { own: boolean };

const STATES = {
  complete: ['Complete', 'teal'],
  unconverged: ['Not converged', 'red'],
  incomplete: ['Interrupted', 'orange'],
  unreadable: ['No results', 'gray'],
  running: ['Running', 'blue'],
  queued: ['Waiting', 'gray'],
};

async function listRuns(): Promise<Listed[]> {
  const { own, others } = await call('runs.folders', null);
  return (await call('runs.list', [...own, ...others])).map((run) => ({ ...run, own: own.includes(run.folder) }));
}

/** Shows the first, with the second subtracted from its fields and set beside its gathers. */
async function compare([first, second]: string[]): Promise<void> {
  const minus = await readRun(second);
  await showRun(first, true);
  setView({ minus, observed: second });
}

async function resume({ folder, kind }: Listed): Promise<void> {
  await openPath(folder);
  const { run } = useView.getState();
  if (kind === 'solve' && run) await resumeRun(run);
  else await WORKSPACES.find(({ id }) => id === kind)?.resume?.();
}

async function remove(folder: string): Promise<void> {
  await call('runs.delete', folder);
  origins.delete(folder);
  setView(({ run, minus, observed }) => ({
    run: run?.folder === folder ? undefined : run,
    minus: minus?.folder === folder ? undefined : minus,
    observed: observed === folder ? undefined : observed,
  }));
}

function RunRow(props: { run: Listed; ticked: boolean; onTick(): void; onDelete(): void }): ReactNode {
  const { run, ticked, onTick, onDelete } = props;
  const { folder, kind, content, bytes, time, estimate, own } = run;
  const task = useSession(({ tasks }) => tasks.find((one) => one.folder === folder && isActive(one)));
  const state = task?.state === 'queued' ? 'queued' : task || run.busy ? 'running' : run.state;
  const [name, readable] = [fileName(folder), run.state !== 'unreadable'];
  return (
    <Table.Tr aria-label={name}>
      <Table.Td>
        {kind === 'solve' && readable && <Checkbox aria-label={`Compare ${name}`} checked={ticked} onChange={onTick} />}
      </Table.Td>
      <Table.Td fw={500} title={folder}>
        {name}
      </Table.Td>
      <Table.Td>{content}</Table.Td>
      <Table.Td>
        <Badge size="sm" variant="light" tt="none" miw="max-content" color={STATES[state][1]}>
          {STATES[state][0]}
        </Badge>
      </Table.Td>
      <Table.Td ta="right">{estimate === undefined ? '–' : `${formatNumber(100 * estimate, 2)}%`}</Table.Td>
      <Table.Td ta="right">{formatBytes(bytes)}</Table.Td>
      <Table.Td c="dimmed">
        {new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}
      </Table.Td>
      <Table.Td>
        <Group gap={6} justify="flex-end" wrap="nowrap">
          {state === 'incomplete' && (
            <Button size="compact-xs" variant="light" onClick={() => attempt(() => resume(run))}>
              Resume
            </Button>
          )}
          <Button
            size="compact-xs"
            variant="default"
            disabled={!readable}
            onClick={() => attempt(() => openPath(folder))}
          >
            Open
          </Button>
          <IconButton
            label="Delete"
            icon={Trash2}
            disabled={!own || state === 'running' || state === 'queued'}
            onClick={onDelete}
          />
        </Group>
      </Table.Td>
    </Table.Tr>
  );
}

function DeleteDialog({ run, onClose }: { run: Listed; onClose(): void }): ReactNode {
  return (
    <Modal opened title={`Delete ${fileName(run.folder)}?`} onClose={onClose}>
      <Text size="sm" style={{ overflowWrap: 'anywhere' }}>
        This removes {run.folder} and all in it, {formatBytes(run.bytes)}. It cannot be undone.
      </Text>
      <Group gap="xs" justify="flex-end" mt="md">
        <Button variant="default" data-autofocus onClick={onClose}>
          Cancel
        </Button>
        <Button color="red" onClick={() => attempt(() => remove(run.folder)).then(onClose)}>
          Delete the run
        </Button>
      </Group>
    </Modal>
  );
}

export function RunList(): ReactNode {
  const [stamp, refresh] = useRefresh();
  const states = useSession(({ tasks }) => tasks.map(({ state }) => state).join());
  const { data: runs, error, busy } = useLatest(`${stamp} ${states}`, listRuns);
  const [ticks, setTicks] = useState<string[]>([]);
  const [doomed, setDoomed] = useState<Listed>();
  const document = useDocument();
  if (error) return <Message kind="error">{error}</Message>;
  if (!runs) return <Loader m="auto" data-busy aria-label="Listing the runs" />;
  const ticked = ticks.filter((folder) => runs.some((run) => run.folder === folder));
  const tick = (folder: string): void =>
    setTicks(ticked.includes(folder) ? ticked.filter((other) => other !== folder) : [...ticked.slice(-1), folder]);
  return (
    <main className="runs" data-busy={busy || undefined}>
      <Group gap="sm" mb="sm">
        <Button
          variant="default"
          leftSection={<ArrowLeft size={13} />}
          onClick={() => useSession.setState({ screen: document.id ? 'modelling' : 'start' })}
        >
          Back to {document.id ? titleOf(document) : 'the start'}
        </Button>
        <Text size="sm" c="dimmed" flex={1}>
          {countOf(runs.length, 'run')}, {formatBytes(runs.reduce((sum, { bytes }) => sum + bytes, 0))}
        </Text>
        <Hint>{ticked.length === 2 ? ticked.map(fileName).join(' minus ') : 'Tick two runs to compare them.'}</Hint>
        <Button disabled={ticked.length < 2} onClick={() => attempt(() => compare(ticked))}>
          Compare
        </Button>
      </Group>
      {runs.length === 0 ? (
        <Empty icon={ListChecks} title="There are no runs yet" text="Each press of Solve adds one here." />
      ) : (
        <Table fz={13} highlightOnHover>
          <Table.Thead>
            <Table.Tr>
              <Table.Th w={36} />
              <Table.Th>Run</Table.Th>
              <Table.Th>Content</Table.Th>
              <Table.Th>State</Table.Th>
              <Table.Th ta="right">Error estimate</Table.Th>
              <Table.Th ta="right">Size</Table.Th>
              <Table.Th>Changed</Table.Th>
              <Table.Th />
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {runs.map((run) => (
              <RunRow
                key={run.folder}
                run={run}
                ticked={ticked.includes(run.folder)}
                onTick={() => tick(run.folder)}
                onDelete={() => setDoomed(run)}
              />
            ))}
          </Table.Tbody>
        </Table>
      )}
      {doomed && (
        <DeleteDialog
          run={doomed}
          onClose={() => {
            setDoomed(undefined);
            refresh();
          }}
        />
      )}
    </main>
  );
}
