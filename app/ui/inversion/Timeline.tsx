import { Button, Slider } from '@mantine/core';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatNumber } from '../common/format.ts';
import { IconButton } from '../controls/IconButton.tsx';
import { type Shown, stepName } from './progress.ts';
import { setInversion } from './state.ts';

/** Steps through the stored iterations. At the last one, the view follows those that come. */
export function Timeline({ shown }: { shown: Shown }): ReactNode {
  const { steps } = shown.record;
  const { index, relativeMisfit, modelError } = shown.step;
  const last = steps.length - 1;
  const show = (step: number): void => setInversion({ step: step < last ? step : undefined });
  const groupStarts = steps.filter(({ iteration }) => iteration === 0).map((step) => ({ value: step.index }));
  return (
    <div className="timeline">
      <IconButton
        label="Previous iteration"
        icon={ChevronLeft}
        disabled={index === 0}
        onClick={() => show(index - 1)}
      />
      <Slider
        size="sm"
        thumbLabel="Step"
        label={null}
        min={0}
        max={Math.max(1, last)}
        marks={groupStarts}
        value={index}
        onChange={show}
      />
      <IconButton
        label="Next iteration"
        icon={ChevronRight}
        disabled={index === last}
        onClick={() => show(index + 1)}
      />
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
