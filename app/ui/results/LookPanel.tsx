import type { ReactNode } from 'react';
import { countOf, formatSeconds } from '../../../engine/format.ts';
import { DEFAULT_ACCURACY, describeAccuracy } from '../../jobs/accuracy/describe.ts';
import { fileName, formatNumber, formatShape } from '../common/format.ts';
import { Choice, fieldsOf, LabelledSlider, NumberField, Toggle } from '../controls/fields.tsx';
import { Block, Facts, Fold, Hint, Messages, Row } from '../controls/layout.tsx';
import { COLOUR_MAPS } from '../render/colour-maps.ts';
import { contourInterval } from '../render/contours.ts';
import { clipAtDecibels, topDecibels } from '../render/scales.ts';
import { SceneSettings } from '../scene/SceneMenu.tsx';
import { AxisSettings } from '../stage/StageControls.tsx';
import { choosePath } from '../state/files.ts';
import { readRun } from '../state/runs.ts';
import { attempt, useSession } from '../state/session.ts';
import { setView, useShown, useView } from '../state/view.ts';
import { usePlacement } from './field-display.ts';
import { GatherSettings, ObservedChoice, SensorChoice, WaveletChoice } from './GatherSettings.tsx';
import { Showing } from './Showing.tsx';
import { canSubtract, type Selection, useSelection } from './selection.ts';

function FixedClip({ clip }: { clip: number }): ReactNode {
  const { component, fixedClip } = useView();
  const shared = { label: 'Fixed clip', optional: true, disabled: component === 'phase' } as const;
  if (component !== 'decibels') {
    const onChange = (value?: number): void => setView({ fixedClip: value });
    return (
      <NumberField
        {...shared}
        positive
        placeholder={`Auto: ${formatNumber(clip, 2)}`}
        value={fixedClip}
        onChange={onChange}
      />
    );
  }
  return (
    <NumberField
      {...shared}
      key="decibels"
      unit="dB"
      placeholder={`Auto: ${formatNumber(Math.round(topDecibels(clip)))}`}
      check={(top) => (Math.abs(top) <= 600 ? undefined : 'From −600 to 600')}
      value={fixedClip && Math.round(topDecibels(fixedClip))}
      onChange={(top) => setView({ fixedClip: top === undefined ? undefined : clipAtDecibels(top) })}
    />
  );
}

function FieldColours(): ReactNode {
  const field = useShown((shown) => shown.display?.field);
  const { component, maps, clipPercentile, fixedClip } = useView();
  if (!field) return null;
  return (
    <Block title="Colours">
      <Row>
        <Choice
          label="Colour map"
          value={field.scale.map}
          options={COLOUR_MAPS}
          onChange={(map) => setView({ maps: { ...maps, [component]: map } })}
        />
        <FixedClip clip={field.clip} />
      </Row>
      <LabelledSlider
        label="Clip"
        disabled={component === 'phase'}
        shown={fixedClip === undefined ? `${clipPercentile}% of the field is weaker` : 'Fixed'}
        {...{ min: 50, max: 100, step: 0.5, value: clipPercentile }}
        onChange={(value) => setView({ clipPercentile: value, fixedClip: undefined })}
      />
    </Block>
  );
}

/** What is drawn with a field in space. */
function Surroundings(): ReactNode {
  const display = useShown((shown) => shown.display);
  const view = useView();
  const setting = fieldsOf(view, setView);
  if (!display) return null;
  const range = display.model?.scale.range ?? [0, 0];
  const levels = range[0] < range[1] ? `Every ${formatNumber(contourInterval(range))} m/s` : 'None';
  return (
    <>
      <Block title="View">
        <LabelledSlider
          label="Velocity contours"
          shown={view.contours > 0 ? levels : 'Hidden'}
          {...{ min: 0, max: 1, step: 0.05 }}
          {...setting('contours')}
        />
        <AxisSettings {...display} />
        <Toggle label="Survey" {...setting('markersShown')} />
      </Block>
      {display.domain.y && (
        <Block title="3D view">
          <SceneSettings display={display} />
        </Block>
      )}
    </>
  );
}

function FilmLook({ selection }: { selection: Selection }): ReactNode {
  const view = useView();
  return (
    <Block title="Film">
      <WaveletChoice selection={selection} />
      <LabelledSlider
        label="Clip"
        shown={`${view.filmPercentile}% of the field is weaker`}
        {...{ min: 90, max: 100, step: 0.1 }}
        {...fieldsOf(view, setView)('filmPercentile')}
      />
    </Block>
  );
}

function MapLook({ selection }: { selection: Selection }): ReactNode {
  const { domain } = selection.run.record.job;
  return (
    <Block title="Map">
      <SensorChoice selection={selection} />
      <AxisSettings fromAbove={domain.y !== undefined} domain={domain} placement={usePlacement(selection.run)} />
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

/** Of the frequency on show. */
function EstimatedError({ selection: { run, solve } }: { selection: Selection }): ReactNode {
  const { accuracy = [], job } = run.record;
  const entry = accuracy.find(({ frequency }) => frequency === solve?.frequency);
  if (!entry) return null;
  const text = `Estimated error: ${describeAccuracy([entry])}.`;
  const met = (entry.beyond?.estimate ?? entry.estimate ?? Infinity) <= (job.grid?.accuracy || DEFAULT_ACCURACY);
  return <Block title="Accuracy">{met ? <Hint>{text}</Hint> : <Messages kind="warning" texts={[text]} />}</Block>;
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
      <EstimatedError selection={selection} />
      {tab === 'wavefield' && <FieldColours />}
      {tab === 'film' && <FilmLook selection={selection} />}
      {(tab === 'wavefield' || tab === 'film') && <Surroundings />}
      {tab === 'map' && <MapLook selection={selection} />}
      {tab === 'gathers' && <GatherSettings selection={selection} />}
      {(tab === 'map' || tab === 'gathers') && <ObservedChoice />}
      {canSubtract(tab) && <Compare selection={selection} />}
      <AboutRun selection={selection} />
    </>
  );
}
