import { create } from 'zustand';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { Cut } from '../../server/sampling/planes.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { edit, useDocument } from '../state/document.ts';
import { useSession } from '../state/session.ts';

export const TABS = { start: 'Starting model', progress: 'Progress', fit: 'Data fit', compare: 'Compare' } as const;

/** What the workspace shows of one document. The settings themselves are the job's `inversion`. */
interface InversionView {
  tab: keyof typeof TABS;
  cut: Cut;
  shot: number;
  /** In Hz. The nearest of the step's frequencies is shown. */
  frequency?: number;
  /** The column of the section whose velocities are drawn against depth. */
  column?: number;
  /** Absent while the latest is followed. */
  step?: number;
  /** The inversion that is shown, and the job that resumes it. */
  run?: { folder: string; job: Job };
  /** The observed data that this page had modelled, and from what. */
  observing?: { folder: string; job: Job };
}

const FRESH: InversionView = { tab: 'start', cut: { normal: 'y' }, shot: 0 };

export const useInversion = create<InversionView>(() => FRESH);
export const setInversion = useInversion.setState;

useDocument.subscribe(({ id }, before) => {
  if (id !== before.id) setInversion(FRESH, true);
});

export function editInversion(settings: InversionSpec): void {
  edit((job) => {
    const kept = Object.entries({ ...job.inversion, ...settings }).filter(([, value]) => value !== undefined);
    job.inversion = Object.fromEntries(kept);
  });
}

export const latestTaskIn = (tasks: TaskRecord[], folder?: string): TaskRecord | undefined =>
  tasks.findLast((task) => task.folder === folder);

export const useTaskIn = (folder?: string): TaskRecord | undefined =>
  useSession(({ tasks }) => latestTaskIn(tasks, folder));
