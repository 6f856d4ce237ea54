import { Button, FocusTrap, Group, Loader, Modal, SegmentedControl } from '@mantine/core';
import { ImageOff } from 'lucide-react';
import { type ReactNode, type SetStateAction, useMemo, useState } from 'react';
import { type Axis, perAxis } from '../../../engine/axes.ts';
import { byAxis, type FileLayout, withoutUndefined } from '../../../models/common/layout.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { Thumbnail } from '../../../models/volume/thumbnail.ts';
import { fileName, formatShape, messageOf } from '../common/format.ts';
import { AXIS_LABELS, AXIS_NAMES, PLANES } from '../common/geometry.ts';
import { Empty, Message, Messages } from '../controls/layout.tsx';
import { finiteRange } from '../render/paint.ts';
import { modelScale, QUANTITIES } from '../render/scales.ts';
import { useRequest } from '../state/connection.ts';
import { type ImportRequest, requireSoundFields, useSession } from '../state/session.ts';
import { ColourBar } from '../views/ColourBar.tsx';
import { type CellAxis, ImagePlot } from '../views/ImagePlot.tsx';
import { ViewCard } from '../views/ViewCard.tsx';
import { LayoutFields } from './LayoutFields.tsx';

function middlePlane({ shape, values }: Thumbnail, normal: Axis): Float32Array {
  const { across, down } = PLANES[normal];
  const strides = { x: 1, y: shape.x, z: shape.x * shape.y };
  const first = (shape[normal] >> 1) * strides[normal];
  return Float32Array.from(
    { length: shape[across] * shape[down] },
    (_, at) => values[first + (at % shape[across]) * strides[across] + Math.floor(at / shape[across]) * strides[down]],
  );
}

/** The file as it would be read, in which a wrong layout shows as stripes or noise. */
function PreviewPictures(props: {
  layout: FileLayout;
  thumbnail: Thumbnail;
  quantity: Quantity;
  inTime: boolean;
}): ReactNode {
  const { layout, thumbnail, quantity, inTime } = props;
  const scale = useMemo(() => modelScale(quantity, finiteRange(thumbnail.values)), [quantity, thumbnail]);
  const planes = useMemo(() => perAxis((normal) => middlePlane(thumbnail, normal)), [thumbnail]);
  function axisOf(axis: Axis): CellAxis {
    const spacing = byAxis(layout.spacing)[axis];
    const count = thumbnail.shape[axis];
    const samplesPerCell = ((layout.shape?.[axis] ?? 1) - 1) / (count - 1) || 1;
    return spacing
      ? { label: AXIS_LABELS[axis], count, first: byAxis(layout.origin)[axis] ?? 0, step: spacing * samplesPerCell }
      : {
          label: `${axis === 'z' && inTime ? 'Time' : AXIS_NAMES[axis]} (samples)`,
          count,
          first: 0,
          step: samplesPerCell,
        };
  }
  const normals = thumbnail.shape.y > 1 ? (['y', 'x'] as const) : (['y'] as const);
  return (
    <div className="view-row">
      <div className="view-grid" style={{ gridAutoFlow: 'column' }}>
        {normals.map((normal) => {
          const { across, down } = PLANES[normal];
          return (
            <ViewCard key={normal} title={normals.length > 1 ? `Middle section along ${across}` : 'Preview'}>
              {(size) => (
                <ImagePlot
                  label={`Preview ${across}-${down}`}
                  size={size}
                  values={planes[normal]}
                  across={axisOf(across)}
                  down={axisOf(down)}
                  scale={scale}
                />
              )}
            </ViewCard>
          );
        })}
      </div>
      <ColourBar scale={scale} />
    </div>
  );
}

const close = (): void => useSession.setState({ importing: undefined });

const describeLayout = ({ shape, order, byteOrder, dtype }: FileLayout): string =>
  [shape && `${formatShape(shape)} samples`, order && `${order[0]} fastest`, byteOrder && `${byteOrder}-endian`, dtype]
    .filter(Boolean)
    .join(', ');

