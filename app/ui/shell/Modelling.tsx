import { Button } from '@mantine/core';
import { ArrowRight, Play } from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { runCommand } from '../commands/commands.ts';
import { Safeguard } from '../controls/Safeguard.tsx';
import { KeepPanel } from '../results/KeepPanel.tsx';
import { LookPanel } from '../results/LookPanel.tsx';
import { ResultStage } from '../results/ResultStage.tsx';
import { Queue } from '../running/Queue.tsx';
import { RunStage } from '../running/RunStage.tsx';
import { CheckPanel, PlanLine } from '../setup/CheckPanel.tsx';
import { ModelPanel } from '../setup/ModelPanel.tsx';
import { SetupStage } from '../setup/SetupStage.tsx';
import { SurveyPanel } from '../setup/SurveyPanel.tsx';
import { useJob } from '../state/document.ts';
import { leaveFor, PAGES, type Page, useSession } from '../state/session.ts';
import { SetupContext, useSetupOf } from '../state/setup.ts';
import { PAGE_NAMES } from './Header.tsx';

const PARTS: Record<Page, { Panel: ComponentType; Stage: ComponentType }> = {
  model: { Panel: ModelPanel, Stage: SetupStage },
  survey: { Panel: SurveyPanel, Stage: SetupStage },
  check: { Panel: CheckPanel, Stage: SetupStage },
  run: { Panel: Queue, Stage: RunStage },
  look: { Panel: LookPanel, Stage: ResultStage },
  keep: { Panel: KeepPanel, Stage: ResultStage },
};

function Onward({ page }: { page: Page }): ReactNode {
  if (page === 'check') {
    return (
      <Button leftSection={<Play size={13} />} onClick={() => runCommand('run')}>
        Solve this job
      </Button>
    );
  }
  const next = PAGES[PAGES.indexOf(page) + 1];
  return (
    <>
      <PlanLine />
      <Button variant="light" flex="none" rightSection={<ArrowRight size={13} />} onClick={() => leaveFor(next)}>
        Next: {PAGE_NAMES[next]}
      </Button>
    </>
  );
}

/** The six pages: each a panel of settings beside a stage. */
export function Modelling(): ReactNode {
  const page = useSession((session) => session.page);
  const { Panel, Stage } = PARTS[page];
  const settingUp = Stage === SetupStage;
  const setup = useSetupOf(useJob(), settingUp);
  return (
    <SetupContext value={setup}>
      <main className="workbench">
        <aside className="panel" aria-label={PAGE_NAMES[page]}>
          <div className="panel-body" key={page}>
            <Safeguard>
              <Panel />
            </Safeguard>
          </div>
          {settingUp && (
            <footer>
              <Onward page={page} />
            </footer>
          )}
        </aside>
        <Safeguard>
          <Stage />
        </Safeguard>
      </main>
    </SetupContext>
  );
}
