import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { fileName } from '../common/format.ts';
import { fieldsOf, NumberField, OptionalChoice, TextField } from '../controls/fields.tsx';
import { Block, Facts, Hint, Row } from '../controls/layout.tsx';
import { useDocument } from '../state/document.ts';
import { titleOf } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { chooseMatrix, chooseRhs } from './actions.ts';
import { editorOf, useTools } from './state.ts';

const POSITIVE = { optional: true, positive: true } as const;
const SHARE = { ...POSITIVE, check: (value: number) => (value < 1 ? undefined : 'Must be below 1') };

export function SystemSettings(): ReactNode {
  const system = useTools((view) => view.system);
  const [{ matrix, rhs }, field] = [system, fieldsOf<typeof system>(system, editorOf('system'))];
  return (
    <Block title="Linear system">
      <Row>
        <Button variant={matrix ? 'default' : 'filled'} onClick={() => attempt(chooseMatrix)}>
          Matrix…
        </Button>
        <Button variant="default" disabled={!matrix} onClick={() => attempt(chooseRhs)}>
          Right-hand side…
        </Button>
      </Row>
      {matrix && <Facts facts={{ Matrix: fileName(matrix), 'Right-hand side': rhs ? fileName(rhs) : 'All ones' }} />}
      <Row>
        <TextField label="Method" placeholder="Automatic" {...field('method')} />
        <NumberField {...SHARE} label="Tolerance" placeholder="1e-8" {...field('tolerance')} />
      </Row>
      <Hint>A method is a name such as amg-greedy, or gemslr:rank=20. The comparison lists them all.</Hint>
    </Block>
  );
}

function JobFact(): ReactNode {
  const document = useDocument();
  return document.id ? <Facts facts={{ Job: titleOf(document) }} /> : <Hint>Open a job or an example first.</Hint>;
}

export function ResonanceSettings(): ReactNode {
  const settings = useTools((view) => view.resonances);
  const field = fieldsOf(settings, editorOf('resonances'));
  return (
    <Block title="Resonances">
      <JobFact />
      <Row>
        <NumberField {...POSITIVE} label="Below" unit="Hz" placeholder="The job's highest" {...field('below')} />
        <NumberField
          optional
          min={4}
          label="Points per wavelength"
          placeholder="12"
          {...field('pointsPerWavelength')}
        />
      </Row>
      <OptionalChoice
        label="Method"
        fallback="Shift and invert"
        options={{ 'schur-cheb': 'Schur complements at Chebyshev nodes' }}
        {...field('method')}
      />
    </Block>
  );
}

export function ResolutionSettings(): ReactNode {
  const settings = useTools((view) => view.resolution);
  const field = fieldsOf(settings, editorOf('resolution'));
  return (
    <Block title="Resolution">
      <JobFact />
      <Row>
        <NumberField {...POSITIVE} whole label="Rank" placeholder="50" {...field('rank')} />
        <NumberField {...SHARE} label="Damping" placeholder="0.01" {...field('damping')} />
      </Row>
      <Hint>Each unit of rank takes four solves for every shot and frequency.</Hint>
    </Block>
  );
}
