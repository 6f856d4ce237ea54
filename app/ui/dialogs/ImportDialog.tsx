import { Button, Group, Loader, Modal, SegmentedControl } from '@mantine/core';
import { ImageOff } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type FileLayout, withoutUndefined } from '../../../models/layout.ts';
import { Empty, Message, Messages } from '../controls/layout.tsx';
import { fileName, messageOf } from '../format.ts';
import { QUANTITIES } from '../render/scales.ts';
import { useRequest } from '../state/request.ts';
import { type ImportRequest, useSession } from '../state/session.ts';
import { LayoutFields } from './LayoutFields.tsx';
import { PreviewPictures } from './PreviewPictures.tsx';

const close = (): void => useSession.setState({ importing: undefined });

export function ImportDialog({ request: { spec, quantity, accept } }: { request: ImportRequest }): ReactNode {
  const { file, ...given } = spec;
  const [layout, setLayout] = useState<FileLayout>(given);
  const [page, setPage] = useState('Picture');
  const [refusal, setRefusal] = useState<string>();
  const [accepting, setAccepting] = useState(false);
  const { data: preview, error, busy } = useRequest('model.preview', { path: file, layout, quantity });
  const header = preview && [preview.details.textHeader ?? []].flat().join('\n');
  const problems = [error, refusal, ...(preview?.problems ?? [])].filter((text) => text !== undefined);

  function change(settings: FileLayout): void {
    setRefusal(undefined);
    setLayout((before) => withoutUndefined({ ...before, ...settings }));
  }

  async function finish(): Promise<void> {
    setAccepting(true);
    try {
      await accept({ file, ...preview?.layout, ...layout });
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
          ) : preview ? (
            <PreviewPictures preview={preview} quantity={quantity} />
          ) : busy ? (
            <Loader m="auto" aria-label="Reading the file" />
          ) : (
            <Empty icon={ImageOff} title="The file cannot be read as described" />
          )}
          <div className="import-notes">
            <Messages kind="error" texts={problems} />
            <Messages kind="warning" texts={preview?.warnings} />
            {preview && preview.assumptions.length > 0 && (
              <Message kind="note">{preview.assumptions.join(' ')}</Message>
            )}
          </div>
        </div>
      </div>
      <Group gap="xs" justify="flex-end" mt="md">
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
