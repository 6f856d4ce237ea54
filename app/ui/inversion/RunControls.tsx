import { Button, Stack } from '@mantine/core';
import { Pause, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../commands/commands.ts';
import { Hint, Row } from '../controls/layout.tsx';
import { TaskProgress } from '../running/TaskCard.tsx';
import { call } from '../state/connection.ts';
import { useJob } from '../state/document.ts';
import { isActive } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { resumeInversion } from './actions.ts';
import type { Progress } from './progress.ts';
import { useInversion } from './state.ts';

export function RunControls({ progress: { task, record } }: { progress: Progress }): ReactNode {
  const run = useInversion((view) => view.run);
  const hasData = useJob().inversion?.observed !== undefined;
  if (task && isActive(task)) {
    return (
      <Stack gap={6}>
        {task.state === 'running' ? <TaskProgress task={task} /> : <Hint>Waiting for the runs before it.</Hint>}
        <Button
          variant="default"
          leftSection={<Pause size={13} />}
          onClick={() => attempt(() => call('task.cancel', task.id))}
        >
          Pause
        </Button>
      </Stack>
    );
  }
  const isPaused = run && task?.state !== 'done' && (record?.status === 'incomplete' || task?.state === 'cancelled');
  return (
    <Stack gap={6}>
      {isPaused && <Hint>Paused. It resumes with the settings that it started with.</Hint>}
      {task?.state === 'done' && <Hint>{task.message}</Hint>}
      <Row>
        {isPaused && (
          <Button leftSection={<Play size={13} />} onClick={() => attempt(() => resumeInversion(run))}>
            Resume
          </Button>
        )}
        <Button variant={isPaused ? 'default' : 'filled'} disabled={!hasData} onClick={() => runCommand('run')}>
          {run ? 'Start again' : 'Run the inversion'}
        </Button>
      </Row>
    </Stack>
  );
}
