import { Notification } from '@mantine/core';
import type { ReactNode } from 'react';
import { dismiss, useSession } from '../state/session.ts';

const COLOURS = { done: 'teal', warning: 'yellow', error: 'red' };

export function Notices(): ReactNode {
  const notices = useSession((session) => session.notices);
  const connected = useSession((session) => session.connected);
  return (
    <div className="notices">
      {notices.map(({ id, kind, text }) => (
        <Notification
          key={id}
          withBorder
          color={COLOURS[kind]}
          role={kind === 'done' ? 'status' : 'alert'}
          closeButtonProps={{ 'aria-label': 'Dismiss' }}
          onClose={() => dismiss(id)}
        >
          {text}
        </Notification>
      ))}
      {!connected && (
        <Notification withBorder loading withCloseButton={false} title="Helmwave is not answering">
          Check that it is still running, and the SSH tunnel if you use one. If it was started again, open its new
          address: your work up to the break is offered there.
        </Notification>
      )}
    </div>
  );
}
