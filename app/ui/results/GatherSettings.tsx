import { Button, SegmentedControl } from '@mantine/core';
import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import { fileName, SENSOR_NAMES } from '../common/format.ts';
import { Choice, fieldsOf, LabelledSlider, NumberField, OptionalChoice, Toggle } from '../controls/fields.tsx';
import { Block, Hint, IconButton, Row } from '../controls/layout.tsx';
import { WaveletEditor } from '../setup/WaveletEditor.tsx';
import { choosePath } from '../state/files.ts';
import { attempt } from '../state/session.ts';
import { setView, useView } from '../state/view.ts';
import { replacementWavelet, suitablePeak } from './Gathers.tsx';
import { type Selection, useChannels } from './selection.ts';

const STYLES = [
  { value: 'density', label: 'Density' },
  { value: 'wiggles', label: 'Wiggles' },
] as const;
const GAINS = { balance: 'Balance traces', agc: 'AGC', time: 'Power of time', none: 'None' };
const AXES = { offset: 'Offset', receiver: 'Receiver number' };

export function WaveletChoice({ selection: { run } }: { selection: Selection }): ReactNode {
  const wavelet = useView((view) => view.wavelet);
  return (
    <WaveletEditor
      value={replacementWavelet(run.record, wavelet)}
      absent={run.record.job.wavelet && 'As in the job'}
      peak={suitablePeak(run.record)}
      onChange={(value) => setView({ wavelet: value })}
    />
  );
}

export function SensorChoice({ selection }: { selection: Selection }): ReactNode {
  const { sensors, sensor } = useChannels(selection);
  const options = Object.fromEntries(sensors.map((one) => [one, SENSOR_NAMES[one]]));
  return (
    sensors.length > 1 && (
      <Choice<typeof sensor>
        label="Component"
        value={sensor}
        options={options}
        onChange={(one) => setView({ sensor: one })}
      />
    )
  );
}

export function GatherSettings({ selection }: { selection: Selection }): ReactNode {
  const look = useView((view) => view.gather);
  const field = fieldsOf(look, (change) => setView({ gather: { ...look, ...change } }));
  return (
    <Block title="Gather">
      <SegmentedControl fullWidth aria-label="Style" data={[...STYLES]} {...field('style')} />
      <SensorChoice selection={selection} />
      <Row>
        <OptionalChoice label="Along" fallback="Automatic" options={AXES} {...field('axis')} />
        <NumberField
          label="Reduction velocity"
          unit="m/s"
          placeholder="None"
          optional
          positive
          {...field('reduction')}
        />
      </Row>
      <Row>
        <Choice label="Gain" options={GAINS} {...field('gain')} />
        {look.gain === 'agc' && <NumberField label="Window" unit="s" positive {...field('window')} />}
        {look.gain === 'time' && <NumberField label="Power" min={0} {...field('power')} />}
      </Row>
      <LabelledSlider
        label="Clip"
        shown={`${look.percentile}% of samples are weaker`}
        {...{ min: 80, max: 100, step: 0.5 }}
        {...field('percentile')}
      />
      <WaveletChoice selection={selection} />
    </Block>
  );
}

async function chooseObserved(mode: 'open' | 'folder'): Promise<void> {
  const title =
    mode === 'open' ? 'Choose shot records: SEG-Y, SU or SEG-2' : 'Choose a run, or a folder of shot records';
  const observed = await choosePath({ mode, title });
  if (observed) setView({ observed });
}

export function ObservedChoice(): ReactNode {
  const view = useView();
  const { observed, tab } = view;
  const aside = observed && (
    <IconButton
      size="sm"
      label="Put the observed data away"
      icon={X}
      onClick={() => setView({ observed: undefined })}
    />
  );
  return (
    <Block title="Observed data" aside={aside}>
      {observed ? (
        <Hint>{fileName(observed)}, matched by position.</Hint>
      ) : (
        <Row>
          <Button variant="default" onClick={() => attempt(() => chooseObserved('open'))}>
            From a file…
          </Button>
          <Button variant="default" onClick={() => attempt(() => chooseObserved('folder'))}>
            From a run…
          </Button>
        </Row>
      )}
      {observed && tab === 'map' && (
        <Toggle label="Fit the source's strength and phase" {...fieldsOf(view, setView)('fitSource')} />
      )}
    </Block>
  );
}
