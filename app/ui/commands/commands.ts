import { getHotkeyHandler } from '@mantine/hooks';
import { COMMANDS, type CommandName } from '../../desktop/bridge.ts';
import { saveFigure } from '../results/KeepPanel.tsx';
import { useDocument } from '../state/document.ts';
import { chooseAndOpen, desktop, openPath, saveJob } from '../state/files.ts';
import { cancelRun, startRun } from '../state/runs.ts';
import { attempt, goTo, requireSoundFields, useSession, WORKSPACES } from '../state/session.ts';
import { switchTheme } from '../state/theme.ts';
import { isTyping, onPlainKey } from './keys.ts';

type Actions = Partial<Record<CommandName, () => unknown>>;

const ANYWHERE: Actions = {
  new: () => useSession.setState({ screen: 'start' }),
  open: () => chooseAndOpen({ mode: 'open', title: 'Open a job or a model' }),
  openRun: () => chooseAndOpen({ mode: 'folder', title: 'Open a run folder' }),
  cancel: cancelRun,
  runs: () => useSession.setState({ screen: 'runs' }),
  theme: switchTheme,
  help: () => useSession.setState({ helping: true }),
};

const MODELLING: Actions = {
  save: () => saveJob(false),
  saveAs: () => saveJob(true),
  export: () => goTo('keep'),
  figure: saveFigure,
  undo: () => useDocument.temporal.getState().undo(),
  redo: () => useDocument.temporal.getState().redo(),
  run: startRun,
};

const USES_THE_JOB: CommandName[] = ['run', 'save', 'saveAs', 'export'];

export function actionOf(command: CommandName, screen: string): (() => unknown) | undefined {
  const own = screen === 'modelling' ? MODELLING : WORKSPACES.find(({ id }) => id === screen)?.commands;
  return own?.[command] ?? ANYWHERE[command];
}

const inDialog = (): boolean => document.querySelector('[aria-modal="true"]') !== null;

export function runCommand(command: CommandName): void {
  if (isTyping() && (command === 'undo' || command === 'redo')) {
    // The only way to reach a text field's own history from a menu.
    document.execCommand(command);
    return;
  }
  if (inDialog()) return;
  // Leaving a field takes what was just typed into it.
  if (isTyping()) (document.activeElement as HTMLElement).blur();
  void attempt(() => {
    if (USES_THE_JOB.includes(command)) requireSoundFields();
    return actionOf(command, useSession.getState().screen)?.();
  });
}

export function listenForCommands(): void {
  desktop?.onEvent((event) => ('open' in event ? attempt(() => openPath(event.open)) : runCommand(event.command)));
  const names = Object.keys(COMMANDS) as CommandName[];
  const onShortcut = getHotkeyHandler(
    names.map((name) => [COMMANDS[name].keys, () => runCommand(name), { preventDefault: true }]),
  );
  document.addEventListener('keydown', (event) => {
    // On the desktop the native menu owns these keys.
    if (!desktop) onShortcut(event);
    if (!inDialog() && !event.ctrlKey && !event.metaKey && !event.altKey) onPlainKey(event);
  });
}
