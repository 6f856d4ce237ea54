import { Group } from '@mantine/core';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../controls/IconButton.tsx';
import { LabelledSlider } from '../controls/LabelledSlider.tsx';
import { Facts } from '../controls/layout.tsx';

interface StepperProps {
  label: string;
  shown: string;
  index: number;
  count: number;
  onChange(index: number): void;
}

/** Chooses one of a numbered series. */
export function Stepper({ label, shown, index, count, onChange }: StepperProps): ReactNode {
  if (count <= 1) return <Facts facts={{ [label]: shown }} />;
  const noun = label.toLowerCase();
  return (
    <Group gap={2} wrap="nowrap" align="flex-end">
      <div style={{ flex: 1, marginRight: 6, minWidth: 0 }}>
        <LabelledSlider
          label={label}
          shown={shown}
          min={0}
          max={count - 1}
          step={1}
          value={index}
          onChange={onChange}
        />
      </div>
      <IconButton
        label={`Previous ${noun}`}
        icon={ChevronLeft}
        disabled={index === 0}
        onClick={() => onChange(index - 1)}
      />
      <IconButton
        label={`Next ${noun}`}
        icon={ChevronRight}
        disabled={index === count - 1}
        onClick={() => onChange(index + 1)}
      />
    </Group>
  );
}
