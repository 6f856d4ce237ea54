import { Button, Checkbox, Group, Popover, Stack, Text, Tooltip } from '@mantine/core';
import { ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import { AXES } from '../../../engine/axes.ts';
import { formatNumber } from '../common/format.ts';
import { AXIS_COLOURS, roundStep } from '../common/geometry.ts';
import { fieldsOf, LabelledSlider, Toggle } from '../controls/fields.tsx';
import type { Display } from '../render/scales.ts';
import { setView, useView } from '../state/view.ts';
import { defaultIsovalue } from './parts.ts';

/** What the 3D scene holds. */
export function SceneSettings({ display: { model, field, terrain } }: { display: Display }): ReactNode {
  const view = useView();
  const { slicesShown, volume, volumeOpacity, isosurface, isovalue } = view;
  const setting = fieldsOf(view, setView);
  const range = model?.scale.range ?? [0, 0];
  const level = isovalue ?? defaultIsovalue(range);
  return (
    <Stack gap="xs">
      <Group gap="md">
        <Text size="xs">Slices</Text>
        {AXES.map((axis) => (
          <Checkbox
            key={axis}
            label={axis === 'z' ? 'depth' : axis}
            color={AXIS_COLOURS[axis]}
            checked={slicesShown[axis]}
            onChange={({ target }) => setView({ slicesShown: { ...slicesShown, [axis]: target.checked } })}
          />
        ))}
      </Group>
      {terrain && <Toggle label="Terrain" {...setting('terrainShown')} />}
      {field && <Toggle label="Volume rendering" {...setting('volume')} />}
      {field && volume && (
        <LabelledSlider
          label="Opacity"
          shown={`${Math.round(100 * volumeOpacity)}%`}
          {...{ min: 0.05, max: 1, step: 0.05 }}
          {...setting('volumeOpacity')}
        />
      )}
      <Toggle label="Isosurface of the model" disabled={range[0] === range[1]} {...setting('isosurface')} />
      {isosurface && model && (
        <LabelledSlider
          label={model.scale.label}
          shown={formatNumber(level)}
          {...{ min: Math.floor(range[0]), max: Math.ceil(range[1]), step: roundStep(range, 200), value: level }}
          onChange={(value) => setView({ isovalue: value })}
        />
      )}
    </Stack>
  );
}

export function SceneMenu({ display }: { display: Display }): ReactNode {
  return (
    <Popover position="bottom-end" shadow="md" width={270} trapFocus returnFocus>
      <Popover.Target>
        <Button size="compact-xs" variant="subtle" color="gray" rightSection={<ChevronDown size={12} />}>
          Show
        </Button>
      </Popover.Target>
      <Popover.Dropdown>
        <SceneSettings display={display} />
      </Popover.Dropdown>
    </Popover>
  );
}

const VIEW_NAMES = { y: 'Front', x: 'Side', z: 'Top' };

export const StandardViews = (): ReactNode =>
  (['y', 'x', 'z', undefined] as const).map((along) => (
    <Tooltip key={along ?? 'home'} label={`Key: ${along?.toUpperCase() ?? 'H'}`}>
      <Button
        size="compact-xs"
        variant="subtle"
        color="gray"
        fw={400}
        px={4}
        onClick={() => setView({ standpoint: { along } })}
      >
        {along ? VIEW_NAMES[along] : 'Home'}
      </Button>
    </Tooltip>
  ));
