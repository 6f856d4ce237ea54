import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { Params } from '../../server/protocol.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { fileName } from '../common/format.ts';
import { call } from '../state/connection.ts';
import { openDocument, useDocument } from '../state/document.ts';
import { choosePath, stemOf } from '../state/files.ts';
import { adoptSetup, isActive, mayAdopt, startTask, titleOf } from '../state/runs.ts';
import { notify, useSession } from '../state/session.ts';
import { resetView } from '../state/view.ts';
import { editInversion, latestTaskIn, type Shown, setInversion, useInversion } from './state.ts';

export type Exported = Params<'inversion.export'>['what'];

/** All that the observed data depend on. */
export const surveyKey = ({ inversion, name, description, output, traces, ...survey }: Job): string =>
  JSON.stringify(survey);

export function beginInversion(...document: Parameters<typeof openDocument>): void {
  openDocument(...document);
  resetView();
}

export function adoptInversion({ folder, record }: Pick<Shown, 'folder' | 'record'>): void {
  adoptSetup({ folder, record });
  resetView();
  setInversion({ run: { folder, job: record.job }, tab: 'progress' });
}

export async function showInversion(folder: string, opened = false): Promise<void> {
  if (useInversion.getState().run?.folder !== folder) {
    const { record } = await call('inversion.open', folder);
    if (!record) throw new Error(`${fileName(folder)} holds no inversion yet.`);
    if (mayAdopt(folder, opened)) return adoptInversion({ folder, record });
    setInversion({ run: { folder, job: record.job }, step: undefined });
  }
  setInversion({ tab: 'progress' });
}

/** Takes an inversion's folder, or a job that has inversion settings. */
export async function openIfInversion(path: string, keepsJob = false): Promise<boolean> {
  const folder = await call('inversion.find', path);
  if (folder) await showInversion(folder, !keepsJob);
  else {
    if ((await call('path.describe', path)).kind !== 'job') return false;
    const job = await call('job.open', path);
    if (!job.inversion) return false;
    beginInversion(job, { path });
  }
  await call('app.remember', folder ?? path);
  return true;
}

export async function modelObservedData(): Promise<void> {
  const document = useDocument.getState();
  const { job } = document;
  const params = { ...job, inversion: { ...job.inversion, observed: undefined } };
  const { folder } = await startTask({ kind: 'observe', title: `${titleOf(document)} data`, params });
  setInversion({ observing: { folder, job } });
}

export async function chooseObservedData(mode: 'open' | 'folder'): Promise<void> {
  const title = mode === 'open' ? 'Choose an NPY array or SEG-Y gathers' : 'Choose a run folder';
  const file = await choosePath({ mode, title });
  if (file) editInversion({ observed: { file } });
}

export async function startInversion(): Promise<void> {
  const document = useDocument.getState();
  const { job } = document;
  if (!job.inversion?.observed) throw new Error('There are no observed data yet. Model them, or choose a file.');
  const { folder } = await startTask({ kind: 'invert', title: `${titleOf(document)} inversion`, params: job });
  setInversion({ run: { folder, job }, step: undefined, tab: 'progress' });
}

export async function resumeInversion({ folder, job }: { folder: string; job: Job }): Promise<void> {
  const task = latestTaskIn(useSession.getState().tasks, folder);
  if (task) await call('task.resume', task.id);
  else await startTask({ kind: 'invert', title: fileName(folder), folder, params: job });
  setInversion({ step: undefined });
}

export async function exportStep(
  folder: string,
  step: number,
  parameter: ParameterName,
  what: Exported,
  extension: string,
): Promise<void> {
  const name = `${stemOf(titleOf(useDocument.getState()))}-${parameter === 'vp' ? '' : `${parameter}-`}${what}-${step}.${extension}`;
  const path = await choosePath({ mode: 'save', title: `Export the ${what}`, name });
  if (!path) return;
  await call('inversion.export', { folder, step, what, parameter, path });
  notify('done', `Saved ${path}`);
}

function onEnded({ kind, folder, state, title, message }: TaskRecord): void {
  if (kind === 'observe' && state === 'done' && useInversion.getState().observing?.folder === folder) {
    editInversion({ observed: { file: folder }, trueModel: 'job' });
  }
  if (useSession.getState().screen === 'inversion' || state === 'cancelled') return;
  notify(state === 'done' ? 'done' : state === 'failed' ? 'error' : 'warning', `${title}: ${message}`);
}

export function followInversionTasks(): void {
  useSession.subscribe(({ tasks }, before) => {
    const active = new Set(before.tasks.filter(isActive).map(({ id }) => id));
    for (const task of tasks) {
      if (['observe', 'invert'].includes(task.kind) && active.has(task.id) && !isActive(task)) onEnded(task);
    }
  });
}
