import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord, SolveRecord } from '../../jobs/results/record.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { Params } from '../../server/protocol.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { fileName } from '../common/format.ts';
import { call } from './connection.ts';
import { type EditedJob, isUnsaved, openDocument, useDocument } from './document.ts';
import { attempt, dismissErrors, goTo, notify, requireSoundFields, useSession, WORKSPACES } from './session.ts';
import { planOf, refusalsOf } from './setup.ts';
import { type OpenRun, resetView, setView, useView } from './view.ts';

interface Origin {
  id: string;
  /** Absent where the job has been changed and the page reloaded since. */
  job?: EditedJob;
}

/** What each run folder was made from, where this page knows it. */
export const origins = new Map<string, Origin>();
let readings = 0;

export const isActive = ({ state }: TaskRecord): boolean => state === 'queued' || state === 'running';

/** How the job being edited stands to the one that a run was made from. */
export function kinshipOf(folder: string, { id, job }: Origin): 'same' | 'changed' | 'other' {
  const origin = origins.get(folder);
  return origin?.id !== id ? 'other' : origin.job === job ? 'same' : 'changed';
}

export function titleOf({ job, path }: { job: { name?: string }; path?: string }): string {
  return job.name || (path ? fileName(path).replace(/(\.job)?\.(json|ya?ml)$/i, '') : 'Untitled');
}

export const findSolve = (record: RunRecord, frequencyIndex: number, source: number): SolveRecord | undefined =>
  record.solves.find((solve) => solve.frequencyIndex === frequencyIndex && solve.source === source);

export async function readRun(folder: string): Promise<OpenRun> {
  return { folder, record: await call('run.open', folder), stamp: readings++ };
}

/** Queues work, and clears away the errors of earlier attempts. */
export async function startTask(task: Params<'task.start'>): Promise<TaskRecord> {
  requireSoundFields();
  dismissErrors();
  const stillborn = useSession
    .getState()
    .tasks.filter(({ state, progress }) => state === 'failed' && !progress?.stored);
  await Promise.all(stillborn.map(({ id }) => call('task.dismiss', id)));
  const { id, job } = useDocument.getState();
  const started = await call('task.start', task);
  if (!task.folder) origins.set(started.folder, { id, job });
  return started;
}

async function passesCheck(job: EditedJob): Promise<boolean> {
  const plan = await planOf(job).catch(() => undefined);
  // The memory that another run holds will be free by this one's turn.
  const waits = useSession.getState().tasks.some(isActive);
  const freeDisk = await call('app.freeDisk', null);
  return plan !== undefined && refusalsOf({ ...plan, fits: plan.fits || waits }, freeDisk).length === 0;
}

export async function startRun(): Promise<void> {
  const document = useDocument.getState();
  const { id, job } = document;
  if (useSession.getState().checking) return;
  requireSoundFields();
  if (job.sources.length === 0) {
    goTo('survey');
    throw new Error('There is no source yet. Add one under Sources.');
  }
  useSession.setState({ checking: true });
  if (!(await passesCheck(job).finally(() => useSession.setState({ checking: false })))) {
    useSession.setState(({ refusals }) => ({ refusals: refusals + 1 }));
    goTo('check');
    throw new Error('This job cannot be solved as it stands. The verdict says why.');
  }
  const task = await startTask({ kind: 'solve', title: titleOf(document), params: job });
  // It may have been edited while it was checked.
  origins.set(task.folder, { id, job });
  goTo('run');
}

/** Goes on with a run in its own folder, whoever began it. */
export async function resumeRun({ folder, record }: OpenRun): Promise<void> {
  const earlier = useSession.getState().tasks.findLast((task) => task.folder === folder);
  goTo('run');
  if (earlier) await call('task.resume', earlier.id);
  else await startTask({ kind: 'solve', title: record.job.name ?? fileName(folder), folder, params: record.job });
}

export async function cancelRun(): Promise<void> {
  const running = useSession.getState().tasks.find((task) => task.state === 'running');
  if (running) await call('task.cancel', running.id);
}

