import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import { fileName } from '../common/format.ts';
import { Message } from '../controls/layout.tsx';

/** Says that the results on screen come from another job than the one being edited. */
export const ForeignResults = ({ folder, onAdopt }: { folder: string; onAdopt(): void }): ReactNode => (
  <Message kind="note">
    These are the results of {fileName(folder)}, not of the job that you are editing.{' '}
    <Anchor component="button" inherit onClick={onAdopt}>
      Edit their set-up instead
    </Anchor>
  </Message>
);
