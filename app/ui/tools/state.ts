import { create } from 'zustand';
import type { Cut } from '../../server/sampling/planes.ts';
import type { ResolutionParams, ResonanceParams, SystemParams } from '../../server/tasks/tools.ts';

export const TABS = { system: 'Linear system', resonances: 'Resonances', resolution: 'Resolution' } as const;
export type Tab = keyof typeof TABS;

interface Settings {
  system: Partial<SystemParams>;
  resonances: ResonanceParams;
  resolution: ResolutionParams;
}

interface ToolsView extends Settings {
  tab: Tab;
  /** The result that each tab shows. */
  folders: Partial<Record<Tab, string>>;
  mode: number;
  cut: Cut;
}

export const useTools = create<ToolsView>(() => ({
  tab: 'system',
  system: {},
  resonances: {},
  resolution: {},
  folders: {},
  mode: 0,
  cut: { normal: 'y' },
}));
export const setTools = useTools.setState;

export const editorOf =
  <T extends Tab>(tab: T) =>
  (change: Settings[T]): void =>
    setTools((view) => ({ [tab]: { ...view[tab], ...change } }));