/** Remedies are worded for a job file, and here they are fields. */
const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/Give "spacing".*/, 'Type the spacing on the left.'],
  [
    /Velocities are taken to depth by.*/,
    'Under Vertical axis, say which velocities it holds, and they are taken to depth.',
  ],
  [/Give "timeStep".*/, 'Type the time step on the left.'],
  [/then give "timeToDepth".*/, 'say which under Vertical axis.'],
  [/If its vertical axis is \w+.*/, 'Say which way it runs under Vertical axis.'],
  [/Give "axisUnits".*/, 'Choose the unit of its lengths under Unusual files.'],
  [/Give "labels".*/, 'Say which under Unusual files, as Labels in a matrix.'],
  [/Add "fill": "nearest"/, 'Tick Fill gaps under Unusual files'],
  [/add "fill": "nearest"/, 'tick Fill gaps under Unusual files'],
  [/add "checkLayout": false/, 'tick Trust my description under Unusual files'],
];

const inDialogTerms = (note: string): string => REMEDIES.reduce((text, [key, field]) => text.replace(key, field), note);

export function ImportDialog({ request: { spec, quantity, accept } }: { request: ImportRequest }): ReactNode {
  const { file, ...given } = spec;
  const [layout, setLayout] = useState<FileLayout>(given);
  const [page, setPage] = useState('Picture');
  const [refusal, setRefusal] = useState<string>();
  const [accepting, setAccepting] = useState(false);
  const { data: preview, error, busy } = useRequest('model.preview', { path: file, layout, quantity });
  const header = preview?.header;
  const problems = [error, refusal, ...(preview?.problems.map(inDialogTerms) ?? [])].filter(
    (text) => text !== undefined,
  );

  function restate(next: SetStateAction<FileLayout>): void {
    setRefusal(undefined);
    setLayout(next);
  }
  const change = (settings: FileLayout): void => restate((before) => withoutUndefined({ ...before, ...settings }));

  async function finish(): Promise<void> {
    setAccepting(true);
    try {
      requireSoundFields();
      await accept({ file, ...preview?.stated });
      close();
    } catch (cause) {
      setRefusal(messageOf(cause));
      setAccepting(false);
    }
  }

  return (
    <Modal
      opened
      size={1180}
      title={`${QUANTITIES[quantity].name} from ${fileName(file)}`}
      closeOnClickOutside={false}
      onClose={close}
    >
      <FocusTrap.InitialFocus />
      <div className="import" data-busy={busy || undefined}>
        <div>
          <LayoutFields layout={layout} preview={preview} quantity={quantity} onChange={change} />
        </div>
        <div>
          {header && (
            <SegmentedControl
              aria-label="Shown"
              w="fit-content"
              flex="none"
              data={['Picture', 'File header']}
              value={page}
              onChange={setPage}
            />
          )}
          {header && page !== 'Picture' ? (
            <pre className="file-header">{header}</pre>
          ) : preview?.thumbnail ? (
            <PreviewPictures
              layout={preview.layout}
              thumbnail={preview.thumbnail}
              quantity={quantity}
              inTime={preview.vertical === 'time'}
            />
          ) : busy ? (
            <Loader m="auto" aria-label="Reading the file" />
          ) : (
            <Empty icon={ImageOff} title="The file cannot be read as described" />
          )}
          <div className="import-notes">
            <Messages kind="error" texts={problems} />
            {preview?.suggestions?.map((suggestion) => (
              <Button
                key={describeLayout(suggestion)}
                variant="light"
                w="fit-content"
                onClick={() => change(suggestion)}
              >
                Try {describeLayout(suggestion)}
              </Button>
            ))}
            <Messages kind="warning" texts={preview?.warnings.map(inDialogTerms)} />
            {preview && preview.assumptions.length > 0 && (
              <Message kind="note">{preview.assumptions.join(' ')}</Message>
            )}
          </div>
        </div>
      </div>
      <Group gap="xs" justify="flex-end" mt="md">
        {JSON.stringify(layout) !== JSON.stringify(given) && (
          <Button variant="subtle" mr="auto" onClick={() => restate(given)}>
            Clear my changes
          </Button>
        )}
        <Button variant="default" onClick={close}>
          Cancel
        </Button>
        <Button disabled={busy || problems.length > 0} loading={accepting} onClick={finish}>
          Use this model
        </Button>
      </Group>
    </Modal>
  );
}
