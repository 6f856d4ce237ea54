import { ActionIcon, Tooltip } from '@mantine/core';
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';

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
