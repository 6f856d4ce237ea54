import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { fileName, formatShape } from '../common/format.ts';
import { Choice, TextField } from '../controls/fields.tsx';
import { Block, Facts, Fold, Hint, Messages } from '../controls/layout.tsx';
import { edit, editSection, useJob } from '../state/document.ts';
import { choosePath } from '../state/files.ts';
import { attempt } from '../state/session.ts';
import { useSetup } from '../state/setup.ts';
import { DomainEditor } from './DomainEditor.tsx';
import { PropertyEditor } from './PropertyEditor.tsx';
import { SurfaceEditor } from './SurfaceEditor.tsx';

function SeaFloor(): ReactNode {
  const { bathymetry } = useJob().model;
  const set = (value: typeof bathymetry): void => edit((job) => Object.assign(job.model, { bathymetry: value }));
  async function choose(): Promise<void> {
    const file = await choosePath({ mode: 'open', title: 'Choose a GeoTIFF of the sea floor' });
    if (file) set({ file });
  }
  return (
    <Fold title="Sea floor" summary={bathymetry ? fileName(bathymetry.file) : 'As in the model'}>
      <Hint>Water replaces the model above a sea floor given as a GeoTIFF.</Hint>
      {bathymetry && (
        <Choice
          label="Its values are"
          value={bathymetry.positive ?? ''}
          options={{ '': 'Told by their sign', down: 'Depths', up: 'Elevations' }}
          onChange={(positive) => set({ ...bathymetry, positive: positive || undefined })}
        />
      )}
      <Button variant="default" onClick={() => (bathymetry ? set(undefined) : attempt(choose))}>
        {bathymetry ? 'Remove the sea floor' : 'Choose a file…'}
      </Button>
    </Fold>
  );
}

function Anisotropy(): ReactNode {
  const { model, grid } = useJob();
  const isIsotropic = model.epsilon === undefined && model.delta === undefined;
  return (
    <Fold title="Anisotropy" summary={isIsotropic ? 'None' : 'VTI'}>
      <Hint>Thomsen’s parameters. With either, the velocity above is the vertical one.</Hint>
      <PropertyEditor quantity="epsilon" />
      <PropertyEditor quantity="delta" />
      {!isIsotropic && (
        <Choice
          label="Spurious shear wave"
          value={grid?.shearWave ?? 'suppress'}
          options={{ suppress: 'Suppress', keep: 'Keep (direct solver)' }}
          onChange={(choice) => editSection('grid', { shearWave: choice === 'keep' ? choice : undefined })}
        />
      )}
    </Fold>
  );
}

export function ModelPanel(): ReactNode {
  const { name } = useJob();
  const earth = useSetup().earth.data;
  const { lattice, extent } = earth ?? {};
  const inModel = (values: { x: number; y: number; z: number }): string =>
    formatShape({ ...values, y: extent?.y && values.y });
  return (
    <>
      <Block title="Name">
        <TextField
          name="Name of the job"
          placeholder="Untitled"
          value={name}
          onChange={(value) => edit((job) => Object.assign(job, { name: value }), 'name')}
        />
      </Block>
      <PropertyEditor quantity="vp">
        {lattice && <Facts facts={{ Samples: inModel(lattice.shape), Spacing: `${inModel(lattice.spacing)} m` }} />}
        <Messages kind="warning" texts={earth?.warnings} />
      </PropertyEditor>
      <PropertyEditor quantity="density" />
      <PropertyEditor quantity="q" />
      <DomainEditor />
      <SurfaceEditor />
      <Anisotropy />
      <SeaFloor />
    </>
  );
}
