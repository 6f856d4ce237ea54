import { produce } from 'immer';
import { temporal } from 'zundo';
import { create } from 'zustand';
import type { Job } from '../../jobs/schema/job.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';

/** A job as it is edited: its points are always lists, and its paths absolute. */
export type EditedJob = Omit<Job, 'sources' | 'receivers'> & { sources: PointsEntry[]; receivers: PointsEntry[] };

interface Document {
  /** Names this document's draft. Empty until a job is opened. */
  id: string;
  job: EditedJob;
  /** The job as it was opened or last saved; absent for work that exists nowhere else. */
  saved?: EditedJob;
  path?: string;
}

const STEPS_KEPT = 200;
/** Changes to one thing that follow each other this closely are undone together. */
const MERGE_MILLISECONDS = 900;
let lastEdit: { topic?: string; time: number } = { time: 0 };

export const useDocument = create<Document>()(
  temporal((): Document => ({ id: '', job: { model: { vp: 1500 }, sources: [], receivers: [] } }), {
    limit: STEPS_KEPT,
    partialize: ({ job }) => ({ job }),
    equality: (before, after) => before.job === after.job,
  }),
);

export const useJob = (): EditedJob => useDocument((document) => document.job);

export const isUnsaved = ({ id, job, saved }: Document): boolean => id !== '' && job !== saved;

export function editable(job: Job): EditedJob {
  return { ...job, sources: [job.sources].flat(), receivers: [job.receivers ?? []].flat() };
}

export function openDocument(given: Job, from: { path?: string; unsaved?: boolean; id?: string } = {}): void {
  const job = editable(given);
  const { id = crypto.randomUUID(), path, unsaved } = from;
  useDocument.setState({ id, job, path, saved: unsaved ? undefined : job });
  useDocument.temporal.getState().clear();
  lastEdit = { time: 0 };
}

/** Changes the job as one step of undo. Edits with the same `topic` in quick succession, as in a drag, make one step. */
export function edit(change: (job: EditedJob) => unknown, topic?: string): void {
  const history = useDocument.temporal.getState();
  const before = useDocument.getState().job;
  const job = produce(before, (draft) => void change(draft as EditedJob));
  if (job === before) return;
  const continues = topic !== undefined && topic === lastEdit.topic && Date.now() - lastEdit.time < MERGE_MILLISECONDS;
  if (continues && history.futureStates.length === 0) history.pause();
  useDocument.setState({ job });
  history.resume();
  lastEdit = { topic, time: Date.now() };
}

type Section = 'domain' | 'boundaries' | 'grid' | 'solver' | 'output' | 'survey' | 'traces';

/** Sets or clears settings, and leaves no empty section behind in the job file. */
export function editSection<S extends Section>(section: S, settings: Partial<NonNullable<Job[S]>>): void {
  edit((job) => {
    const kept = Object.entries({ ...job[section], ...settings }).filter(([, value]) => value !== undefined);
    Object.assign(job, { [section]: kept.length > 0 ? Object.fromEntries(kept) : undefined });
  });
}
