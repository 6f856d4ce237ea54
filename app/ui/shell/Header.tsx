import { Button, Menu, UnstyledButton } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { ChevronDown, CircleHelp, ListChecks, Moon, Play, Redo2, Sun, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { useStore } from 'zustand';
import iconUrl from '../../../assets/icons/icon.svg';
import { COMMANDS, FILE_COMMANDS } from '../../desktop/bridge.ts';
import { actionOf, runCommand } from '../commands/commands.ts';
import { formatKeys } from '../common/format.ts';
import { IconButton } from '../controls/layout.tsx';
import { QueueMenu } from '../running/Queue.tsx';
import { isUnsaved, useDocument } from '../state/document.ts';
import { titleOf } from '../state/runs.ts';
import { leaveFor, PAGES, type Page, useSession, WORKSPACES } from '../state/session.ts';

export const PAGE_NAMES: Record<Page, string> = {
  model: 'Model',
  survey: 'Survey',
  check: 'Check',
  run: 'Run',
  look: 'Look',
  keep: 'Keep',
};

function FileMenu({ screen }: { screen: string }): ReactNode {
  const hasJob = useDocument((document) => document.id !== '');
  return (
    <Menu position="bottom-start" width={290}>
      <Menu.Target>
        <Button variant="subtle" color="gray" px={8} flex="none" rightSection={<ChevronDown size={12} />}>
          File
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {FILE_COMMANDS.map((command) => (
          <Menu.Item
            key={command}
            disabled={!actionOf(command, screen)}
            rightSection={<span className="unit">{formatKeys(COMMANDS[command].keys)}</span>}
            onClick={() => runCommand(command)}
          >
            {COMMANDS[command].label}
          </Menu.Item>
        ))}
        <Menu.Divider />
        <Menu.Label>Go to</Menu.Label>
        {[{ id: 'modelling', title: 'Modelling' }, ...WORKSPACES].map(({ id, title }) => (
          <Menu.Item
            key={id}
            disabled={id === screen || (id === 'modelling' && !hasJob)}
            onClick={() => useSession.setState({ screen: id })}
          >
            {title}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

function PageTabs(): ReactNode {
  const current = useSession((session) => session.page);
  return (
    <nav className="steps" aria-label="Steps">
      {PAGES.map((page, index) => (
        <UnstyledButton key={page} aria-current={page === current ? 'step' : undefined} onClick={() => leaveFor(page)}>
          <span aria-hidden>{index + 1}</span>
          {PAGE_NAMES[page]}
        </UnstyledButton>
      ))}
    </nav>
  );
}

function History(): ReactNode {
  const canUndo = useStore(useDocument.temporal, (history) => history.pastStates.length > 0);
  const canRedo = useStore(useDocument.temporal, (history) => history.futureStates.length > 0);
  return (
    <>
      <IconButton label="Undo" icon={Undo2} disabled={!canUndo} onClick={() => runCommand('undo')} />
      <IconButton label="Redo" icon={Redo2} disabled={!canRedo} onClick={() => runCommand('redo')} />
    </>
  );
}

export function Header(): ReactNode {
  const screen = useSession((session) => session.screen);
  const theme = useSession((session) => session.theme);
  const checking = useSession((session) => session.checking);
  const modelling = screen === 'modelling';
  const jobTitle = useDocument(titleOf);
  const unsaved = useDocument(isUnsaved) && actionOf('save', screen);
  const title = modelling ? jobTitle : WORKSPACES.find(({ id }) => id === screen)?.title;
  useDocumentTitle(title ? `${title} – Helmwave` : 'Helmwave');
  return (
    <header className="top-bar">
      <div>
        <UnstyledButton className="brand" aria-label="Start screen" onClick={() => runCommand('new')}>
          <img src={iconUrl} alt="" width={24} height={24} />
          <span>Helmwave</span>
        </UnstyledButton>
        <FileMenu screen={screen} />
        {title && <h1>{title}</h1>}
        {unsaved && <span className="unit">Unsaved</span>}
      </div>
      {modelling ? <PageTabs /> : <span />}
      <div>
        <QueueMenu />
        {actionOf('undo', screen) && <History />}
        <IconButton label={COMMANDS.runs.label} icon={ListChecks} onClick={() => runCommand('runs')} />
        <IconButton
          label={COMMANDS.theme.label}
          icon={theme === 'dark' ? Sun : Moon}
          onClick={() => runCommand('theme')}
        />
        <IconButton label={COMMANDS.help.label} icon={CircleHelp} onClick={() => runCommand('help')} />
        {modelling && (
          <Button
            ml={6}
            flex="none"
            loading={checking}
            leftSection={<Play size={13} />}
            onClick={() => runCommand('run')}
          >
            Solve
          </Button>
        )}
      </div>
    </header>
  );
}
