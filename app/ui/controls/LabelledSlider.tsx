import { Group, Slider, Text } from '@mantine/core';
import type { ReactNode } from 'react';

interface LabelledSliderProps {
  label: string;
  /** The value in words. */
  shown: string;
  value: number;
  min: number;
  max: number;
  step: number;
  disabled?: boolean;
  onChange(value: number): void;
}

export function LabelledSlider({ label, shown, ...slider }: LabelledSliderProps): ReactNode {
  return (
    <div>
      <Group justify="space-between" mb={2}>
        <Text size="xs">{label}</Text>
        <Text size="xs" c="dimmed">
          {shown}
        </Text>
      </Group>
      <Slider size="sm" thumbLabel={label} {...slider} />
    </div>
  );
}
