import { FocusTrap, Modal, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { COMMANDS } from '../../desktop/bridge.ts';
import { KEY_HELP } from '../commands/keys.ts';
import { formatKeys } from '../common/format.ts';
import { Block, Facts } from '../controls/layout.tsx';
import { useSession } from '../state/session.ts';

const MOUSE = {
  'Turn the 3D view': 'Drag',
  'Move a slice': 'Drag its coloured dot',
  'Move the slices to a point': 'Click in a section',
  'Move a source or a receiver': 'Drag it, in Survey',
  Zoom: 'Scroll',
  Pan: 'Shift and drag',
  'Reset a view': 'Double-click',
};

export function HelpDialog(): ReactNode {
  const shortcuts = Object.values(COMMANDS).map(({ label, keys }) => [label.replace('…', ''), formatKeys(keys)]);
  return (
    <Modal opened title="Mouse and keyboard" size={760} onClose={() => useSession.setState({ helping: false })}>
      <FocusTrap.InitialFocus />
      <SimpleGrid cols={2}>
        <div>
          <Block title="Mouse">
            <Facts facts={MOUSE} />
          </Block>
          <Block title="Keys">
            <Facts facts={KEY_HELP} />
          </Block>
        </div>
        <Block title="Commands">
          <Facts facts={Object.fromEntries(shortcuts)} />
        </Block>
      </SimpleGrid>
    </Modal>
  );
}
