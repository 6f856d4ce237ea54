import { Button } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { countOf } from '../../../engine/format.ts';
import type { ExportFormat } from '../../../models/export/formats.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { Params } from '../../server/protocol.ts';
import { fileName } from '../common/format.ts';
import { Choice, Tick } from '../controls/fields.tsx';
import { Block, Hint, Row } from '../controls/layout.tsx';
import { composeFigure } from '../render/frame.ts';
import { call } from '../state/connection.ts';
import { useDocument } from '../state/document.ts';
import { choosePath, saveJob, stemOf } from '../state/files.ts';
import { titleOf } from '../state/runs.ts';
import { attempt, notify, useSession } from '../state/session.ts';
import { type OpenRun, useView } from '../state/view.ts';
import { hasGathers, replacementWavelet } from './Gathers.tsx';
import { Showing } from './Showing.tsx';
import { captionOf, doubtOf, type Selection, select, useSelection } from './selection.ts';

/** Saves the views on the stage as a PNG, under a title. */
export async function saveFigureAs(title: string, warning?: string): Promise<void> {
  const area = document.querySelector('.figure-area');
  if (!area) throw new Error('There is no picture on screen to save.');
  const [, base64] = composeFigure(area, title, warning).toDataURL('image/png').split(',');
  const path = await choosePath({ mode: 'save', title: 'Save the figure', name: `${stemOf(title)}.png` });
  if (!path) return;
  await call('figure.save', { path, base64 });
  notify('done', `Saved ${path}`);
}

export function saveFigure(): Promise<void> {
  const view = useView.getState();
  const selection = ['look', 'keep'].includes(useSession.getState().page) ? select(view) : undefined;
  if (!selection) return saveFigureAs(titleOf(useDocument.getState()));
  return saveFigureAs(captionOf(selection, view.tab), doubtOf(selection, view.tab));
}

const FORMATS: Record<ExportFormat, string> = {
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

type ExportRequest = Omit<Params<'run.export'>, 'out'>;

async function exportToFolder(request: ExportRequest): Promise<void> {
  const out = await choosePath({
    mode: 'folder',
    title: 'Choose the folder to export to, or name a new one',
    mayBeNew: true,
  });
  if (!out) return;
  const { files, warnings } = await call('run.export', { ...request, out });
  notify(
    'done',
    `Wrote ${files.length > 2 ? countOf(files.length, 'file') : files.map(fileName).join(' and ')} to ${out}`,
  );
  for (const warning of warnings) notify('warning', warning);
}

async function exportReceivers({ folder }: OpenRun): Promise<void> {
  const name = `${fileName(folder)}-receivers.csv`;
  const path = await choosePath({ mode: 'save', title: 'Export the receivers', name });
  if (!path) return;
  const warnings = await call('run.exportReceivers', { folder, path });
  notify('done', `Saved ${path}`);
  for (const warning of warnings) notify('warning', warning);
}

async function exportGathers({ folder, record }: OpenRun): Promise<void> {
  const path = await choosePath({ mode: 'save', title: 'Export the gathers', name: `${fileName(folder)}-gathers.sgy` });
  if (!path) return;
  const wavelet = replacementWavelet(record, useView.getState().wavelet);
  const { converged, warnings } = await call('run.exportGathers', { folder, path, wavelet });
  notify('done', `Saved ${path}`);
  for (const warning of warnings) notify('warning', warning);
  if (!converged) notify('warning', 'Some solves behind these gathers missed their tolerance.');
}

function Exports({ selection: { run, frequencyIndex, source } }: { selection: Selection }): ReactNode {
  const [format, setFormat] = useState<ExportFormat>('segy');
  const [all, setAll] = useState(false);
  const [modelGrid, setModelGrid] = useState(false);
  const [overwrite, setOverwrite] = useState(false);
  const { folder, record } = run;
  const stored = record.solves.filter(({ files }) => files.npy).length;
  const which = all ? {} : { frequencyIndex, source };
  return (
    <Block title="Export">
      {stored > 0 && (
        <>
          <Choice<ExportFormat> label="Wavefield format" value={format} options={FORMATS} onChange={setFormat} />
          {stored > 1 && <Tick label={`All ${stored}, not only the one shown`} value={all} onChange={setAll} />}
          <Tick label="On the model's grid, not the solver's" value={modelGrid} onChange={setModelGrid} />
          <Tick label="Replace files of the same name" value={overwrite} onChange={setOverwrite} />
          <Action onClick={() => exportToFolder({ folder, formats: [format], modelGrid, overwrite, ...which })}>
            Export the wavefield…
          </Action>
        </>
      )}
      {spreadsOf(record).traces > 0 && (
        <Action onClick={() => exportReceivers(run)}>Export the receivers as CSV…</Action>
      )}
      {hasGathers(record) && <Action onClick={() => exportGathers(run)}>Export the gathers as SEG-Y…</Action>}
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
          <Exports selection={selection} />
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
