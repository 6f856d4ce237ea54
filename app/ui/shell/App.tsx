import { MantineProvider } from '@mantine/core';
import type { ReactNode } from 'react';
import { Safeguard } from '../controls/Safeguard.tsx';
import { HelpDialog } from '../dialogs/HelpDialog.tsx';
import { ImportDialog } from '../dialogs/ImportDialog.tsx';
import { PathDialog } from '../dialogs/PathDialog.tsx';
import { StartScreen } from '../start/StartScreen.tsx';
import { useDocument } from '../state/document.ts';
import { useSession } from '../state/session.ts';
import { THEME } from '../state/theme.ts';
import { WORKSPACES } from '../state/workspaces.ts';
import { DropZone } from './DropZone.tsx';
import { Header } from './Header.tsx';
import { Modelling } from './Modelling.tsx';
import { Notices } from './Notices.tsx';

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
