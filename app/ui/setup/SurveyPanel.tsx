import type { ReactNode } from 'react';
import { AXES } from '../../../engine/axes.ts';
import { BOUNDARY_KINDS, FACES, type Face } from '../../../engine/grid/geometry.ts';
import { resolveBoundaries } from '../../jobs/schema/domain.ts';
import { Choice, Toggle } from '../controls/fields.tsx';
import { Block, Row } from '../controls/layout.tsx';
import { BOUNDARY_STYLES } from '../render/boundaries.ts';
import { editSection, useJob } from '../state/document.ts';
import { useSetup } from '../state/setup.ts';
import { FrequencyEditor } from './FrequencyEditor.tsx';
import { PointsEditor } from './PointsEditor.tsx';
import { SolverEditor } from './SolverEditor.tsx';

const FACE_NAMES: Record<Face, string> = {
  top: 'Top',
  bottom: 'Bottom',
  xMin: 'Low x side',
  xMax: 'High x side',
  yMin: 'Low y side',
  yMax: 'High y side',
};
const KINDS = Object.fromEntries(BOUNDARY_KINDS.map((kind) => [kind, BOUNDARY_STYLES[kind].name]));

function BoundariesEditor(): ReactNode {
  const boundaries = resolveBoundaries(useJob().boundaries);
  const solid = useSetup().earth.data?.domain.y !== undefined;
  const axes = ['z', ...AXES.slice(0, solid ? 2 : 1)] as const;
  return (
    <Block title="Boundaries">
      {axes.map((axis) => (
        <Row key={axis}>
          {FACES[axis].map((face) => (
            <Choice
              key={face}
              label={FACE_NAMES[face]}
              value={boundaries[face]}
              options={KINDS}
              onChange={(kind) => editSection('boundaries', { [face]: kind })}
            />
          ))}
        </Row>
      ))}
    </Block>
  );
}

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
