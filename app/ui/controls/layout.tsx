import { ActionIcon, Stack, Text, Tooltip, UnstyledButton } from '@mantine/core';
import {
  ChevronDown,
  ChevronRight,
  CircleAlert,
  CircleCheck,
  File,
  FileJson,
  Folder,
  Info,
  type LucideIcon,
  TriangleAlert,
  Waves,
} from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { formatBytes } from '../../../engine/format.ts';
import type { Entry } from '../../server/host/browse.ts';

/** A titled part of a panel. */
export function Block(props: { title: string; note?: string; aside?: ReactNode; children: ReactNode }): ReactNode {
  const { title, note, aside, children } = props;
  return (
    <section className="block" aria-label={title}>
      <header>
        <h3>{title}</h3>
        <span className="unit">{note}</span>
        {aside}
      </header>
      <Stack gap="xs">{children}</Stack>
    </section>
  );
}

/** A part of a panel that stays folded until it is wanted. */
export function Fold({
  title,
  summary,
  children,
}: {
  title: string;
  summary?: string;
  children: ReactNode;
}): ReactNode {
  const [open, setOpen] = useState(false);
  const Arrow = open ? ChevronDown : ChevronRight;
  return (
    <section className="block" aria-label={title}>
      <UnstyledButton className="fold" aria-expanded={open} onClick={() => setOpen(!open)}>
        <h3>{title}</h3>
        <span>{summary}</span>
        <Arrow size={14} />
      </UnstyledButton>
      {open && (
        <Stack gap="xs" mt="xs">
          {children}
        </Stack>
      )}
    </section>
  );
}

/** Fields of equal width, side by side. */
export const Row = ({ children }: { children: ReactNode }): ReactNode => <div className="row">{children}</div>;

/** A row of fields with its name before it, or the headings of such rows. */
export function NamedRow(props: {
  name: string;
  wide?: boolean;
  headings?: string[];
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="named-row" data-wide={props.wide}>
      <span>{props.name}</span>
      <Row>{props.headings?.map((heading) => <span key={heading}>{heading}</span>) ?? props.children}</Row>
    </div>
  );
}

export const Hint = ({ children }: { children: ReactNode }): ReactNode => (
  <Text size="xs" c="dimmed" style={{ overflowWrap: 'anywhere' }}>
    {children}
  </Text>
);

const MESSAGE_ICONS = { error: CircleAlert, warning: TriangleAlert, note: Info, good: CircleCheck };

export function Message({ kind, children }: { kind: keyof typeof MESSAGE_ICONS; children: ReactNode }): ReactNode {
  const Icon = MESSAGE_ICONS[kind];
  return (
    <div className="message" data-kind={kind} role={kind === 'note' || kind === 'good' ? 'note' : 'alert'}>
      <Icon size={14} />
      <div>{children}</div>
    </div>
  );
}

export function Messages({ kind, texts = [] }: { kind: keyof typeof MESSAGE_ICONS; texts?: string[] }): ReactNode {
  return [...new Set(texts)].map((text) => (
    <Message key={text} kind={kind}>
      {text}
    </Message>
  ));
}

/** Names on the left and values on the right. */
export function Facts({ facts }: { facts: Record<string, ReactNode> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => (
          <div key={name} className="fact">
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

/** Fills a place that has nothing to show, and says what would change that. */
export function Empty(props: { icon: LucideIcon; title: string; text?: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <props.icon size={30} strokeWidth={1.4} color="var(--faint)" />
      <Text fw={600}>{props.title}</Text>
      <Text size="sm" c="dimmed">
        {props.text}
      </Text>
      {props.children}
    </div>
  );
}

const ICONS = { folder: Folder, run: Waves, job: FileJson, file: File };

/** A file or a folder in a list. */
export function EntryButton({ entry, onClick }: { entry: Entry; onClick(): void }): ReactNode {
  const Icon = ICONS[entry.kind];
  const note = { folder: '', run: 'run', job: 'job', file: formatBytes(entry.bytes) }[entry.kind];
  return (
    <UnstyledButton className="entry" title={entry.path} aria-label={entry.name} onClick={onClick}>
      <Icon size={15} />
      <span className="clipped">{entry.name}</span>
      <span className="unit" style={{ flex: 'none' }}>
        {note}
      </span>
    </UnstyledButton>
  );
}

interface IconButtonProps {
  label: string;
  icon: LucideIcon;
  onClick(): void;
  size?: 'sm' | 'md';
  disabled?: boolean;
}

export function IconButton({ label, icon: Icon, onClick, size = 'md', disabled }: IconButtonProps): ReactNode {
  return (
    <Tooltip label={label}>
      <ActionIcon
        variant="subtle"
        color="gray"
        bg={disabled ? 'transparent' : undefined}
        aria-label={label}
        {...{ size, disabled, onClick }}
      >
        <Icon size={size === 'sm' ? 13 : 16} />
      </ActionIcon>
    </Tooltip>
  );
}
