import { SegmentedControl } from '@mantine/core';
import type { ReactNode } from 'react';
import { countOf, formatHertz } from '../../../engine/format.ts';
import { AUTOMATIC, fieldsOf, NumberField, NumbersField } from '../controls/fields.tsx';
import { Block, Hint, Row } from '../controls/layout.tsx';
import { type EditedJob, edit, useJob } from '../state/document.ts';
import { useSetup } from '../state/setup.ts';
import { WaveletEditor } from './WaveletEditor.tsx';

const MODES = [
  { value: 'list', label: 'One or a few' },
  { value: 'sweep', label: 'Sweep' },
  { value: 'time', label: 'Shot gathers' },
];
/** A Ricker wavelet dies out at about this many times its peak frequency. */
const RICKER_REACH = 2.5;

const set = (settings: Partial<EditedJob>): void => edit((job) => Object.assign(job, settings));
const rounded = (value: number): number => Number(value.toPrecision(2));

function SweepFields({ sweep }: { sweep: Exclude<EditedJob['frequencies'], number[] | undefined> }): ReactNode {
  const field = fieldsOf(sweep, (change) => set({ frequencies: { ...sweep, ...change } }));
  return (
    <Row>
      <NumberField label="From" unit="Hz" positive {...field('from')} />
      <NumberField label="To" unit="Hz" positive {...field('to')} />
      <NumberField label="Step" unit="Hz" positive {...field('step')} />
    </Row>
  );
}

function RecordFields({ time }: { time: NonNullable<EditedJob['time']> }): ReactNode {
  const field = fieldsOf(time, (change) => set({ time: { ...time, ...change } }));
  return (
    <Row>
      <NumberField label="Record length" unit="s" positive {...field('length')} />
      <NumberField label="Highest frequency" unit="Hz" positive {...AUTOMATIC} {...field('maxFrequency')} />
    </Row>
  );
}

export function FrequencyEditor(): ReactNode {
  const { frequencies = [], time, wavelet, damping, output } = useJob();
  const grids = useSetup().plan.data?.grids ?? [];
  const mode = time ? 'time' : Array.isArray(frequencies) ? 'list' : 'sweep';
  const given = Array.isArray(frequencies) ? frequencies : [frequencies.to];
  const highest = given.length > 0 ? Math.max(...given) : rounded(grids.at(-1)?.frequency ?? 5);
  const peak = rounded(highest / RICKER_REACH);

  function become(next: string): void {
    const step = Number((highest / 4).toPrecision(6));
    if (next === 'list') set({ time: undefined, frequencies: [highest] });
    if (next === 'sweep') set({ time: undefined, frequencies: { from: step, to: highest, step } });
    if (next !== 'time') return;
    const ricker = { type: 'ricker', peakFrequency: peak } as const;
    set({
      frequencies: undefined,
      damping: undefined,
      time: { length: 4 },
      wavelet: wavelet ?? ricker,
      output: { wavefield: [], ...output },
    });
  }

  return (
    <Block title="Frequencies">
      <SegmentedControl fullWidth aria-label="Kind of run" data={MODES} value={mode} onChange={become} />
      {mode === 'list' && (
        <NumbersField
          name="Frequencies"
          unit="Hz"
          values={given}
          check={(values) => (values.every((value) => value > 0) ? undefined : 'Must be above 0')}
          onChange={(values) => set({ frequencies: values })}
        />
      )}
      {!Array.isArray(frequencies) && <SweepFields sweep={frequencies} />}
      {time && <RecordFields time={time} />}
      {(mode !== 'list' || wavelet || damping !== undefined || given.length > 1) && (
        <WaveletEditor
          value={wavelet}
          absent={time ? undefined : 'None: unit strength'}
          peak={peak}
          onChange={(value) => set({ wavelet: value })}
        />
      )}
      {mode !== 'list' && grids.length > 0 && (
        <Hint>
          {countOf(grids.length, 'frequency', 'frequencies')}, up to{' '}
          {formatHertz(Number(grids[grids.length - 1].frequency.toPrecision(3)))}.
        </Hint>
      )}
    </Block>
  );
}
