import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import type { CommandName } from '../../desktop/bridge.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';

/** A part of the app beside modelling. A folder adds one by exporting `workspace` from its `workspace.tsx`. */
export interface Workspace {
  id: string;
  title: string;
  /** One sentence for the start screen. */
  description: string;
  icon: LucideIcon;
  /** Fills the window below the header. */
  Screen: ComponentType;
  /** What menus and keys do while the workspace is shown. Others that act on a job are disabled. */
  commands?: Partial<Record<CommandName, () => unknown>>;
  /** Offered every job file and run folder before modelling is. True means that it was opened here. */
  open?(path: string): Promise<boolean>;
  /** The kinds of task whose results this workspace shows, and how. */
  tasks?: Record<string, (task: TaskRecord) => unknown>;
}

/** Filled by the entry point, so that what lies below the workspaces need not import them. */
export const WORKSPACES: Workspace[] = [];
