import { Button, Loader, Stack, Text, UnstyledButton } from '@mantine/core';
import { ArrowLeft, FileInput, FolderOpen, History, Layers, Mountain, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { FileSpec } from '../../jobs/schema/model.ts';
import type { Draft } from '../../server/host/methods.ts';
import type { Example } from '../../server/reader/job-methods.ts';
import { runCommand } from '../commands/commands.ts';
import { EntryButton, Hint, IconButton, Message } from '../controls/layout.tsx';
import { call, useRefresh, useRequest } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { begin, beginWithModel, choosePath, LAYERED_JOB, openPath } from '../state/files.ts';
import { titleOf } from '../state/runs.ts';
import { attempt, useSession, WORKSPACES } from '../state/session.ts';
import { beginWithSurface } from '../state/terrain.ts';
import { ExampleTile } from './ExampleTile.tsx';

const FEATURED = 'salt-dome';

function Part({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

function TextTile(props: { title: ReactNode; text?: string; note?: string; onClick(): unknown }): ReactNode {
  return (
    <UnstyledButton className="tile" onClick={() => attempt(props.onClick)}>
      <div className="tile-text">
        <h3>{props.title}</h3>
        <p>{props.text}</p>
        {props.note && <Hint>{props.note}</Hint>}
      </div>
    </UnstyledButton>
  );
}

async function beginWithPreset({ job, preset }: Example): Promise<void> {
  const file = await choosePath({ mode: 'open', title: `Choose your copy of ${preset?.title}, from ${preset?.page}` });
  if (file) beginWithModel({ ...(job.model.vp as FileSpec), file }, job);
}

function DraftRow({ draft, onDiscard }: { draft: Draft; onDiscard(): void }): ReactNode {
  const time = new Date(draft.time).toLocaleString(undefined, { dateStyle: 'short', timeStyle: 'short' });
  const discard = (): Promise<void> => call('app.keepDraft', { id: draft.id }).then(onDiscard);
  return (
    <div style={{ display: 'flex', alignItems: 'center' }}>
      <UnstyledButton className="entry" miw={0} onClick={() => begin(draft.job, { ...draft, unsaved: true })}>
        <History size={15} />
        <span className="clipped">{titleOf(draft)}</span>
        <span className="unit">{time}</span>
      </UnstyledButton>
      <IconButton size="sm" label={`Discard ${titleOf(draft)}`} icon={X} onClick={() => attempt(discard)} />
    </div>
  );
}

function OwnWork(): ReactNode {
  const [stamp, refresh] = useRefresh();
  const welcome = useRequest('app.welcome', null, { stamp }).data;
  const document = useDocument();
  const drafts = welcome?.drafts.filter(({ id }) => id !== document.id) ?? [];
  const button = { size: 'sm', variant: 'default', justify: 'flex-start', fz: 13 } as const;
  return (
    <div>
      <Part title="Your own work">
        <Stack gap={6}>
          {document.id && (
            <Button
              {...button}
              variant="light"
              leftSection={<ArrowLeft size={15} />}
              onClick={() => useSession.setState({ screen: 'modelling' })}
            >
              Back to {titleOf(document)}
            </Button>
          )}
          <Button {...button} leftSection={<FileInput size={15} />} onClick={() => runCommand('open')}>
            Open a model or a job…
          </Button>
          <Button {...button} leftSection={<FolderOpen size={15} />} onClick={() => runCommand('openRun')}>
            Open a run folder…
          </Button>
          <Button {...button} leftSection={<Layers size={15} />} onClick={() => begin(LAYERED_JOB)}>
            Start from flat layers
          </Button>
          <Button {...button} leftSection={<Mountain size={15} />} onClick={() => attempt(beginWithSurface)}>
            Start from a DEM…
          </Button>
          <Hint>Or drop a file here: SEG-Y, SU, RSF, raw binary, NumPy, HDF5, NetCDF, MATLAB, GeoTIFF or text.</Hint>
        </Stack>
      </Part>
      {WORKSPACES.filter(({ description }) => description).map(({ id, title, description, icon: Icon }) => (
        <section key={id} className="tiles">
          <TextTile
            title={
              <>
                <Icon size={15} /> {title}
              </>
            }
            text={description}
            onClick={() => useSession.setState({ screen: id })}
          />
        </section>
      ))}
      {drafts.length > 0 && (
        <Part title="Recover unsaved work">
          {drafts.map((draft) => (
            <DraftRow key={draft.id} draft={draft} onDiscard={refresh} />
          ))}
        </Part>
      )}
      {welcome && welcome.recent.length > 0 && (
        <Part title="Recent">
          {welcome.recent.map((entry) => (
            <EntryButton key={entry.path} entry={entry} onClick={() => attempt(() => openPath(entry.path))} />
          ))}
        </Part>
      )}
    </div>
  );
}

export function StartScreen(): ReactNode {
  const { data: all = [], error, busy } = useRequest('job.examples', null);
  const examples = all
    .filter(({ preset }) => !preset)
    .sort((a, b) => Number(b.id === FEATURED) - Number(a.id === FEATURED));
  return (
    <main className="start">
      <div>
        <div>
          <Part title="Examples">
            {error && <Message kind="error">{error}</Message>}
            {busy && <Loader size="sm" data-busy aria-label="Reading the examples" />}
            <div className="tiles" data-pictures>
              {examples.map(({ id, job }) => (
                <ExampleTile key={id} id={id} job={job} featured={id === FEATURED} />
              ))}
            </div>
          </Part>
          <Part title="Benchmark models">
            <Text size="xs" c="dimmed" mt={-6} mb={10}>
              Pick one and choose your copy of its file; the rest is set up. <code>helmwave models fetch</code>{' '}
              downloads them.
            </Text>
            <div className="tiles">
              {all.map(
                (example) =>
                  example.preset && (
                    <TextTile
                      key={example.id}
                      title={example.preset.title}
                      text={example.preset.description}
                      note={example.preset.credit}
                      onClick={() => beginWithPreset(example)}
                    />
                  ),
              )}
            </div>
          </Part>
        </div>
        <OwnWork />
      </div>
    </main>
  );
}
