import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord, SolveRecord } from '../../jobs/results/record.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { fileName } from '../common/format.ts';
import { call } from './connection.ts';
import { type EditedJob, openDocument, useDocument } from './document.ts';
import { attempt, goTo, notify, useSession, WORKSPACES } from './session.ts';
import { type OpenRun, resetView, setView, useView } from './view.ts';

/** What each run folder was made from, where this page knows it. */
const origins = new Map<string, { id: string; job: EditedJob }>();
let readings = 0;

export const isActive = ({ state }: TaskRecord): boolean => state === 'queued' || state === 'running';

export const jobOfRun = (folder: string): EditedJob | undefined => origins.get(folder)?.job;

export function titleOf({ job, path }: { job: { name?: string }; path?: string }): string {
  return job.name || (path ? fileName(path).replace(/(\.job)?\.(json|ya?ml)$/i, '') : 'Untitled');
}

export const findSolve = (record: RunRecord, frequencyIndex: number, source: number): SolveRecord | undefined =>
  record.solves.find((solve) => solve.frequencyIndex === frequencyIndex && solve.source === source);

export async function readRun(folder: string): Promise<OpenRun> {
  return { folder, record: await call('run.open', folder), stamp: readings++ };
}

export async function startRun(): Promise<void> {
  const document = useDocument.getState();
  if (document.job.sources.length === 0) {
    goTo('survey');
    throw new Error('There is no source yet. Add one under Sources.');
  }
  goTo('run');
  const task = await call('task.start', { kind: 'solve', title: titleOf(document), params: document.job });
  origins.set(task.folder, { id: document.id, job: document.job });
}

/** Goes on with a run in its own folder, whoever began it. */
export async function resumeRun({ folder, record }: OpenRun): Promise<void> {
  const earlier = useSession.getState().tasks.findLast((task) => task.folder === folder);
  goTo('run');
  if (earlier) await call('task.resume', earlier.id);
  else
    await call('task.start', { kind: 'solve', title: record.job.name ?? fileName(folder), folder, params: record.job });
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
  const { shots, job, solves } = run.record;
  const hasFields = solves.some((solve) => solve.files.npy);
  const { channels } = spreadsOf({ job, shots });
  const fallback = job.time ? 'gathers' : shots.length > 1 ? 'panels' : 'receivers';
  setView((view) => ({
    run,
    minus: undefined,
    ...solvedNear(run.record, view),
    receiver: view.receiver < channels ? view.receiver : 0,
    tab: channels > 0 && (job.time || !hasFields) ? fallback : 'wavefield',
    tool: 'move',
  }));
}

/** Shows a run. One that came from another document brings its set-up with it. */
export async function showRun(folder: string): Promise<void> {
  const run = await readRun(folder);
  const origin = origins.get(folder);
  if (origin?.id !== useDocument.getState().id) {
    openDocument(origin?.job ?? { ...run.record.job, name: run.record.job.name ?? fileName(folder) });
    resetView();
    const { id, job } = useDocument.getState();
    origins.set(folder, { id, job });
  }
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
  if (hasResults) await call('app.remember', task.folder);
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
