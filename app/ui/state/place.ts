import { type EditedJob, isUnsaved, openDocument, useDocument } from './document.ts';
import { kinshipOf, origins, readRun } from './runs.ts';
import { attempt, type Page, useSession, WORKSPACES } from './session.ts';
import { type ResultTab, setView, useView } from './view.ts';

const KEY = 'helmwave-place-1';
const PAUSE_MILLISECONDS = 500;

/** What a window shows. It is kept by the window, and lasts as long. */
interface Place {
  screen: string;
  page: Page;
  document: { id: string; job: EditedJob; path?: string; unsaved: boolean };
  run?: { folder: string; kinship: ReturnType<typeof kinshipOf> };
  view: { tab: ResultTab; frequencyIndex: number; source: number; receiver: number };
  /** The folder that a workspace shows. */
  shown?: string;
}

function keep(): void {
  const { screen, page } = useSession.getState();
  const document = useDocument.getState();
  const { run, tab, frequencyIndex, source, receiver } = useView.getState();
  const place: Place = {
    screen,
    page,
    document: { id: document.id, job: document.job, path: document.path, unsaved: isUnsaved(document) },
    run: run && { folder: run.folder, kinship: kinshipOf(run.folder, document) },
    view: { tab, frequencyIndex, source, receiver },
    shown: WORKSPACES.find(({ id }) => id === screen)?.shown?.(),
  };
  try {
    sessionStorage.setItem(KEY, JSON.stringify(place));
  } catch {
    // A job too large for the storage is still among the drafts. An older place must not stand in for it.
    sessionStorage.removeItem(KEY);
  }
}

async function restore({ screen, page, document, run, view, shown }: Place): Promise<void> {
  if (document.id) openDocument(document.job, document);
  useSession.setState({ screen, page });
  if (shown) await WORKSPACES.find(({ id }) => id === screen)?.open?.(shown);
  if (!run) return;
  const { id, job } = useDocument.getState();
  if (run.kinship !== 'other') origins.set(run.folder, { id, job: run.kinship === 'same' ? job : undefined });
  setView({ run: await readRun(run.folder), ...view });
}

/** Comes back, after a reload or a crash of the page, to the job and the results that were on screen. */
export async function keepPlace(): Promise<void> {
  const [arrival] = performance.getEntriesByType('navigation') as PerformanceNavigationTiming[];
  const kept = arrival?.type !== 'navigate' && sessionStorage.getItem(KEY);
  if (kept) await attempt(() => restore(JSON.parse(kept)));
  let due = false;
  const keepSoon = (): void => {
    if (due) return;
    due = true;
    setTimeout(() => {
      due = false;
      keep();
    }, PAUSE_MILLISECONDS);
  };
  for (const store of [useSession, useDocument, useView]) store.subscribe(keepSoon);
  addEventListener('pagehide', keep);
}
