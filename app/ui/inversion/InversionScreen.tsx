import { Button, Group } from '@mantine/core';
import { ScanSearch } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../commands/commands.ts';
import { Empty } from '../controls/layout.tsx';
import { Safeguard } from '../controls/Safeguard.tsx';
import { useDocument } from '../state/document.ts';
import { beginInversion } from './actions.ts';
import { EXAMPLE } from './example.ts';
import { InversionStage } from './InversionStage.tsx';
import { ObservedData } from './ObservedData.tsx';
import { useProgress } from './progress.ts';
import { RunControls } from './RunControls.tsx';
import { JobSummary, MethodSettings, StartingModel } from './Settings.tsx';

function Welcome(): ReactNode {
  return (
    <main className="stage">
      <Empty
        icon={ScanSearch}
        title="An inversion starts from a job"
        text="Set up a model, a survey and frequencies as for modelling, and come back here. Or open a job with inversion settings, or an inversion's folder."
      >
        <Group gap="xs">
          <Button onClick={() => beginInversion(EXAMPLE)}>Try an example</Button>
          <Button variant="default" onClick={() => runCommand('open')}>
            Open a job…
          </Button>
          <Button variant="default" onClick={() => runCommand('openRun')}>
            Open an inversion…
          </Button>
        </Group>
      </Empty>
    </main>
  );
}

export function InversionScreen(): ReactNode {
  const documentId = useDocument(({ id }) => id);
  const progress = useProgress();
  if (!documentId) return <Welcome />;
  return (
    <main className="workbench inversion" key={documentId}>
      <aside className="panel" aria-label="Inversion settings">
        <div className="panel-body">
          <JobSummary />
          <StartingModel />
          <ObservedData />
          <MethodSettings />
        </div>
        <footer>
          <RunControls progress={progress} />
        </footer>
      </aside>
      <Safeguard>
        <InversionStage progress={progress} />
      </Safeguard>
    </main>
  );
}
