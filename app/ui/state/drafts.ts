import { call } from './connection.ts';
import { isUnsaved, useDocument } from './document.ts';
import { useSession } from './session.ts';

const PAUSE_MILLISECONDS = 300;

/** Keeps unsaved work with the server as it changes, for the start screen to offer after a crash or a reload. */
export function keepDrafts(): void {
  const timers = new Map<string, ReturnType<typeof setTimeout>>();
  function keepSoon(): void {
    const document = useDocument.getState();
    const { id, job, path } = document;
    const draft = isUnsaved(document) ? { id, job, path } : { id };
    // A lost connection has its own banner, and the draft is sent again when it returns.
    const keep = (): void => void call('app.keepDraft', draft).catch(() => {});
    clearTimeout(timers.get(id));
    timers.set(id, setTimeout(keep, PAUSE_MILLISECONDS));
  }
  useDocument.subscribe(keepSoon);
  useSession.subscribe(({ connected }, before) => connected && !before.connected && keepSoon());
  addEventListener('beforeunload', (event) => {
    if (!useSession.getState().connected && isUnsaved(useDocument.getState())) event.preventDefault();
  });
}
