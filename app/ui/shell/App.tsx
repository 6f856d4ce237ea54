import { MantineProvider, Notification } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { Safeguard } from '../controls/Safeguard.tsx';
import { HelpDialog } from '../dialogs/HelpDialog.tsx';
import { ImportDialog } from '../dialogs/ImportDialog.tsx';
import { PathDialog } from '../dialogs/PathDialog.tsx';
import { StartScreen } from '../start/StartScreen.tsx';
import { useDocument } from '../state/document.ts';
import { openDropped } from '../state/files.ts';
import { attempt, dismiss, useSession, WORKSPACES } from '../state/session.ts';
import { THEME } from '../state/theme.ts';
import { Header } from './Header.tsx';
import { Modelling } from './Modelling.tsx';

const COLOURS = { done: 'teal', warning: 'yellow', error: 'red' };

function Notices(): ReactNode {
  const notices = useSession((session) => session.notices);
  const connected = useSession((session) => session.connected);
  return (
    <div className="notices">
      {notices.map(({ id, kind, text }) => (
        <Notification
          key={id}
          withBorder
          color={COLOURS[kind]}
          role={kind === 'done' ? 'status' : 'alert'}
          closeButtonProps={{ 'aria-label': 'Dismiss' }}
          onClose={() => dismiss(id)}
        >
          {text}
        </Notification>
      ))}
      {!connected && (
        <Notification withBorder loading withCloseButton={false} title="Helmwave is not answering">
          Check that it is still running, and the SSH tunnel if you use one. If it was started again, open its new
          address: your work up to the break is offered there.
        </Notification>
      )}
    </div>
  );
}

/** The whole window takes dropped files. */
function DropZone(): ReactNode {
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

function Dialogs(): ReactNode {
  const importing = useSession((session) => session.importing);
  const choosing = useSession((session) => session.choosing);
  const helping = useSession((session) => session.helping);
  return (
    <>
      {importing && <ImportDialog key={importing.spec.file} request={importing} />}
      {choosing && <PathDialog request={choosing} answer={choosing.answer} />}
      {helping && <HelpDialog />}
    </>
  );
}

export function App(): ReactNode {
  const screen = useSession((session) => session.screen);
  const theme = useSession((session) => session.theme);
  const documentId = useDocument((document) => document.id);
  const Screen =
    screen === 'modelling' ? Modelling : (WORKSPACES.find(({ id }) => id === screen)?.Screen ?? StartScreen);
  return (
    <MantineProvider theme={THEME} forceColorScheme={theme}>
      <div className="app">
        <Header />
        <Safeguard key={`${screen} ${screen === 'modelling' && documentId}`}>
          <Screen />
        </Safeguard>
      </div>
      <Dialogs />
      <DropZone />
      <Notices />
    </MantineProvider>
  );
}
