import type { TaskRecord } from '../../server/tasks/task.ts';
import { fileName } from '../common/format.ts';
import { beginInversion } from '../inversion/actions.ts';
import { call } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { choosePath, stemOf } from '../state/files.ts';
import { isActive, startTask, titleOf } from '../state/runs.ts';
import { notify, useSession } from '../state/session.ts';
import { editSettings, FRESH, hasResult, setTomography, useTomography } from './state.ts';

export const takePicks = (file: string): void => setTomography(({ times }) => ({ ...FRESH, times, file }), true);

export async function choosePicks(): Promise<void> {
  const file = await choosePath({ mode: 'open', title: 'Choose an .sgt file or a table of picks' });
  if (file) takePicks(file);
}

export async function chooseStations(role: 'sources' | 'receivers'): Promise<void> {
  const file = await choosePath({ mode: 'open', title: `Choose the file that places the ${role}` });
  if (file) editSettings({ [role]: file });
}

export async function showTomography(folder: string): Promise<void> {
  const { file, settings } = await call('tomography.open', folder);
  setTomography(({ times }) => ({ ...FRESH, times, file, settings, folder }), true);
}

/** Takes a tomography's folder, or a file of picks. */
export async function openIfTomography(path: string): Promise<boolean> {
  const { folder, file } = await call('tomography.find', path);
  if (folder) await showTomography(folder);
  else if (file) takePicks(file);
  else return false;
  await call('app.remember', folder ?? path);
  return true;
}

export async function startTomography(): Promise<void> {
  const { file, settings } = useTomography.getState();
  if (!file) throw new Error('There are no picks yet. Choose their file.');
  const title = `${fileName(file).replace(/\.\w+$/, '')} tomography`;
  const { folder } = await startTask({ kind: 'tomography', title, params: { file, settings } });
  setTomography(({ tab }) => ({ folder, source: undefined, cut: FRESH.cut, tab: tab === 'times' ? 'model' : tab }));
}

export async function startFwi(folder: string): Promise<void> {
  beginInversion(await call('tomography.job', folder), { unsaved: true });
  useSession.setState({ screen: 'inversion' });
}

export async function startTraveltimes(): Promise<void> {
  const document = useDocument.getState();
  const { folder } = await startTask({
    kind: 'traveltimes',
    title: `${titleOf(document)} traveltimes`,
    params: document.job,
  });
  setTomography({ times: folder, tab: 'times' });
}

export async function saveTraveltimes(folder: string, extension: 'npy' | 'sgt'): Promise<void> {
  const name = `${stemOf(titleOf(useDocument.getState()))}-times.${extension}`;
  const path = await choosePath({ mode: 'save', title: 'Save the traveltimes', name });
  if (!path) return;
  await call('traveltimes.save', { folder, path });
  notify('done', `Saved ${path}`);
}

function onEnded(task: TaskRecord): void {
  const { kind, folder, state, title, message } = task;
  // The list of recent work is a convenience.
  if (kind === 'tomography' && hasResult(task)) void call('app.remember', folder).catch(() => {});
  if (useSession.getState().screen === 'tomography' || state === 'cancelled') return;
  notify(state === 'done' ? 'done' : state === 'failed' ? 'error' : 'warning', `${title}: ${message}`);
}

export function followTomographyTasks(): void {
  useSession.subscribe(({ tasks }, before) => {
    const ended = (task: TaskRecord): boolean =>
      !isActive(task) && before.tasks.some((was) => was.id === task.id && isActive(was));
    tasks.filter((task) => ['tomography', 'traveltimes'].includes(task.kind) && ended(task)).forEach(onEnded);
  });
}
