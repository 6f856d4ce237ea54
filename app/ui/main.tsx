import { useDocument } from './state/document.ts';
import { keepPlace } from './state/place.ts';
import { dismissErrors } from './state/session.ts';
import '@fontsource/inter/latin-400.css';
import '@fontsource/inter/latin-500.css';
import '@fontsource/inter/latin-600.css';
import '@mantine/core/styles.css';
import 'uplot/dist/uPlot.min.css';
import './shell/shell.css';
import './dialogs/dialogs.css';
import './start/start.css';
import './views/views.css';
import { createRoot } from 'react-dom/client';
import { listenForCommands } from './commands/commands.ts';
import { App } from './shell/App.tsx';
import { connect } from './state/connection.ts';
import { keepDrafts } from './state/drafts.ts';
import { followTasks } from './state/runs.ts';
import { WORKSPACES, type Workspace } from './state/session.ts';
import { restoreTheme } from './state/theme.ts';

async function loadWorkspaces(): Promise<void> {
  const found = import.meta.glob<{ workspace: Workspace }>('./*/workspace.tsx');
  for (const load of Object.values(found)) WORKSPACES.push((await load()).workspace);
}

connect();
keepDrafts();
followTasks();
useDocument.subscribe(({ job }, before) => job !== before.job && dismissErrors());
listenForCommands();
// Canvases do not redraw when a font arrives, so it is loaded first.
const fonts = ['400', '600'].map((weight) => document.fonts.load(`${weight} 12px Inter`));
void Promise.all([Promise.allSettled([...fonts, restoreTheme()]), loadWorkspaces().then(keepPlace)]).then(() => {
  createRoot(document.getElementById('root') as HTMLElement).render(<App />);
});
