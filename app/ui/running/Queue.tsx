import { Button, Popover, RingProgress } from '@mantine/core';
import type { ReactNode } from 'react';
import { Block, Hint } from '../controls/layout.tsx';
import { isActive } from '../state/runs.ts';
import { useSession } from '../state/session.ts';
import { TaskCard } from './TaskCard.tsx';

export function Queue(): ReactNode {
  const tasks = useSession((session) => session.tasks);
  return (
    <Block title="Queue">
      {tasks.toReversed().map((task) => (
        <TaskCard key={task.id} task={task} />
      ))}
      <Hint>Runs take turns. You can go on editing meanwhile, and press Solve to queue another.</Hint>
    </Block>
  );
}

/** Keeps running work in sight, and in reach, from every screen. */
export function QueueMenu(): ReactNode {
  const active = useSession((session) => session.tasks).filter(isActive);
  if (active.length === 0) return null;
  const percent = Math.floor(100 * (active.find(({ state }) => state === 'running')?.progress?.fraction ?? 0));
  const ring = <RingProgress size={20} thickness={3} sections={[{ value: Math.max(4, percent), color: 'blue' }]} />;
  return (
    <Popover position="bottom-end" shadow="md" width={320}>
      <Popover.Target>
        <Button variant="subtle" px={8} aria-label="Show the queue" leftSection={ring}>
          {percent}%{active.length > 1 && `, ${active.length - 1} waiting`}
        </Button>
      </Popover.Target>
      <Popover.Dropdown p={0} mah="70vh" style={{ overflowY: 'auto' }}>
        <Queue />
      </Popover.Dropdown>
    </Popover>
  );
}
