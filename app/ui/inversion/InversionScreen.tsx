import { Button, Group, Stack } from '@mantine/core';
import { Pause, Play, ScanSearch } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Job } from '../../jobs/schema/job.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';
import { runCommand } from '../commands/commands.ts';
import { fileName } from '../common/format.ts';
import { Tick } from '../controls/fields.tsx';
import { Block, Empty, Facts, Hint, Message, Row } from '../controls/layout.tsx';
import { Safeguard } from '../controls/Safeguard.tsx';
import { TaskCard, TaskProgress } from '../running/TaskCard.tsx';
import { call } from '../state/connection.ts';
import { useDocument, useJob } from '../state/document.ts';
import { isActive } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { beginInversion, chooseObservedData, modelObservedData, resumeInversion, surveyKey } from './actions.ts';
import { InversionStage } from './InversionStage.tsx';
import { JobSummary, MethodSettings, StartingModel } from './Settings.tsx';
import { CostLine, DataCheck } from './StartViews.tsx';
import { editInversion, type Progress, useInversion, useProgress, useTaskIn } from './state.ts';
import { TracesEditor } from './TracesEditor.tsx';

const well = (x: number, count: number): PointsEntry => ({ line: { from: { x, z: 20 }, to: { x, z: 980 }, count } });

const EXAMPLE: Job = {
  name: 'Wedge between two wells',
  model: { vp: { builtin: 'wedge' } },
  frequencies: [4, 7, 12, 20],
  sources: [well(20, 25)],
  receivers: [well(580, 65)],
  inversion: { spacing: 10, smoothStart: 100, iterations: 10, smoothing: 15, bounds: { min: 1400, max: 3200 } },
};

function RunControls({ progress: { task, record } }: { progress: Progress }): ReactNode {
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
      {!run && <CostLine />}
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

export function ObservedData(): ReactNode {
  const job = useJob();
  const observing = useInversion((view) => view.observing);
  const task = useTaskIn(observing?.folder);
  const { observed, trueModel } = job.inversion ?? {};
  const isStale = observing && observed?.file === observing.folder && surveyKey(observing.job) !== surveyKey(job);
  return (
    <Block title="2. Observed data">
      <Button
        variant={observed && !isStale ? 'default' : 'filled'}
        disabled={task && isActive(task)}
        onClick={() => attempt(modelObservedData)}
      >
        Model them from the job
      </Button>
      <Row>
        <Button variant="default" onClick={() => attempt(() => chooseObservedData('open'))}>
          From a file…
        </Button>
        <Button variant="default" onClick={() => attempt(() => chooseObservedData('folder'))}>
          From a run…
        </Button>
      </Row>
      {task && task.state !== 'done' && <TaskCard task={task} />}
      {observed ? (
        <Facts facts={{ Data: <span title={observed.file}>{fileName(observed.file)}</span> }} />
      ) : (
        <Hint>Modelled data come from the unsmoothed model, on a finer grid than the inversion uses.</Hint>
      )}
      {isStale && (
        <Message kind="warning">The job has changed since these data were modelled. Model them again.</Message>
      )}
      {!isStale && <DataCheck />}
      <Tick
        label="The job's model is the true one"
        value={trueModel === 'job'}
        onChange={(on) => editInversion({ trueModel: on ? 'job' : undefined })}
      />
    </Block>
  );
}

function Welcome(): ReactNode {
  return (
    <main className="stage">
      <Empty
        icon={ScanSearch}
        title="An inversion starts from a job"
        text="Set up a model, a survey and frequencies as for modelling, and come back here. Or open a job with inversion settings, or an inversion's folder."
      >
        <Group gap="xs">
          <Button onClick={() => beginInversion(EXAMPLE)}>Try an example</Button>
          <Button variant="default" onClick={() => runCommand('open')}>
            Open a job…
          </Button>
          <Button variant="default" onClick={() => runCommand('openRun')}>
            Open an inversion…
          </Button>
        </Group>
      </Empty>
    </main>
  );
}

export function InversionScreen(): ReactNode {
  const documentId = useDocument(({ id }) => id);
  const progress = useProgress();
  if (!documentId) return <Welcome />;
  return (
    <main className="workbench inversion" key={documentId}>
      <aside className="panel" aria-label="Inversion settings">
        <div className="panel-body">
          <JobSummary />
          <StartingModel />
          <ObservedData />
          <MethodSettings />
          <TracesEditor />
        </div>
        <footer>
          <RunControls progress={progress} />
        </footer>
      </aside>
      <Safeguard>
        <InversionStage progress={progress} />
      </Safeguard>
    </main>
  );
}
