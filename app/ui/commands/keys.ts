import { COMPONENTS } from '../render/paint.ts';
import { removeEntry } from '../setup/PointsEditor.tsx';
import { leaveFor, PAGES, useSession } from '../state/session.ts';
import { setView, stepThrough, togglePlaying, useShown, useView } from '../state/view.ts';

const focusedIs = (selector: string): boolean => document.activeElement?.matches(selector) ?? false;

export const isTyping = (): boolean => focusedIs('textarea, input:not([type="checkbox"], [type="radio"])');

function removeSelected(): void {
  const { selected } = useView.getState();
  if (selected && useSession.getState().page === 'survey') removeEntry(selected.role, selected.entry);
}

const KEYS: Record<string, () => void> = {
  ...Object.fromEntries(PAGES.map((page, index) => [index + 1, () => leaveFor(page)])),
  p: () => useShown.getState().display && togglePlaying(),
  c: () =>
    setView(({ component }) => ({ component: COMPONENTS[(COMPONENTS.indexOf(component) + 1) % COMPONENTS.length] })),
  '[': () => stepThrough('frequencyIndex', -1),
  ']': () => stepThrough('frequencyIndex', 1),
  ',': () => stepThrough('source', -1),
  '.': () => stepThrough('source', 1),
  Escape: () => setView({ tool: 'move', selected: undefined, solo: undefined }),
  Delete: removeSelected,
  Backspace: removeSelected,
};

export const KEY_HELP: Record<string, string> = {
  'Go to a step': '1 to 6',
  'Animate or stop the waves': 'P',
  'Next component': 'C',
  'Previous and next frequency': '[ and ]',
  'Previous and next source': ', and .',
  'Remove the selected points': 'Delete',
  'Put down the tool': 'Esc',
};

/** Keys without a modifier, which act only when they would not type. */
export function onPlainKey(event: KeyboardEvent): void {
  if (useSession.getState().screen !== 'modelling' || isTyping() || focusedIs('select')) return;
  if (Object.hasOwn(KEYS, event.key)) KEYS[event.key]();
}
