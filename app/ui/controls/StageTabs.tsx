import { Tabs } from '@mantine/core';
import type { ReactNode } from 'react';

interface StageTabsProps<T extends string> {
  name: string;
  /** With their labels. */
  tabs: Record<T, string>;
  value: T;
  onChange(tab: T): void;
}

export function StageTabs<T extends string>({ name, tabs, value, onChange }: StageTabsProps<T>): ReactNode {
  return (
    <Tabs variant="pills" value={value} onChange={(tab) => onChange(tab as T)}>
      <Tabs.List aria-label={name}>
        {Object.entries<string>(tabs).map(([tab, label]) => (
          <Tabs.Tab key={tab} value={tab}>
            {label}
          </Tabs.Tab>
        ))}
      </Tabs.List>
    </Tabs>
  );
}
