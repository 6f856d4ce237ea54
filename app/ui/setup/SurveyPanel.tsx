import type { ReactNode } from 'react';
import { Toggle } from '../controls/fields.tsx';
import { editSection, useJob } from '../state/document.ts';
import { useSetup } from '../state/setup.ts';
import { BoundariesEditor } from './BoundariesEditor.tsx';
import { FrequencyEditor } from './FrequencyEditor.tsx';
import { PointsEditor } from './PointsEditor.tsx';
import { SolverEditor } from './SolverEditor.tsx';

export function SurveyPanel(): ReactNode {
  const together = Boolean(useJob().survey?.simultaneous);
  const sources = useSetup().points.data?.sources.reduce((sum, { points }) => sum + points.length, 0) ?? 0;
  return (
    <>
      <FrequencyEditor />
      <PointsEditor kind="sources">
        {(sources > 1 || together) && (
          <Toggle
            label="Fire them together"
            value={together}
            onChange={() => editSection('survey', { simultaneous: together ? undefined : true })}
          />
        )}
      </PointsEditor>
      <PointsEditor kind="receivers" />
      <BoundariesEditor />
      <SolverEditor />
    </>
  );
}