/** The frequency and source that were being looked at, if this run has solved them, or else its first. */
function solvedNear(record: RunRecord, view: { frequencyIndex: number; source: number }): typeof view {
  const { frequencyIndex = 0, source = 0 } =
    findSolve(record, view.frequencyIndex, view.source) ?? record.solves[0] ?? {};
  return { frequencyIndex, source };
}

function display(run: OpenRun): void {
  const { shots, job, solves, frequencies } = run.record;
  const hasFields = solves.some((solve) => solve.files.npy);
  const { channels } = spreadsOf({ job, shots });
  const fallback = job.time ? 'gathers' : shots.length > 1 ? 'panels' : 'receivers';
  setView((view) => ({
    run,
    minus: undefined,
    // The lowest frequencies of a record in time hold next to nothing.
    ...solvedNear(
      run.record,
      job.time && !view.run ? { ...view, frequencyIndex: Math.floor(frequencies.length / 3) } : view,
    ),
    receiver: view.receiver < channels ? view.receiver : 0,
    tab: channels > 0 && (job.time || !hasFields) ? fallback : 'wavefield',
    tool: 'move',
  }));
}

/** Makes the set-up of a run the job being edited. An unsaved one that it replaces stays among the drafts. */
export function adoptSetup({ folder, record }: { folder: string; record: { job: Job } }): void {
  const made = origins.get(folder)?.job ?? { ...record.job, name: record.job.name ?? fileName(folder) };
  openDocument(made);
  const { id, job } = useDocument.getState();
  origins.set(folder, { id, job });
}

/** Results bring their set-up along where no job is open, or where they are `opened` over one with nothing unsaved. */
export function mayAdopt(folder: string, opened: boolean): boolean {
  const document = useDocument.getState();
  return kinshipOf(folder, document) === 'other' && (!document.id || (opened && !isUnsaved(document)));
}

export async function showRun(folder: string, opened = false): Promise<void> {
  const run = await readRun(folder);
  const document = useDocument.getState();
  const isForeign = (shown?: OpenRun): boolean => shown !== undefined && kinshipOf(shown.folder, document) === 'other';
  const before = useView.getState().run;
  if (before?.folder !== folder && (isForeign(run) || isForeign(before))) resetView();
  if (mayAdopt(folder, opened)) adoptSetup(run);
  display(run);
  goTo('look');
  await call('app.remember', folder);
}

export async function showTask(task: TaskRecord): Promise<void> {
  const workspace = WORKSPACES.find(({ tasks }) => tasks?.[task.kind]);
  if (!workspace) return showRun(task.folder);
  useSession.setState({ screen: workspace.id });
  await workspace.tasks?.[task.kind](task);
}

async function onEnded(task: TaskRecord): Promise<void> {
  const { screen, page, tasks } = useSession.getState();
  const watching = screen === 'modelling' && page === 'run';
  const hasResults = task.state === 'done' || task.state === 'warning';
  if (hasResults && watching && !tasks.some(isActive)) return showRun(task.folder);
  if (useView.getState().run?.folder === task.folder) setView({ run: await readRun(task.folder) });
  else if (hasResults && origins.get(task.folder)?.id === useDocument.getState().id && page !== 'look') {
    display(await readRun(task.folder));
  }
  if (watching || task.state === 'cancelled') return;
  notify(task.state === 'done' ? 'done' : hasResults ? 'warning' : 'error', `${task.title}: ${task.message}`);
}

/** Moves on to the results when the run that the user watches ends, and reports any other. */
export function followTasks(): void {
  useSession.subscribe(({ tasks }, before) => {
    if (tasks === before.tasks) return;
    for (const task of tasks) {
      const wasActive = before.tasks.some((earlier) => earlier.id === task.id && isActive(earlier));
      if (task.kind === 'solve' && wasActive && !isActive(task)) void attempt(() => onEnded(task));
    }
  });
}
