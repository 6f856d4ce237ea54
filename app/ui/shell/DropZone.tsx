import { useWindowEvent } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { openDropped } from '../state/files.ts';
import { attempt } from '../state/session.ts';

/** The whole window takes dropped files. */
export function DropZone(): ReactNode {
  const [over, setOver] = useState(false);
  useWindowEvent('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    setOver(true);
  });
  useWindowEvent('dragleave', (event) => setOver((was) => was && event.relatedTarget !== null));
  useWindowEvent('drop', (event) => {
    const files = [...(event.dataTransfer?.files ?? [])];
    setOver(false);
    if (files.length === 0) return;
    event.preventDefault();
    void attempt(() => openDropped(files));
  });
  return over && <div className="drop-zone">Drop a model or a job to open it</div>;
}
