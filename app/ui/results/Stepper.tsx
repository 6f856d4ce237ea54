import { Group } from '@mantine/core';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { LabelledSlider } from '../controls/fields.tsx';
import { Facts, IconButton } from '../controls/layout.tsx';

interface StepperProps {
  label: string;
  shown: string;
  index: number;
  count: number;
  onChange(index: number): void;
}

/** Goes to the previous or the next of a series. */
export function Neighbour(props: Omit<StepperProps, 'label' | 'shown'> & { noun: string; by: -1 | 1 }): ReactNode {
  const { noun, by, index, count, onChange } = props;
  const [way, icon, end] = by < 0 ? ['Previous', ChevronLeft, 0] : ['Next', ChevronRight, count - 1];
  return (
    <IconButton label={`${way} ${noun}`} icon={icon} disabled={index === end} onClick={() => onChange(index + by)} />
  );
}

/** Chooses one of a numbered series. */
export function Stepper({ label, shown, index, count, onChange }: StepperProps): ReactNode {
  if (count <= 1) return <Facts facts={{ [label]: shown }} />;
  const series = { noun: label.toLowerCase(), index, count, onChange };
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
      <Neighbour by={-1} {...series} />
      <Neighbour by={1} {...series} />
    </Group>
  );
}
