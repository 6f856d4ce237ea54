import { Button, Stack } from '@mantine/core';
import { Wrench } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ToolResult } from '../../server/reader/tools-methods.ts';
import { runCommand } from '../commands/commands.ts';
import { Empty } from '../controls/layout.tsx';
import { Safeguard } from '../controls/Safeguard.tsx';
import { StageTabs } from '../controls/StageTabs.tsx';
import { useTaskIn } from '../inversion/state.ts';
import { TaskCard } from '../running/TaskCard.tsx';
import { useRequest } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { isActive } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { hasResult } from '../tomography/state.ts';
import { saveArray, startTool } from './actions.ts';
import { ModesView, ResolutionView } from './MapViews.tsx';
import { ResolutionSettings, ResonanceSettings, SystemSettings } from './Settings.tsx';
import { RankingView, SolutionView } from './SystemViews.tsx';
import { setTools, TABS, type Tab, useTools } from './state.ts';

const PARTS: Record<Tab, { Settings(): ReactNode; action: string; array: string; text: string }> = {
  system: {
    Settings: SystemSettings,
    action: 'Solve the system',
    array: 'solution',
    text: 'Solve a sparse matrix from a Matrix Market file, or find the method that does so quickest.',
  },
  resonances: {
    Settings: ResonanceSettings,
    action: 'Find the resonances',
    array: 'modes',
    text: "The frequencies at which the open job's model rings, and their modes. Every face must be free or rigid.",
  },
  resolution: {
    Settings: ResolutionSettings,
    action: 'Map the resolution',
    array: 'resolution',
    text: "How much of a change at each place an inversion of the open job's survey would recover. It needs no data.",
  },
};

function ResultView({ folder, result: { tool, record } }: { folder: string; result: ToolResult }): ReactNode {
  if (tool === 'linsolve') return <SolutionView record={record} />;
  if (tool === 'ranking') return <RankingView record={record} />;
  return tool === 'resonances' ? <ModesView {...{ folder, record }} /> : <ResolutionView {...{ folder, record }} />;
}

const hasArray = ({ tool, record }: ToolResult): boolean =>
  tool === 'linsolve' ? record.converged : tool !== 'ranking';

export function ToolsScreen(): ReactNode {
  const { tab, folders, system } = useTools();
  const hasJob = useDocument((document) => document.id !== '');
  const [folder, { Settings, action, array, text }] = [folders[tab], PARTS[tab]];
  const task = useTaskIn(folder);
  const stored = hasResult(task) ? folder : undefined;
  const { data, error, busy } = useRequest('tools.open', stored, { stamp: task?.state });
  const shown = stored && data && !busy ? { folder: stored, result: data } : undefined;
  const disabled = !(tab === 'system' ? system.matrix : hasJob) || (task && isActive(task));
  return (
    <main className="workbench">
      <aside className="panel" aria-label="Settings of the tool">
        <div className="panel-body">
          <Settings />
        </div>
        <footer>
          <Stack gap={6}>
            <Button disabled={disabled} onClick={() => runCommand('run')}>
              {action}
            </Button>
            {tab === 'system' && (
              <Button variant="default" disabled={disabled} onClick={() => attempt(() => startTool('ranking'))}>
                Compare all methods
              </Button>
            )}
            {shown && hasArray(shown.result) && (
              <Button variant="default" onClick={() => attempt(() => saveArray(shown.folder, array))}>
                Save as NumPy…
              </Button>
            )}
          </Stack>
        </footer>
      </aside>
      <div className="stage">
        <div className="stage-bar">
          <StageTabs name="Tools" tabs={TABS} value={tab} onChange={(chosen) => setTools({ tab: chosen })} />
        </div>
        <Safeguard key={folder ?? tab}>
          {shown ? (
            <ResultView {...shown} />
          ) : (
            <Empty icon={Wrench} title={TABS[tab]} text={(stored && !busy && error) || text}>
              {task && !stored && <TaskCard task={task} />}
            </Empty>
          )}
        </Safeguard>
      </div>
    </main>
  );
}
