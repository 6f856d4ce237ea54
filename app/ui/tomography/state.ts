import { create } from 'zustand';
import type { Cut } from '../../server/sampling/planes.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import type { TomographySpec } from '../../workflows/tomography/options.ts';

export const TABS = { model: 'Model', fit: 'Picks and fit', times: "A job's traveltimes" } as const;

interface TomographyView {
  tab: keyof typeof TABS;
  /** The picks, and the settings of the next run. */
  file?: string;
  settings: TomographySpec;
  /** The run that is shown. */
  folder?: string;
  cut: Cut;
  /** The one source whose fit is shown. */
  source?: number;
  /** The folder of a job's traveltimes. */
  times?: string;
}

export const FRESH: TomographyView = { tab: 'model', settings: {}, cut: { normal: 'y' } };

export const useTomography = create<TomographyView>(() => FRESH);
export const setTomography = useTomography.setState;

export const editSettings = (change: TomographySpec): void =>
  setTomography(({ settings }) => ({ settings: { ...settings, ...change } }));

/** A folder that was opened, and not run here, has no task. */
export const hasResult = (task?: TaskRecord): boolean => !task || task.state === 'done' || task.state === 'warning';
