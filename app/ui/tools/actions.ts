import type { Tool } from '../../server/reader/tools-methods.ts';
import { fileName } from '../common/format.ts';
import { call } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { choosePath } from '../state/files.ts';
import { isActive, startTask, titleOf } from '../state/runs.ts';
import { notify, requireSoundFields, useSession } from '../state/session.ts';
import { editorOf, setTools, type Tab, useTools } from './state.ts';

export const TAB_OF: Record<Tool, Tab> = {
  linsolve: 'system',
  ranking: 'system',
  resonances: 'resonances',
  resolution: 'resolution',
};

export function showResult(tool: Tool, folder: string): void {
  const tab = TAB_OF[tool];
  setTools(({ folders }) => ({ tab, folders: { ...folders, [tab]: folder }, mode: 0, cut: { normal: 'y' } }));
}

/** The last matrix's right-hand side and result do not belong to the next. */
function takeMatrix(matrix: string): void {
  setTools(({ system, folders }) => ({
    tab: 'system',
    system: { ...system, matrix, rhs: undefined },
    folders: { ...folders, system: undefined },
  }));
}

export async function chooseMatrix(): Promise<void> {
  const matrix = await choosePath({ mode: 'open', title: 'Choose a Matrix Market file' });
  if (matrix) takeMatrix(matrix);
}

export async function chooseRhs(): Promise<void> {
  const rhs = await choosePath({ mode: 'open', title: 'Choose the right-hand side, as NumPy or Matrix Market' });
  if (rhs) editorOf('system')({ rhs });
}

/** Takes a tool's folder, or a matrix. */
export async function openIfTool(path: string): Promise<boolean> {
  const { tool, matrix } = await call('tools.find', path);
  if (tool) showResult(tool, path);
  else if (matrix) takeMatrix(matrix);
  else return false;
  await call('app.remember', path);
  return true;
}

export async function startTool(tool: Tool): Promise<void> {
  requireSoundFields();
  const [view, document, tab] = [useTools.getState(), useDocument.getState(), TAB_OF[tool]];
  const { matrix } = view.system;
  if (tab === 'system' && !matrix) throw new Error('There is no matrix yet. Choose its file.');
  if (tab !== 'system' && !document.id) throw new Error('There is no job yet. Open one, or an example.');
  const subject = tab === 'system' ? fileName(matrix ?? '').replace(/\..*$/, '') : titleOf(document);
  const params = tab === 'system' ? view.system : { ...view[tab], job: document.job };
  showResult(tool, (await startTask({ kind: tool, title: `${subject} ${tool}`, params })).folder);
}

export function startShownTool(): Promise<void> {
  const { tab } = useTools.getState();
  return startTool(tab === 'system' ? 'linsolve' : tab);
}

export async function saveArray(folder: string, name: string): Promise<void> {
  const path = await choosePath({ mode: 'save', title: `Save the ${name}`, name: `${name}.npy` });
  if (!path) return;
  await call('tools.save', { folder, path });
  notify('done', `Saved ${path}`);
}

/** Says how a tool ended, to a user who has gone on to other work. */
export function followToolTasks(): void {
  useSession.subscribe(({ tasks, screen }, before) => {
    if (screen === 'tools' || tasks === before.tasks) return;
    const wereActive = before.tasks.filter(isActive).map(({ id }) => id);
    for (const { kind, state, title, message } of tasks.filter(({ id }) => wereActive.includes(id))) {
      if (kind in TAB_OF && (state === 'done' || state === 'warning' || state === 'failed'))
        notify(state === 'failed' ? 'error' : state, `${title}: ${message}`);
    }
  });
}
