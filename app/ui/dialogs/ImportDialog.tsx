import { Button, FocusTrap, Group, Loader, Modal, SegmentedControl } from '@mantine/core';
import { ImageOff } from 'lucide-react';
import { type ReactNode, type SetStateAction, useState } from 'react';
import { type FileLayout, withoutUndefined } from '../../../models/common/layout.ts';
import { fileName, formatShape, messageOf } from '../common/format.ts';
import { Empty, Message, Messages } from '../controls/layout.tsx';
import { QUANTITIES } from '../render/scales.ts';
import { useRequest } from '../state/request.ts';
import { type ImportRequest, useSession } from '../state/session.ts';
import { LayoutFields } from './LayoutFields.tsx';
import { PreviewPictures } from './PreviewPictures.tsx';

const close = (): void => useSession.setState({ importing: undefined });

const describeLayout = ({ shape, order, byteOrder, dtype }: FileLayout): string =>
  [shape && `${formatShape(shape)} samples`, order && `${order[0]} fastest`, byteOrder && `${byteOrder}-endian`, dtype]
    .filter(Boolean)
    .join(', ');

/** The commonest remedy is worded for a job file, and here it is a field. */
const inDialogTerms = (problem: string): string => problem.replace(/Give "spacing".*/, 'Type the spacing on the left.');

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
            <PreviewPictures layout={preview.layout} thumbnail={preview.thumbnail} quantity={quantity} />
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
            <Messages kind="warning" texts={preview?.warnings} />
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
