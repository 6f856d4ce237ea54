import { Button, Checkbox } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { WavefieldFormat } from '../../jobs/schema/output.ts';
import { countOf } from '../../jobs/units.ts';
import { Choice } from '../controls/fields.tsx';
import { Block, Hint, Row } from '../controls/layout.tsx';
import { fileName } from '../format.ts';
import { call } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { choosePath, saveJob } from '../state/files.ts';
import { attempt, notify } from '../state/session.ts';
import { useView } from '../state/view.ts';
import { replacementWavelet } from './Gathers.tsx';
import { saveFigure } from './keep.ts';
import { Showing } from './Showing.tsx';
import { type Selection, useSelection } from './selection.ts';

const FORMATS: Record<WavefieldFormat, string> = {
  segy: 'SEG-Y, real and imaginary',
  'segy-polar': 'SEG-Y, amplitude and phase',
  vtk: 'VTK, for ParaView',
  npy: 'NumPy',
  hdf5: 'HDF5',
  rsf: 'RSF, for Madagascar',
  geotiff: 'GeoTIFF',
};

/** A button that shows that it is at work, and reports a failure. */
function Action({ children, onClick }: { children: string; onClick(): Promise<void> }): ReactNode {
  const [working, setWorking] = useState(false);
  async function act(): Promise<void> {
    setWorking(true);
    await attempt(onClick);
    setWorking(false);
  }
  return (
    <Button variant="default" loading={working} onClick={act}>
      {children}
    </Button>
  );
}

function WavefieldExport({ selection: { run, frequencyIndex, source } }: { selection: Selection }): ReactNode {
  const [format, setFormat] = useState<WavefieldFormat>('segy');
  const [all, setAll] = useState(false);
  const [modelGrid, setModelGrid] = useState(false);
  const stored = run.record.solves.filter(({ files }) => files.npy).length;
  async function write(): Promise<void> {
    const out = await choosePath({ mode: 'folder', title: 'Choose the folder to export to' });
    if (!out) return;
    const { files, warnings } = await call('run.export', {
      folder: run.folder,
      out,
      format,
      modelGrid,
      ...(!all && { frequencyIndex, source }),
    });
    notify(
      'done',
      `Wrote ${files.length > 2 ? countOf(files.length, 'file') : files.map(fileName).join(' and ')} to ${out}`,
    );
    for (const warning of warnings) notify('warning', warning);
  }
  if (stored === 0) return null;
  return (
    <Block title="Wavefield">
      <Choice<WavefieldFormat> label="Format" value={format} options={FORMATS} onChange={setFormat} />
      {stored > 1 && (
        <Checkbox label={`All ${stored}, not only the one shown`} checked={all} onChange={() => setAll(!all)} />
      )}
      <Checkbox
        label="On the model's grid, not the solver's"
        checked={modelGrid}
        onChange={() => setModelGrid(!modelGrid)}
      />
      <Action onClick={write}>Export the wavefield…</Action>
    </Block>
  );
}

function ReceiverExport({ selection: { run } }: { selection: Selection }): ReactNode {
  const { folder, record } = run;
  async function write(kind: 'receivers' | 'gathers'): Promise<void> {
    const name = `${fileName(folder)}-${kind}.${kind === 'gathers' ? 'sgy' : 'csv'}`;
    const path = await choosePath({ mode: 'save', title: `Export the ${kind}`, name });
    if (!path) return;
    if (kind === 'receivers') await call('run.exportReceivers', { folder, path });
    else
      await call('run.exportGathers', {
        folder,
        path,
        wavelet: replacementWavelet(record, useView.getState().wavelet),
      });
    notify('done', `Saved ${path}`);
    if (record.status !== 'complete')
      notify('warning', 'Some solves of this run are missing or missed their tolerance.');
  }
  if (record.job.receivers.length === 0) return null;
  return (
    <Block title="Receivers">
      <Row>
        <Action onClick={() => write('receivers')}>Values as CSV…</Action>
        {record.frequencies.length > 1 && <Action onClick={() => write('gathers')}>Gathers as SEG-Y…</Action>}
      </Row>
    </Block>
  );
}

export function KeepPanel(): ReactNode {
  const selection = useSelection();
  const path = useDocument((document) => document.path);
  return (
    <>
      {selection && (
        <>
          <Showing selection={selection} />
          <WavefieldExport selection={selection} />
          <ReceiverExport selection={selection} />
          <Block title="Figure">
            <Action onClick={saveFigure}>Save the views as a PNG…</Action>
          </Block>
        </>
      )}
      <Block title="Job">
        <Row>
          {path && <Action onClick={() => saveJob(false)}>Save the job</Action>}
          <Action onClick={() => saveJob(true)}>Save the job as…</Action>
        </Row>
        <Hint>
          The command runs the same file: <code>helmwave solve {path ? fileName(path) : 'JOB'} --out FOLDER</code>
        </Hint>
        {selection && <Hint>The whole run is already kept in {selection.run.folder}</Hint>}
      </Block>
    </>
  );
}
