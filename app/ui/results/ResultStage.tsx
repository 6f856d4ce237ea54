import { Anchor, Button, Group, Tabs } from '@mantine/core';
import { Play, Waves } from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import { Empty, Message } from '../controls/layout.tsx';
import { ToolPicker } from '../stage/StageControls.tsx';
import { useDocument } from '../state/document.ts';
import { chooseAndOpen } from '../state/files.ts';
import { adoptSetup, isActive, kinshipOf, resumeRun, showRun, startRun } from '../state/runs.ts';
import { attempt, useSession } from '../state/session.ts';
import { type OpenRun, type ResultTab, setView, useView } from '../state/view.ts';
import { Film } from './Film.tsx';
import { ForeignResults } from './ForeignResults.tsx';
import { missingField } from './field-display.ts';
import { Gathers, hasGathers, hasTimes } from './Gathers.tsx';
import { Panels } from './Panels.tsx';
import { Receivers, Spectra } from './Receivers.tsx';
import { MapControls, SurveyMap } from './SurveyMap.tsx';
import { doubtOf, type Selection, useSelection } from './selection.ts';
import { Wavefield, WavefieldControls } from './Wavefield.tsx';

const hasTraces = (record: RunRecord): boolean => spreadsOf(record).traces > 0;
const isSweep = (record: RunRecord): boolean => hasTraces(record) && record.frequencies.length > 1;

const TABS: Record<
  ResultTab,
  { name: string; Body: ComponentType<{ selection: Selection }>; applies(record: RunRecord): boolean }
> = {
  wavefield: { name: 'Wavefield', Body: Wavefield, applies: () => true },
  film: { name: 'Film', Body: Film, applies: hasTimes },
  receivers: { name: 'Receivers', Body: Receivers, applies: hasTraces },
  map: { name: 'Map', Body: SurveyMap, applies: (record) => spreadsOf(record).channels > 1 },
  panels: { name: 'Panels', Body: Panels, applies: (record) => hasTraces(record) && record.shots.length > 1 },
  spectra: { name: 'Spectra', Body: Spectra, applies: isSweep },
  gathers: { name: 'Gathers', Body: Gathers, applies: hasGathers },
};

function NoResults(): ReactNode {
  return (
    <Empty
      icon={Waves}
      title="There are no results yet"
      text="Solve this job, or open a folder that a run has written."
    >
      <Group gap="xs">
        <Button leftSection={<Play size={13} />} onClick={() => attempt(startRun)}>
          Solve this job
        </Button>
        <Button
          variant="default"
          onClick={() => attempt(() => chooseAndOpen({ mode: 'folder', title: 'Open a run folder' }))}
        >
          Open a run folder…
        </Button>
      </Group>
    </Empty>
  );
}

function Unfinished({ run }: { run: OpenRun }): ReactNode {
  const { solves, frequencies, shots } = run.record;
  const running = useSession(({ tasks }) => tasks.some((task) => task.folder === run.folder && isActive(task)));
  return (
    <Message kind="note">
      This run is not finished: {solves.length} of {frequencies.length * shots.length} solves are stored.{' '}
      <Anchor
        component="button"
        inherit
        onClick={() => attempt(() => (running ? showRun(run.folder) : resumeRun(run)))}
      >
        {running ? 'Refresh' : 'Finish it'}
      </Anchor>
    </Message>
  );
}

export function ResultStage(): ReactNode {
  const selection = useSelection();
  const tab = useView((view) => view.tab);
  const document = useDocument();
  if (!selection)
    return (
      <div className="stage">
        <NoResults />
      </div>
    );
  const { record, folder } = selection.run;
  const kinship = kinshipOf(folder, document);
  const { Body } = TABS[tab];
  const doubt = doubtOf(selection, tab);
  const missing = tab === 'wavefield' ? missingField(selection) : undefined;
  return (
    <div className="stage">
      <div className="stage-bar">
        <Tabs variant="pills" value={tab} onChange={(value) => setView({ tab: value as ResultTab })}>
          <Tabs.List aria-label="Results">
            {Object.entries(TABS).map(
              ([value, { name, applies }]) =>
                applies(record) && (
                  <Tabs.Tab key={value} value={value}>
                    {name}
                  </Tabs.Tab>
                ),
            )}
          </Tabs.List>
        </Tabs>
        <span className="spacer" />
        {tab === 'map' && <MapControls />}
        {tab === 'wavefield' && !missing && (
          <>
            <WavefieldControls />
            <ToolPicker tools={['move', 'profile']} />
          </>
        )}
      </div>
      {doubt && <Message kind="error">{doubt}</Message>}
      {record.status === 'incomplete' && <Unfinished run={selection.run} />}
      {kinship === 'other' && <ForeignResults folder={folder} onAdopt={() => adoptSetup(selection.run)} />}
      {kinship === 'changed' && (
        <Message kind="note">
          The set-up has changed since this run. Press Solve to bring the results up to date.
        </Message>
      )}
      {missing ? (
        <Empty icon={Waves} title="No wavefield to show" text={missing} />
      ) : (
        <Body key={folder} selection={selection} />
      )}
    </div>
  );
}
