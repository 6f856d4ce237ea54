import { call } from './connection.ts';
import { isUnsaved, useDocument } from './document.ts';

const PAUSE_MILLISECONDS = 300;

/** Keeps unsaved work with the server as it changes, for the start screen to offer after a crash or a reload. */
export function keepDrafts(): void {
  const timers = new Map<string, ReturnType<typeof setTimeout>>();
  useDocument.subscribe((document) => {
    const { id, job, path } = document;
    const draft = isUnsaved(document) ? { id, job, path } : { id };
    // A lost connection has its own banner.
    const keep = (): void => void call('app.keepDraft', draft).catch(() => {});
    clearTimeout(timers.get(id));
    timers.set(id, setTimeout(keep, PAUSE_MILLISECONDS));
  });
}
