import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import type { StoredSurfaceSpec } from '../../jobs/schema/model.ts';
import { fileName, formatMetres } from '../common/format.ts';
import { Choice, NumberField, Toggle } from '../controls/fields.tsx';
import { Facts, Fold, Hint } from '../controls/layout.tsx';
import { edit, useJob } from '../state/document.ts';
import { attempt } from '../state/session.ts';
import { useSetup } from '../state/setup.ts';
import { addSurface } from '../state/terrain.ts';

function FileFields({ surface }: { surface: StoredSurfaceSpec }): ReactNode {
  const set = (change: Partial<StoredSurfaceSpec>): void =>
    edit((job) => Object.assign(job.model, { surface: { ...surface, ...change } }));
  return (
    <>
      <Choice
        label="The file holds"
        value={surface.positive ?? ''}
        options={{ '': 'What its kind suggests', up: 'Elevations', down: 'Depths' }}
        onChange={(positive) =>
          set({ positive: positive || undefined, ...(positive === 'down' && { datum: undefined }) })
        }
      />
      {surface.positive !== 'down' && (
        <NumberField
          label="Datum"
          description="The elevation at which depth is 0."
          unit="m"
          optional
          placeholder="0"
          value={surface.datum}
          onChange={(datum) => set({ datum })}
        />
      )}
      {typeof surface.spacing !== 'object' && (
        <NumberField
          label="Spacing of the surface"
          unit="m"
          optional
          positive
          placeholder="From the file"
          value={surface.spacing}
          onChange={(spacing) => set({ spacing })}
        />
      )}
      <Toggle
        label="Fill its gaps from the nearest"
        value={surface.fill !== undefined}
        onChange={(on) => set({ fill: on ? 'nearest' : undefined })}
      />
    </>
  );
}

export function SurfaceEditor(): ReactNode {
  const { surface } = useJob().model;
  const earth = useSetup().earth.data;
  const terrain = surface && earth?.terrain;
  const remove = (): void =>
    edit((job) => {
      // The surface may have been all that gave the model a size.
      if (earth && !earth.lattice) job.domain = JSON.parse(JSON.stringify(earth.domain));
      job.model.surface = undefined;
    });
  return (
    <Fold title="Topography" summary={surface ? ('file' in surface ? fileName(surface.file) : 'Generated') : 'Flat'}>
      <Hint>
        The free surface follows a GeoTIFF DEM, a profile or a table of stations. The model above it is ignored.
      </Hint>
      {terrain && (
        <Facts
          facts={{
            'Summit at depth': formatMetres(terrain.shallowest),
            Relief: formatMetres(terrain.deepest - terrain.shallowest),
          }}
        />
      )}
      {surface && 'file' in surface && <FileFields surface={surface} />}
      <Button variant="default" onClick={() => (surface ? remove() : attempt(() => addSurface(earth?.domain)))}>
        {surface ? 'Remove the topography' : 'Choose a DEM or a profile…'}
      </Button>
    </Fold>
  );
}
