import { AXES } from '../../../engine/axes.ts';
import { COMPONENTS } from '../render/paint.ts';
import { removeEntry } from '../setup/PointsEditor.tsx';
import { leaveFor, PAGES, useSession } from '../state/session.ts';
import { lookAlong, setView, stepThrough, toggleFilm, togglePlaying, useShown, useView } from '../state/view.ts';

const focusedIs = (selector: string): boolean => document.activeElement?.matches(selector) ?? false;

export const isTyping = (): boolean => focusedIs('textarea, input:not([type="checkbox"], [type="radio"])');

function removeSelected(): void {
  const { selected } = useView.getState();
  if (selected && useSession.getState().page === 'survey') removeEntry(selected.role, selected.entry);
}

const enlarge = (id: string): void => setView(({ solo }) => ({ solo: solo === id ? undefined : id }));

const KEYS: Record<string, () => void> = {
  ...Object.fromEntries(PAGES.map((page, index) => [index + 1, () => leaveFor(page)])),
  p: () => useShown.getState().display && (useView.getState().tab === 'film' ? toggleFilm() : togglePlaying()),
  ...Object.fromEntries(AXES.map((axis) => [axis, () => lookAlong(axis)])),
  ...Object.fromEntries(AXES.map((axis) => [axis.toUpperCase(), () => enlarge(axis)])),
  h: () => lookAlong(),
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
  'Look from the side, front or top': 'X, Y, Z',
  'Enlarge a section': 'Shift+X, Y, Z',
  'Reset every view': 'H',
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
