import { Wrench } from 'lucide-react';
import type { Tool } from '../../server/reader/tools-methods.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { saveFigureAs } from '../results/KeepPanel.tsx';
import type { Workspace } from '../state/session.ts';
import { followToolTasks, openIfTool, showResult, startShownTool, TAB_OF } from './actions.ts';
import { TABS, useTools } from './state.ts';
import { ToolsScreen } from './ToolsScreen.tsx';

followToolTasks();

const showTask = ({ kind, folder }: TaskRecord): void => showResult(kind as Tool, folder);

export const workspace: Workspace = {
  id: 'tools',
  title: 'Tools',
  icon: Wrench,
  Screen: ToolsScreen,
  commands: { run: startShownTool, figure: () => saveFigureAs(TABS[useTools.getState().tab]) },
  open: openIfTool,
  shown: () => useTools.getState().folders[useTools.getState().tab],
  tasks: Object.fromEntries(Object.keys(TAB_OF).map((tool) => [tool, showTask])),
};
