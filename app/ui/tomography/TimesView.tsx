import { Button, Group } from '@mantine/core';
import { Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import { Empty, Message } from '../controls/layout.tsx';
import { useTaskIn } from '../inversion/state.ts';
import { TaskCard } from '../running/TaskCard.tsx';
import { useRequest } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { isActive, titleOf } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { ChartCard } from '../views/LineChart.tsx';
import { saveTraveltimes, startTraveltimes, takePicks } from './actions.ts';
import { hasResult, useTomography } from './state.ts';

/** The first arrivals of the job that is open in modelling. */
export function TimesView(): ReactNode {
  const folder = useTomography((view) => view.times);
  const document = useDocument();
  const task = useTaskIn(folder);
  const { data, ...status } = useRequest('traveltimes.open', hasResult(task) ? folder : undefined);
  if (!folder || !data) {
    const text = document.id
      ? `The first arrivals of ${titleOf(document)}, from each source at its receivers.`
      : 'Open a job or an example first. Its first arrivals can then be computed here.';
    return (
      <Empty icon={Timer} title="No traveltimes yet" text={text}>
        {task && <TaskCard task={task} />}
        <Button disabled={!document.id || (task && isActive(task))} onClick={() => attempt(startTraveltimes)}>
          Compute traveltimes
        </Button>
      </Empty>
    );
  }
  const series = data.curves.map(({ source, times }) => ({
    name: `Source ${source + 1}`,
    values: times.map((time) => 1000 * time),
  }));
  const x = series[0].values.map((_, receiver) => receiver + 1);
  const actions: Record<string, () => unknown> = {
    'Use as picks': () => takePicks(data.file),
    'Save as NumPy…': () => saveTraveltimes(folder, 'npy'),
    'Save as picks…': () => saveTraveltimes(folder, 'sgt'),
    'Compute again': startTraveltimes,
  };
  return (
    <>
      {task?.state === 'warning' && <Message kind="warning">{task.message}</Message>}
      <Group gap="xs" px={10} pb={8}>
        {Object.entries(actions).map(([label, action]) => (
          <Button key={label} variant="default" onClick={() => attempt(action)}>
            {label}
          </Button>
        ))}
      </Group>
      <div className="figure-area">
        <div className="view-grid">
          <ChartCard
            title="First arrivals"
            chart={{ x, series, xLabel: 'Receiver', yLabel: 'Time (ms)', whole: true }}
            {...status}
          />
        </div>
      </div>
    </>
  );
}
