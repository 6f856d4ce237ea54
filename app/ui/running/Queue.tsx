import type { ReactNode } from 'react';
import { Block, Hint } from '../controls/layout.tsx';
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
