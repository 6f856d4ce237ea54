import { create } from 'zustand';
import { formatHertz } from '../../../engine/format.ts';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import type { InversionSpec } from '../../jobs/schema/inversion.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { Cut } from '../../server/sampling/planes.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import type { InversionRecord, InversionStep } from '../../workflows/inversion/record.ts';
import { useRequest } from '../state/connection.ts';
import { edit, useDocument } from '../state/document.ts';
import { useSession } from '../state/session.ts';

export const TABS = {
  start: 'Starting model',
  progress: 'Progress',
  fit: 'Data fit',
  checks: 'Checks',
  compare: 'Compare',
} as const;

/** What the workspace shows of one document. The settings themselves are the job's `inversion`. */
interface InversionView {
  tab: keyof typeof TABS;
  cut: Cut;
  /** Shown if it is inverted for; see `useParameter`. */
  parameter?: ParameterName;
  /** A row of the data, whose shots lie in order along the line. */
  shot: number;
  part: 'real' | 'amplitude' | 'phase';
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

const FRESH: InversionView = { tab: 'start', cut: { normal: 'y' }, shot: 0, part: 'real' };

export const useInversion = create<InversionView>(() => FRESH);
export const setInversion = useInversion.setState;

useDocument.subscribe(({ id }, before) => {
  if (id !== before.id) setInversion(FRESH, true);
});

/** The one that is shown, of an inversion's parameters. */
export function useParameter(parameters: ParameterName[] = ['vp']): ParameterName {
  const chosen = useInversion((view) => view.parameter);
  return chosen && parameters.includes(chosen) ? chosen : parameters[0];
}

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

/** One step of an inversion that has at least one. */
export interface Shown {
  folder: string;
  record: InversionRecord;
  step: InversionStep;
}

export interface Progress {
  task?: TaskRecord;
  record?: InversionRecord;
  shown?: Shown;
  error?: string;
}

/** Reads the inversion's folder again whenever its task stores a step or ends. */
export function useProgress(): Progress {
  const folder = useInversion(({ run }) => run?.folder);
  const chosen = useInversion(({ step }) => step);
  const task = useTaskIn(folder);
  const { data, error } = useRequest('inversion.open', folder, { stamp: [task?.state, task?.progress?.stored] });
  const record = data?.folder === folder ? data?.record : undefined;
  const step = record?.steps[chosen ?? -1] ?? record?.steps.at(-1);
  return { task, record, error, shown: folder && record && step ? { folder, record, step } : undefined };
}

export function groupName(frequencies: number[]): string {
  if (frequencies.length === 1) return formatHertz(frequencies[0]);
  return `${Math.min(...frequencies)} to ${formatHertz(Math.max(...frequencies))}`;
}

export const stepName = ({ record, step }: Shown): string =>
  `${groupName(record.groups[step.group].frequencies)}, iteration ${step.iteration}`;
