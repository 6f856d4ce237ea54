/** What the desktop shell adds to the page. It has no imports, since the page, the preload and the shell all use it. */

export const COMMANDS = {
  new: { label: 'Start screen', keys: 'Mod+Shift+H' },
  open: { label: 'Open a job or a model…', keys: 'Mod+O' },
  openRun: { label: 'Open a run folder…', keys: 'Mod+Shift+O' },
  save: { label: 'Save the job', keys: 'Mod+S' },
  saveAs: { label: 'Save the job as…', keys: 'Mod+Shift+S' },
  export: { label: 'Export results…', keys: 'Mod+E' },
  figure: { label: 'Save a figure…', keys: 'Mod+Shift+F' },
  undo: { label: 'Undo', keys: 'Mod+Z' },
  redo: { label: 'Redo', keys: 'Mod+Shift+Z' },
  run: { label: 'Solve', keys: 'Mod+Enter' },
  cancel: { label: 'Cancel the run', keys: 'Mod+.' },
  runs: { label: 'List of runs', keys: 'F2' },
  theme: { label: 'Switch light and dark', keys: 'Mod+Shift+L' },
  help: { label: 'Mouse and keyboard', keys: 'F1' },
} as const;

export type CommandName = keyof typeof COMMANDS;

export const FILE_COMMANDS: CommandName[] = ['new', 'open', 'openRun', 'save', 'saveAs', 'export', 'figure'];

export type ShellEvent = { command: CommandName } | { open: string };

export interface ChooseRequest {
  mode: 'open' | 'folder' | 'save';
  title: string;
  /** The name offered when saving. */
  name?: string;
  /** The folder may be one that does not exist yet. */
  mayBeNew?: boolean;
}

const SAME_KINDS = [
  ['json', 'yaml', 'yml'],
  ['sgy', 'segy'],
  ['tif', 'tiff'],
  ['h5', 'hdf5'],
];

/** A name to save under, with the extension of the one that was offered unless it has one of that kind. */
export function withExtension(path: string, offered = ''): string {
  const extensionOf = (name: string): string => /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '';
  const wanted = extensionOf(offered);
  const kind = SAME_KINDS.find((extensions) => extensions.includes(wanted)) ?? [wanted];
  return !wanted || kind.includes(extensionOf(path)) ? path : `${path.replace(/\.$/, '')}.${wanted}`;
}

export interface DesktopBridge {
  /** Shows a native dialog. What the user picks becomes allowed. */
  choose(request: ChooseRequest): Promise<string | undefined>;
  /** The path of a dropped file or folder, which becomes allowed. */
  admit(file: File): Promise<string>;
  onEvent(listener: (event: ShellEvent) => void): void;
}

export const CHANNELS = {
  choose: 'helmwave:choose',
  admit: 'helmwave:admit',
  event: 'helmwave:event',
  ready: 'helmwave:ready',
} as const;
