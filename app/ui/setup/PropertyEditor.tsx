import { Button, Group } from '@mantine/core';
import { Plus, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Quantity, TRAITS } from '../../../models/common/quantities.ts';
import { BUILTIN_MODELS, type BuiltinName } from '../../../models/generated/index.ts';
import type { FileSpec, PropertySpec } from '../../jobs/schema/model.ts';
import { fileName } from '../common/format.ts';
import { Choice, NumberField } from '../controls/fields.tsx';
import { Block, IconButton, Row } from '../controls/layout.tsx';
import { QUANTITIES } from '../render/scales.ts';
import { edit, useJob } from '../state/document.ts';
import { choosePath, importFile } from '../state/files.ts';
import { attempt } from '../state/session.ts';
import { useSetup } from '../state/setup.ts';

type Layer = { top: number; value: number };
type Kind = 'none' | 'number' | 'layers' | 'builtin' | 'file';

const TYPICAL: Record<Quantity, [upper: number, lower: number]> = {
  vp: [1500, 2500],
  density: [1000, 2100],
  q: [1000, 100],
  epsilon: [0, 0.15],
  delta: [0, 0.05],
};
const ABSENT: Partial<Record<Quantity, string>> = {
  density: 'Uniform',
  q: 'No attenuation',
  epsilon: 'Zero',
  delta: 'Zero',
};
const KINDS = { number: 'One value', layers: 'Flat layers', builtin: 'Built in', file: 'From a file…' };
const BUILTIN_TITLES = Object.fromEntries(Object.entries(BUILTIN_MODELS).map(([name, { title }]) => [name, title]));

function kindOf(spec?: PropertySpec): Kind {
  if (typeof spec !== 'object') return spec === undefined ? 'none' : 'number';
  return 'layers' in spec ? 'layers' : 'builtin' in spec ? 'builtin' : 'file';
}

function LayersEditor({
  layers,
  unit,
  positive,
  onChange,
}: {
  layers: Layer[];
  unit: string;
  positive: boolean;
  onChange(layers: Layer[]): void;
}): ReactNode {
  const last = layers[layers.length - 1];
  const between = (index: number) => (top: number) =>
    top <= (layers[index - 1]?.top ?? -Infinity) || top >= (layers[index + 1]?.top ?? Infinity)
      ? 'Out of order'
      : undefined;
  return (
    <>
      {layers.map((layer, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a layer is known by its place
        <Group key={index} gap={4} wrap="nowrap" align="flex-end">
          <Row>
            <NumberField
              label={index === 0 ? 'Top' : undefined}
              name={`Top of layer ${index + 1}`}
              unit="m"
              value={layer.top}
              check={between(index)}
              onChange={(top) => onChange(layers.with(index, { ...layer, top }))}
            />
            <NumberField
              label={index === 0 ? 'Value' : undefined}
              name={`Value of layer ${index + 1}`}
              unit={unit}
              positive={positive}
              value={layer.value}
              onChange={(value) => onChange(layers.with(index, { ...layer, value }))}
            />
          </Row>
          <IconButton
            label={`Remove layer ${index + 1}`}
            icon={X}
            disabled={layers.length === 1}
            onClick={() => onChange(layers.toSpliced(index, 1))}
          />
        </Group>
      ))}
      <Button
        variant="default"
        leftSection={<Plus size={13} />}
        onClick={() => onChange([...layers, { ...last, top: last.top + 500 }])}
      >
        Add a layer
      </Button>
    </>
  );
}

export function PropertyEditor({ quantity, children }: { quantity: Quantity; children?: ReactNode }): ReactNode {
  const { model } = useJob();
  const domain = useSetup().earth.data?.domain;
  const spec = model[quantity];
  const { name, unit } = QUANTITIES[quantity];
  const positive = !TRAITS[quantity].signed;
  const set = (value?: PropertySpec): void =>
    edit((job) => {
      Object.assign(job.model, { [quantity]: value });
      // A velocity without a size of its own keeps the size of the one that it replaces.
      if (quantity === 'vp' && ['number', 'layers'].includes(kindOf(value)) && domain) {
        job.domain = JSON.parse(JSON.stringify(domain));
      }
    });
  const review = (file: FileSpec): void => importFile(file, quantity, set);

  async function become(kind: Kind): Promise<void> {
    const [upper, lower] = TYPICAL[quantity];
    const [top, bottom] = domain?.z ?? [0, 1000];
    if (kind === 'none') set(undefined);
    if (kind === 'number') set(lower);
    if (kind === 'layers')
      set({
        layers: [
          { top, value: upper },
          { top: Math.round(0.8 * top + 0.2 * bottom), value: lower },
        ],
      });
    if (kind === 'builtin')
      set(typeof model.vp === 'object' && 'builtin' in model.vp ? model.vp : { builtin: 'salt-dome' });
    const file = kind === 'file' && (await choosePath({ mode: 'open', title: `Choose the file of ${name}` }));
    if (file) review({ file });
  }

  const described = typeof spec === 'object' ? spec : {};
  return (
    <Block title={name}>
      <Row>
        <Choice<Kind>
          name={`${name} comes from`}
          value={kindOf(spec)}
          options={{ ...(quantity !== 'vp' && { none: ABSENT[quantity] }), ...KINDS }}
          onChange={(kind) => attempt(() => become(kind))}
        />
        {typeof spec === 'number' && (
          <NumberField name={`${name} value`} unit={unit} positive={positive} value={spec} onChange={set} />
        )}
        {'builtin' in described && (
          <Choice<BuiltinName>
            name={`${name} model`}
            value={described.builtin as BuiltinName}
            options={BUILTIN_TITLES}
            onChange={(builtin) => set({ builtin })}
          />
        )}
      </Row>
      {'layers' in described && (
        <LayersEditor
          layers={described.layers as Layer[]}
          unit={unit}
          positive={positive}
          onChange={(layers) => set({ layers })}
        />
      )}
      {'file' in described && (
        <Group gap={4} wrap="nowrap">
          <span className="clipped" style={{ flex: 1, fontSize: 12 }} title={(spec as FileSpec).file}>
            {fileName((spec as FileSpec).file)}
          </span>
          <Button size="compact-xs" variant="default" flex="none" onClick={() => review(spec as FileSpec)}>
            Layout…
          </Button>
          <Button size="compact-xs" variant="default" flex="none" onClick={() => attempt(() => become('file'))}>
            Replace…
          </Button>
        </Group>
      )}
      {children}
    </Block>
  );
}
