import { ScanSearch } from 'lucide-react';
import { saveFigureAs } from '../results/KeepPanel.tsx';
import { useDocument } from '../state/document.ts';
import { saveJob } from '../state/files.ts';
import { showRun, titleOf } from '../state/runs.ts';
import type { Workspace } from '../state/session.ts';
import { followInversionTasks, openIfInversion, resumeInversion, showInversion, startInversion } from './actions.ts';
import { InversionScreen } from './InversionScreen.tsx';
import { useInversion } from './state.ts';
import './inversion.css';

followInversionTasks();

export const workspace: Workspace = {
  id: 'inversion',
  title: 'Waveform inversion',
  description: 'Recover a velocity model from data, and watch it take shape.',
  icon: ScanSearch,
  Screen: InversionScreen,
  commands: {
    run: startInversion,
    figure: () => saveFigureAs(`${titleOf(useDocument.getState())} inversion`),
    save: () => saveJob(false),
    saveAs: () => saveJob(true),
    undo: () => useDocument.temporal.getState().undo(),
    redo: () => useDocument.temporal.getState().redo(),
  },
  open: openIfInversion,
  shown: () => useInversion.getState().run?.folder,
  resume(): unknown {
    const { run } = useInversion.getState();
    return run && resumeInversion(run);
  },
  tasks: { invert: ({ folder }) => showInversion(folder), observe: ({ folder }) => showRun(folder) },
};
