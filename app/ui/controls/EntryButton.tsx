import { UnstyledButton } from '@mantine/core';
import { File, FileJson, Folder, Waves } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatBytes } from '../../../engine/format.ts';
import type { Entry } from '../../server/host/browse.ts';

const ICONS = { folder: Folder, run: Waves, job: FileJson, file: File };

/** A file or a folder in a list. */
export function EntryButton({ entry, onClick }: { entry: Entry; onClick(): void }): ReactNode {
  const Icon = ICONS[entry.kind];
  const note = { folder: '', run: 'run', job: 'job', file: formatBytes(entry.bytes) }[entry.kind];
  return (
    <UnstyledButton className="entry" title={entry.path} aria-label={entry.name} onClick={onClick}>
      <Icon size={15} />
      <span className="clipped">{entry.name}</span>
      <span className="unit" style={{ flex: 'none' }}>
        {note}
      </span>
    </UnstyledButton>
  );
}
