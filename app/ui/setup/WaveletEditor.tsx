import type { ReactNode } from 'react';
import type { WaveletSpec } from '../../jobs/schema/wavelet.ts';
import { fileName } from '../common/format.ts';
import { Choice, NumberField, NumbersField } from '../controls/fields.tsx';
import { Row } from '../controls/layout.tsx';
import { choosePath } from '../state/files.ts';
import { attempt } from '../state/session.ts';

interface WaveletEditorProps {
  value?: WaveletSpec;
  /** What no wavelet means. Without this, one is required. */
  absent?: string;
  /** The peak that a new wavelet starts with, in Hz. */
  peak: number;
  onChange(wavelet?: WaveletSpec): void;
}

const risingCorners = ([a, b, c, d, ...more]: number[]): string | undefined =>
  a >= 0 && a < b && b <= c && c < d && more.length === 0 ? undefined : 'Give four rising frequencies';

export function WaveletEditor({ value, absent, peak, onChange }: WaveletEditorProps): ReactNode {
  async function become(type: string): Promise<void> {
    const times = (factor: number): number => Number((factor * peak).toPrecision(2));
    if (type === 'none') onChange(undefined);
    if (type === 'ricker') onChange({ type, peakFrequency: times(1) });
    if (type === 'ormsby') onChange({ type, corners: [times(0.25), times(0.5), times(1.5), times(2)] });
    const file =
      type === 'file' &&
      (await choosePath({
        mode: 'open',
        title: 'Choose a wavelet: a column of amplitudes, or of times and amplitudes',
      }));
    if (file) onChange({ type: 'file', file });
  }
  const options = {
    ...(absent && { none: absent }),
    ricker: 'Ricker',
    ormsby: 'Ormsby',
    file: value?.type === 'file' ? fileName(value.file) : 'From a file…',
    ...(value?.type === 'samples' && { samples: 'Listed in the job' }),
  };
  return (
    <>
      <Row>
        <Choice<string>
          label="Wavelet"
          value={value?.type ?? 'none'}
          options={options}
          onChange={(type) => attempt(() => become(type))}
        />
        {value?.type === 'ricker' && (
          <NumberField
            label="Peak frequency"
            unit="Hz"
            positive
            value={value.peakFrequency}
            onChange={(peakFrequency) => onChange({ ...value, peakFrequency })}
          />
        )}
        {value?.type === 'file' && (
          <NumberField
            label="Sample interval"
            unit="s"
            placeholder="As listed"
            positive
            optional
            value={value.sampleInterval}
            onChange={(sampleInterval) => onChange({ ...value, sampleInterval })}
          />
        )}
      </Row>
      {value?.type === 'ormsby' && (
        <NumbersField
          label="Corners"
          unit="Hz"
          values={value.corners}
          check={risingCorners}
          onChange={([a, b, c, d]) => onChange({ ...value, corners: [a, b, c, d] })}
        />
      )}
    </>
  );
}
