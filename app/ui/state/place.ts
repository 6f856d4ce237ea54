import { type EditedJob, isUnsaved, openDocument, useDocument } from './document.ts';
import { kinshipOf, origins, readRun } from './runs.ts';
import { attempt, type Page, useSession, WORKSPACES } from './session.ts';
import { type ResultTab, setView, useView } from './view.ts';

const KEY = 'helmwave-place-1';
const PAUSE_MILLISECONDS = 500;

interface Results {
  folder: string;
  kinship: ReturnType<typeof kinshipOf>;
}

/** What a window shows. It is kept by the window, and lasts as long. */
interface Place {
  screen: string;
  page: Page;
  document: { id: string; job: EditedJob; path?: string; unsaved: boolean };
  run?: Results;
  view: { tab: ResultTab; frequencyIndex: number; source: number; receiver: number };
  /** Those of a workspace. */
  shown?: Results;
}

function keep(): void {
  const { screen, page } = useSession.getState();
  const document = useDocument.getState();
  const { run, tab, frequencyIndex, source, receiver } = useView.getState();
  const resultsIn = (folder?: string): Results | undefined =>
    folder ? { folder, kinship: kinshipOf(folder, document) } : undefined;
  const place: Place = {
    screen,
    page,
    document: { id: document.id, job: document.job, path: document.path, unsaved: isUnsaved(document) },
    run: resultsIn(run?.folder),
    view: { tab, frequencyIndex, source, receiver },
    shown: resultsIn(WORKSPACES.find(({ id }) => id === screen)?.shown?.()),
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
  const { id, job } = useDocument.getState();
  for (const { folder, kinship } of [run ?? [], shown ?? []].flat()) {
    if (kinship !== 'other') origins.set(folder, { id, job: kinship === 'same' ? job : undefined });
  }
  if (shown) await WORKSPACES.find((workspace) => workspace.id === screen)?.open?.(shown.folder, true);
  if (run) setView({ run: await readRun(run.folder), ...view });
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
