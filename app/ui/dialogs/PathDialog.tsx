import { Button, FileButton, Group, Modal, Stack, TextInput } from '@mantine/core';
import { ArrowUp, Upload } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ChooseRequest } from '../../desktop/bridge.ts';
import { withExtension } from '../../desktop/bridge.ts';
import type { Entry } from '../../server/host/browse.ts';
import { fileName, messageOf } from '../common/format.ts';
import { EntryButton, Hint, IconButton, Message } from '../controls/layout.tsx';
import { call, upload, useRequest } from '../state/connection.ts';
import { leadingFile } from '../state/files.ts';

const ENTRIES_SHOWN = 400;
const ACTIONS = { open: 'Open', folder: 'Choose this folder', save: 'Save' };
let lastFolder: string | undefined;

/** What was typed, without the quotes that a file manager puts round a copied path. */
function typedPath(typed: string, folder: string): string {
  const text = typed.trim().replace(/^(["'])(.*)\1$/, '$2');
  if (!text) return folder;
  return /^([\\/]|[a-z]:[\\/])/i.test(text) ? text : `${folder}/${text}`;
}

/** Stands in for the system's dialog in a browser, and shows the folders of the machine that serves the app. */
export function PathDialog({ request, answer }: { request: ChooseRequest; answer(path?: string): void }): ReactNode {
  const { mode, title } = request;
  const [wanted, setWanted] = useState(lastFolder);
  const [typed, setTyped] = useState(request.name ?? '');
  const [problem, setProblem] = useState<string>();
  const [replacing, setReplacing] = useState<string>();
  const [copying, setCopying] = useState(false);
  const { data: listing, error } = useRequest('path.list', wanted ?? null);
  const guarded = (action: () => Promise<void>): Promise<void> =>
    action().catch((cause) => setProblem(messageOf(cause)));

  function type(text: string): void {
    setTyped(text);
    setProblem(undefined);
    setReplacing(undefined);
  }

  function enter(folder?: string): void {
    lastFolder = folder;
    setWanted(folder);
    type(mode === 'save' ? fileName(typed) : '');
  }

  function pick({ kind, path, name }: Entry): void {
    if (kind === 'folder' || (kind === 'run' && (mode === 'save' || request.mayBeNew))) enter(path);
    else if (mode === 'save') type(name);
    else answer(path);
  }

  async function submit(): Promise<void> {
    const named = typedPath(typed, (await call('path.list', wanted ?? null)).folder);
    const path = await call('path.check', mode === 'save' ? withExtension(named, request.name) : named);
    if (request.mayBeNew) return answer(path);
    if (mode !== 'save') {
      const entry = await call('path.describe', path);
      return entry.kind === 'folder' && mode === 'open' ? enter(entry.path) : answer(entry.path);
    }
    const existing = await call('path.describe', path).catch(() => undefined);
    if (existing && replacing !== path) setReplacing(path);
    else answer(path);
  }

  async function copy(files: File[]): Promise<void> {
    if (files.length === 0) return;
    setCopying(true);
    answer(leadingFile(await upload(files).finally(() => setCopying(false))));
  }

  const filter = mode === 'save' || /[\\/]/.test(typed) ? '' : typed.toLowerCase();
  const entries = (listing?.entries ?? []).filter(
    ({ kind, name }) =>
      (mode !== 'folder' || kind === 'folder' || kind === 'run') && name.toLowerCase().includes(filter),
  );
  return (
    <Modal opened title={title} size={760} onClose={() => answer()}>
      <div className="browser">
        <nav aria-label="Allowed folders">
          <Hint>Allowed folders</Hint>
          {listing?.places.map((place) => (
            <EntryButton key={place.path} entry={place} onClick={() => enter(place.path)} />
          ))}
          <Hint>
            To add one, start the app with <code style={{ whiteSpace: 'nowrap' }}>--allow FOLDER</code>
          </Hint>
        </nav>
        <div>
          <Group gap={4} wrap="nowrap" p={4}>
            <IconButton
              label="Up one folder"
              icon={ArrowUp}
              disabled={listing && !listing.parent}
              onClick={() => enter(listing?.parent)}
            />
            <span className="clipped">{listing?.folder}</span>
          </Group>
          <div className="browser-entries">
            {entries.slice(0, ENTRIES_SHOWN).map((entry) => (
              <EntryButton key={entry.path} entry={entry} onClick={() => pick(entry)} />
            ))}
            {entries.length > ENTRIES_SHOWN && <Hint>There are more. Type part of a name to find one.</Hint>}
            {listing && entries.length === 0 && <Hint>{mode === 'folder' ? 'No folders here.' : 'Nothing here.'}</Hint>}
          </div>
        </div>
      </div>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          void guarded(submit);
        }}
      >
        <Stack gap="sm" mt="sm">
          <TextInput
            data-autofocus
            label="Name or path"
            autoComplete="off"
            value={typed}
            onChange={({ target }) => type(target.value)}
          />
          {(problem ?? error) && <Message kind="error">{problem ?? error}</Message>}
          {replacing && <Message kind="warning">{fileName(replacing)} exists already. Saving replaces it.</Message>}
          <Group gap="xs" justify="flex-end">
            {mode === 'open' && (
              <FileButton multiple onChange={(files) => guarded(() => copy(files))}>
                {(props) => (
                  <Button {...props} variant="default" mr="auto" loading={copying} leftSection={<Upload size={13} />}>
                    Copy from this computer…
                  </Button>
                )}
              </FileButton>
            )}
            <Button variant="default" onClick={() => answer()}>
              Cancel
            </Button>
            <Button type="submit" color={replacing && 'red'} disabled={mode !== 'folder' && !typed.trim()}>
              {replacing ? 'Replace' : ACTIONS[mode]}
            </Button>
          </Group>
        </Stack>
      </form>
    </Modal>
  );
}
