import { formatHertz } from '../../../engine/format.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import type { InversionRecord, InversionStep } from '../../workflows/inversion/record.ts';
import { useRequest } from '../state/request.ts';
import { useInversion, useTaskIn } from './state.ts';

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
