import { Button, Slider } from '@mantine/core';
import type { ReactNode } from 'react';
import { formatNumber } from '../common/format.ts';
import { Neighbour } from '../results/Stepper.tsx';
import { type Shown, stepName } from './progress.ts';
import { setInversion } from './state.ts';

/** Steps through the stored iterations. At the last one, the view follows those that come. */
export function Timeline({ shown }: { shown: Shown }): ReactNode {
  const { steps } = shown.record;
  const { index, relativeMisfit, modelError } = shown.step;
  const last = steps.length - 1;
  const show = (step: number): void => setInversion({ step: step < last ? step : undefined });
  const groupStarts = steps.filter(({ iteration }) => iteration === 0).map((step) => ({ value: step.index }));
  const series = { noun: 'iteration', index, count: steps.length, onChange: show };
  return (
    <div className="timeline">
      <Neighbour by={-1} {...series} />
      <Slider
        size="sm"
        thumbLabel="Step"
        min={0}
        max={Math.max(1, last)}
        marks={groupStarts}
        value={index}
        onChange={show}
      />
      <Neighbour by={1} {...series} />
      <Button size="compact-xs" variant="default" disabled={index === last} onClick={() => show(last)}>
        Latest
      </Button>
      <output aria-label="Shown step" className="clipped">
        Step {index} of {last} · {stepName(shown)} · misfit {formatNumber(100 * relativeMisfit, 3)}%
        {modelError !== undefined && ` · model error ${formatNumber(modelError, 3)} m/s`}
      </output>
    </div>
  );
}
