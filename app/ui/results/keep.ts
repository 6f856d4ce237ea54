import { composeFigure } from '../render/figure.ts';
import { call } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { choosePath, stemOf } from '../state/files.ts';
import { titleOf } from '../state/runs.ts';
import { notify, useSession } from '../state/session.ts';
import { useView } from '../state/view.ts';
import { captionOf, doubtOf, select } from './selection.ts';

/** Saves the views on the stage as a PNG, under a title. */
export async function saveFigureAs(title: string, warning?: string): Promise<void> {
  const area = document.querySelector('.figure-area');
  if (!area) throw new Error('There is no picture on screen to save.');
  const [, base64] = composeFigure(area, title, warning).toDataURL('image/png').split(',');
  const path = await choosePath({ mode: 'save', title: 'Save the figure', name: `${stemOf(title)}.png` });
  if (!path) return;
  await call('figure.save', { path, base64 });
  notify('done', `Saved ${path}`);
}

export function saveFigure(): Promise<void> {
  const view = useView.getState();
  const selection = ['look', 'keep'].includes(useSession.getState().page) ? select(view) : undefined;
  if (!selection) return saveFigureAs(titleOf(useDocument.getState()));
  return saveFigureAs(captionOf(selection, view.tab), doubtOf(selection, view.tab));
}
