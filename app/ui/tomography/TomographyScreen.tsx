import { Button, Stack } from '@mantine/core';
import { ArrowRight, Spline } from 'lucide-react';
import type { ReactNode } from 'react';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { runCommand } from '../commands/commands.ts';
import { Empty, Message, Messages } from '../controls/layout.tsx';
import { Safeguard } from '../controls/Safeguard.tsx';
import { StageTabs } from '../controls/StageTabs.tsx';
import { useTaskIn } from '../inversion/state.ts';
import { TaskProgress } from '../running/TaskCard.tsx';
import { call, useRequest } from '../state/connection.ts';
import { isActive } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { startFwi } from './actions.ts';
import { FitViews, ModelViews } from './ResultViews.tsx';
import { PicksBlock, ResultBlock, SettingsFold } from './Settings.tsx';
import { hasResult, setTomography, TABS, useTomography } from './state.ts';
import { TimesView } from './TimesView.tsx';

function RunControls({ task, done }: { task?: TaskRecord; done?: string }): ReactNode {
  const file = useTomography((view) => view.file);
  if (task && isActive(task)) {
    return (
      <Stack gap={6}>
        <TaskProgress task={task} />
        <Button variant="default" onClick={() => attempt(() => call('task.cancel', task.id))}>
          Cancel
        </Button>
      </Stack>
    );
  }
  return (
    <Stack gap={6}>
      <Button variant={done ? 'default' : 'filled'} disabled={!file} onClick={() => runCommand('run')}>
        {done ? 'Run again' : 'Run the tomography'}
      </Button>
      {done && (
        <Button rightSection={<ArrowRight size={13} />} onClick={() => attempt(() => startFwi(done))}>
          Start FWI from this model
        </Button>
      )}
    </Stack>
  );
}

export function TomographyScreen(): ReactNode {
  const { folder, tab } = useTomography();
  const task = useTaskIn(folder);
  const { data, error, busy } = useRequest('tomography.open', hasResult(task) ? folder : undefined, {
    stamp: task?.state,
  });
  const shown = folder && data && !busy ? { folder, record: data } : undefined;
  const fault = task?.state === 'failed' ? task.message : !busy && error;
  const Views = tab === 'fit' ? FitViews : ModelViews;
  const result = (
    <>
      {fault && <Message kind="error">{fault}</Message>}
      <Messages kind="warning" texts={shown?.record.warnings} />
      {shown ? (
        <Views {...shown} />
      ) : (
        <Empty
          icon={Spline}
          title={task && isActive(task) ? 'Fitting the picks' : 'No model yet'}
          text="Choose an .sgt file or a table of first arrivals, and run. The grid, the start and the smoothing are chosen from the picks."
        />
      )}
    </>
  );
  return (
    <main className="workbench">
      <aside className="panel" aria-label="Tomography settings">
        <div className="panel-body">
          <PicksBlock />
          <SettingsFold />
          {shown && <ResultBlock {...shown} />}
        </div>
        <footer>
          <RunControls task={task} done={shown?.folder} />
        </footer>
      </aside>
      <div className="stage">
        <div className="stage-bar">
          <StageTabs
            name="Views of the tomography"
            tabs={TABS}
            value={tab}
            onChange={(chosen) => setTomography({ tab: chosen })}
          />
        </div>
        <Safeguard>{tab === 'times' ? <TimesView /> : result}</Safeguard>
      </div>
    </main>
  );
}
