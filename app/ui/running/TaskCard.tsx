import { Badge, Button, Group, Progress, Stack } from '@mantine/core';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { fileName, formatEstimate } from '../common/format.ts';
import { Hint, IconButton, Message } from '../controls/layout.tsx';
import { call } from '../state/connection.ts';
import { isActive, showTask } from '../state/runs.ts';
import { attempt } from '../state/session.ts';

const STATES: Record<TaskRecord['state'], [name: string, colour: string]> = {
  queued: ['Waiting', 'gray'],
  running: ['Running', 'blue'],
  done: ['Done', 'teal'],
  warning: ['Check', 'orange'],
  failed: ['Failed', 'red'],
  cancelled: ['Cancelled', 'gray'],
};

export function TaskProgress({ task: { progress } }: { task: TaskRecord }): ReactNode {
  const { label = 'Starting the engine', fraction = 0, secondsLeft } = progress ?? {};
  return (
    <div>
      <Progress mb={4} aria-label="Progress" value={Math.max(2, 100 * fraction)} />
      <Group justify="space-between" gap={0}>
        <Hint>{label}</Hint>
        {secondsLeft !== undefined && <Hint>{formatEstimate(secondsLeft)} left</Hint>}
      </Group>
    </div>
  );
}

export function TaskCard({ task }: { task: TaskRecord }): ReactNode {
  const { id, state, title, message, folder, progress } = task;
  const stopped = state === 'failed' || state === 'cancelled';
  const hasResults = state === 'done' || state === 'warning' || Boolean(progress?.stored);
  const button = (label: string, action: () => unknown): ReactNode => (
    <Button size="compact-xs" variant="default" onClick={() => attempt(action)}>
      {label}
    </Button>
  );
  return (
    <article className="card" aria-label={title} data-state={state}>
      <header>
        <span className="clipped">{title}</span>
        <Badge size="xs" variant="light" color={STATES[state][1]} flex="none">
          {STATES[state][0]}
        </Badge>
        {!isActive(task) && (
          <IconButton
            size="sm"
            label="Take off the list"
            icon={X}
            onClick={() => attempt(() => call('task.dismiss', id))}
          />
        )}
      </header>
      <Stack gap={6}>
        {state === 'running' && <TaskProgress task={task} />}
        {state === 'failed' || state === 'warning' ? (
          <Message kind={state === 'failed' ? 'error' : 'warning'}>{message}</Message>
        ) : (
          message && <Hint>{message}</Hint>
        )}
        <Group gap={6} wrap="nowrap">
          {isActive(task) && button('Cancel', () => call('task.cancel', id))}
          {stopped && button('Resume', () => call('task.resume', id))}
          {hasResults && button('Show results', () => showTask(task))}
          <span className="unit clipped" style={{ flex: 1, textAlign: 'right' }} title={folder}>
            {fileName(folder)}
          </span>
        </Group>
      </Stack>
    </article>
  );
}
