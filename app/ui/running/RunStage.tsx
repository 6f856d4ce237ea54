import { Button, Loader } from '@mantine/core';
import { Activity, CircleAlert, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaskProgress } from '../../server/tasks/task.ts';
import { Empty } from '../controls/layout.tsx';
import type { Size } from '../render/frame.ts';
import { startRun } from '../state/runs.ts';
import { attempt, goTo, useSession } from '../state/session.ts';
import { LineChart } from '../views/LineChart.tsx';
import { ViewCard } from '../views/ViewCard.tsx';

const FEWEST_ITERATIONS = 10;

function Residuals({ size, progress: { curves = [], target } }: { size: Size; progress: TaskProgress }): ReactNode {
  const length = Math.max(FEWEST_ITERATIONS + 1, ...curves.map(({ values }) => values.length));
  const x = Array.from({ length }, (_, iteration) => iteration);
  const goal = target ? [{ name: 'Tolerance', values: x.map(() => target), dashed: true }] : [];
  return (
    <LineChart
      size={size}
      log
      whole
      x={x}
      xLabel="Iteration"
      yLabel="Relative residual"
      series={[...curves, ...goal]}
    />
  );
}

export function RunStage(): ReactNode {
  const solves = useSession((session) => session.tasks).filter(({ kind }) => kind === 'solve');
  const task = solves.find(({ state }) => state === 'running') ?? solves.at(-1);
  const progress = task?.progress?.curves?.length ? task.progress : undefined;
  if (!task) {
    return (
      <div className="stage">
        <Empty
          icon={Activity}
          title="Nothing has been run yet"
          text="The residual is plotted here as the solver works."
        >
          <Button leftSection={<Play size={13} />} onClick={() => attempt(startRun)}>
            Solve this job
          </Button>
        </Empty>
      </div>
    );
  }
  if (task.state === 'failed' && !progress) {
    return (
      <div className="stage">
        <Empty icon={CircleAlert} title="The run did not start" text={task.message}>
          <Button variant="default" onClick={() => goTo('survey')}>
            Back to the set-up
          </Button>
        </Empty>
      </div>
    );
  }
  return (
    <div className="stage">
      <div className="figure-area" style={{ paddingTop: 10 }}>
        <ViewCard title={`${task.title}: convergence`}>
          {(size) =>
            progress ? (
              <Residuals size={size} progress={progress} />
            ) : (
              <div className="view-error">
                <span className="with-icon">
                  {task.state === 'running' && <Loader size="xs" />}
                  {task.message || task.progress?.label || 'Waiting for the engine'}
                </span>
              </div>
            )
          }
        </ViewCard>
      </div>
    </div>
  );
}
