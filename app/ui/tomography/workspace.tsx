import { Spline } from 'lucide-react';
import { saveFigureAs } from '../results/KeepPanel.tsx';
import type { Workspace } from '../state/session.ts';
import { followTomographyTasks, openIfTomography, showTomography, startTomography } from './actions.ts';
import { setTomography, useTomography } from './state.ts';
import { TomographyScreen } from './TomographyScreen.tsx';

followTomographyTasks();

export const workspace: Workspace = {
  id: 'tomography',
  title: 'First-arrival tomography',
  description: 'Turn picks into a velocity model, and start FWI from it.',
  icon: Spline,
  Screen: TomographyScreen,
  commands: { run: startTomography, figure: () => saveFigureAs('Tomography') },
  open: openIfTomography,
  shown: () => useTomography.getState().folder,
  tasks: {
    tomography: ({ folder }) => showTomography(folder),
    traveltimes: ({ folder }) => setTomography({ times: folder, tab: 'times' }),
  },
};
