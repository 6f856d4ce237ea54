import type { LucideIcon } from 'lucide-react';
import type { ComponentType } from 'react';
import { create } from 'zustand';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { ChooseRequest, CommandName } from '../../desktop/bridge.ts';
import type { FileSpec } from '../../jobs/schema/model.ts';
import type { TaskRecord } from '../../server/tasks/task.ts';
import { messageOf } from '../common/format.ts';

export const PAGES = ['model', 'survey', 'check', 'run', 'look', 'keep'] as const;
export type Page = (typeof PAGES)[number];

interface Notice {
  id: number;
  kind: 'done' | 'warning' | 'error';
  text: string;
}

export interface ImportRequest {
  spec: FileSpec;
  quantity: Quantity;
  accept(spec: FileSpec): unknown;
}

interface Session {
  /** `start`, `modelling`, or the id of a workspace. */
  screen: string;
  page: Page;
  theme: 'light' | 'dark';
  connected: boolean;
  tasks: TaskRecord[];
  notices: Notice[];
  helping: boolean;
  /** Solve has been pressed, and the job is being checked. */
  checking: boolean;
  /** Counts the jobs that Solve has refused, so that Check looks again. */
  refusals: number;
  choosing?: ChooseRequest & { answer(path?: string): void };
  importing?: ImportRequest;
}

const NOTICE_MILLISECONDS = 6000;
let nextNotice = 0;

export const useSession = create<Session>(() => ({
  screen: 'start',
  page: 'model',
  theme: matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light',
  connected: true,
  tasks: [],
  notices: [],
  helping: false,
  checking: false,
  refusals: 0,
}));

export const goTo = (page: Page): void => useSession.setState({ screen: 'modelling', page });

export function dismiss(id: number): void {
  useSession.setState(({ notices }) => ({ notices: notices.filter((notice) => notice.id !== id) }));
}

/** Good news goes away by itself; the rest stays until it is closed. */
export function notify(kind: Notice['kind'], text: string): void {
  const id = nextNotice++;
  useSession.setState(({ notices }) => ({
    notices: [...notices.filter((notice) => notice.text !== text).slice(-2), { id, kind, text }],
  }));
  if (kind === 'done') setTimeout(() => dismiss(id), NOTICE_MILLISECONDS);
}

/** An error is about what was asked last, so it goes when the job changes or is solved. */
export function dismissErrors(): void {
  const { notices } = useSession.getState();
  for (const { id } of notices.filter(({ kind }) => kind === 'error')) dismiss(id);
}

/** Refuses to go on while a field shows a text that the job does not hold. */
export function requireSoundFields(): void {
  const field = document.querySelector<HTMLElement>('[data-rejected]');
  if (!field) return;
  field.focus();
  throw new Error(`${field.dataset.rejected}. Correct it, or press Esc to keep the value before.`);
}

/** Goes where the user asks, unless that would hide a field that still needs correcting. */
export const leaveFor = (page: Page): Promise<void> =>
  attempt(() => {
    requireSoundFields();
    goTo(page);
  });

/** Does something for the user, and tells them if it fails. */
export async function attempt(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    notify('error', messageOf(error));
  }
}

/** A part of the app beside modelling. A folder adds one by exporting `workspace` from its `workspace.tsx`. */
export interface Workspace {
  id: string;
  title: string;
  /** One sentence for a tile on the start screen. Without it there is no tile. */
  description?: string;
  icon: LucideIcon;
  /** Fills the window below the header. */
  Screen: ComponentType;
  /** What menus and keys do while the workspace is shown. Others that act on a job are disabled. */
  commands?: Partial<Record<CommandName, () => unknown>>;
  /** Offered every file and folder before modelling is. True means that it was opened here. */
  open?(path: string, keepsJob?: boolean): Promise<boolean>;
  /** The folder whose results are on screen, which `open` is given again after a reload, with `keepsJob`. */
  shown?(): string | undefined;
  /** Goes on with the interrupted work that it shows. */
  resume?(): unknown;
  /** The kinds of task whose results this workspace shows, and how. */
  tasks?: Record<string, (task: TaskRecord) => unknown>;
}

/** Filled by the entry point, so that what lies below the workspaces need not import them. */
export const WORKSPACES: Workspace[] = [];
