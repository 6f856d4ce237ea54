import type { ReactNode } from 'react';
import { countOf, formatSeconds } from '../../../engine/format.ts';
import { fileName, formatNumber, formatShape } from '../common/format.ts';
import { Choice, fieldsOf, LabelledSlider, NumberField, Toggle } from '../controls/fields.tsx';
import { Block, Facts, Fold, Hint, Messages, Row } from '../controls/layout.tsx';
import { COLOUR_MAPS } from '../render/colour-maps.ts';
import { SceneSettings } from '../scene/SceneMenu.tsx';
import { WaveletEditor } from '../setup/WaveletEditor.tsx';
import { ScaleSwitch } from '../stage/StageControls.tsx';
import { choosePath } from '../state/files.ts';
import { readRun } from '../state/runs.ts';
import { attempt, useSession } from '../state/session.ts';
import { setView, useShown, useView } from '../state/view.ts';
import { replacementWavelet, suitablePeak } from './Gathers.tsx';
import { Showing } from './Showing.tsx';
import { canSubtract, type Selection, useSelection } from './selection.ts';

function FieldLook(): ReactNode {
  const display = useShown((shown) => shown.display);
  const view = useView();
  const { component, maps, clipPercentile, fixedClip, modelShade } = view;
  const setting = fieldsOf(view, setView);
  if (!display?.field) return null;
  const { clip, scale } = display.field;
  return (
    <>
      <Block title="Colours">
        <Row>
          <Choice
            label="Colour map"
            value={scale.map}
            options={COLOUR_MAPS}
            onChange={(map) => setView({ maps: { ...maps, [component]: map } })}
          />
          <NumberField
            label="Fixed clip"
            disabled={component === 'phase'}
            placeholder={`Auto: ${formatNumber(clip, 2)}`}
            optional
            positive
            {...setting('fixedClip')}
          />
        </Row>
        <LabelledSlider
          label="Clip"
          disabled={component === 'phase'}
          shown={fixedClip === undefined ? `${clipPercentile}% of the field is weaker` : 'Fixed'}
          {...{ min: 50, max: 100, step: 0.5, value: clipPercentile }}
          onChange={(value) => setView({ clipPercentile: value, fixedClip: undefined })}
        />
        <LabelledSlider
          label="Velocity beneath"
          shown={modelShade > 0 ? 'Darker is faster' : 'Hidden'}
          {...{ min: 0, max: 0.8, step: 0.05 }}
          {...setting('modelShade')}
        />
        <Row>
          <Toggle label="Survey" {...setting('markersShown')} />
          <ScaleSwitch domain={display.domain} />
        </Row>
      </Block>
      {display.domain.y && (
        <Block title="3D view">
          <SceneSettings display={display} />
        </Block>
      )}
    </>
  );
}

function GatherLook({ selection: { run } }: { selection: Selection }): ReactNode {
  const { wavelet, balanced, gatherPercentile } = useView();
  return (
    <Block title="Gather">
      <WaveletEditor
        value={replacementWavelet(run.record, wavelet)}
        absent={run.record.job.wavelet && 'As in the job'}
        peak={suitablePeak(run.record)}
        onChange={(value) => setView({ wavelet: value })}
      />
      <LabelledSlider
        label="Clip"
        shown={`${gatherPercentile}% of samples are weaker`}
        {...{ min: 80, max: 100, step: 0.5, value: gatherPercentile }}
        onChange={(value) => setView({ gatherPercentile: value })}
      />
      <Toggle label="Balance the traces" value={balanced} onChange={(on) => setView({ balanced: on })} />
    </Block>
  );
}

function Compare({ selection: { run, minus } }: { selection: Selection }): ReactNode {
  const finished = useSession((session) => session.tasks).filter(
    ({ kind, state }) => kind === 'solve' && (state === 'done' || state === 'warning'),
  );
  const folders = [...finished.map(({ folder }) => folder), ...(minus ? [minus.run.folder] : [])].filter(
    (folder) => folder !== run.folder,
  );
  async function subtract(choice: string): Promise<void> {
    if (choice === 'none') return setView({ minus: undefined });
    const folder =
      choice === 'choose' ? await choosePath({ mode: 'folder', title: 'Choose the run to subtract' }) : choice;
    if (folder) setView({ minus: await readRun(folder) });
  }
  return (
    <Block title="Difference">
      <Choice<string>
        name="Run to subtract"
        value={minus?.run.folder ?? 'none'}
        options={{
          none: 'Subtract nothing',
          ...Object.fromEntries(folders.map((folder) => [folder, `Subtract ${fileName(folder)}`])),
          choose: 'Subtract another run folder…',
        }}
        onChange={(choice) => attempt(() => subtract(choice))}
      />
    </Block>
  );
}

function AboutRun({ selection: { run, solve } }: { selection: Selection }): ReactNode {
  const { warnings, backend, threads } = run.record;
  return (
    <Fold
      title="About this run"
      summary={warnings.length > 0 ? countOf(warnings.length, 'warning') : fileName(run.folder)}
    >
      <Messages kind="warning" texts={warnings} />
      {solve && (
        <Facts
          facts={{
            Method: solve.method,
            Iterations: solve.iterations,
            'Relative residual': formatNumber(solve.residual ?? Number.NaN, 2),
            Time: formatSeconds(solve.seconds),
            Nodes: formatShape(solve.grid.shape),
            Spacing: `${formatShape(solve.grid.spacing)} m`,
            Engine: `${backend}, ${countOf(threads, 'thread')}`,
          }}
        />
      )}
      <Hint>{run.folder}</Hint>
    </Fold>
  );
}

export function LookPanel(): ReactNode {
  const selection = useSelection();
  const tab = useView((view) => view.tab);
  if (!selection)
    return (
      <Block title="Look">
        <Hint>Wavefields, receivers, spectra and gathers appear here after a run.</Hint>
      </Block>
    );
  return (
    <>
      <Showing selection={selection} />
      {tab === 'wavefield' && <FieldLook />}
      {tab === 'gathers' && <GatherLook selection={selection} />}
      {canSubtract(tab) && <Compare selection={selection} />}
      <AboutRun selection={selection} />
    </>
  );
}
