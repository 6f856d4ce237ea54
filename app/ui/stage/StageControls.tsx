import { SegmentedControl } from '@mantine/core';
import { ChartSpline, Ellipsis, type LucideIcon, MousePointer2, Star, Triangle } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Domain } from '../../../engine/grid/geometry.ts';
import { Toggle } from '../controls/fields.tsx';
import { setView, type Tool, useTrueScale, useView } from '../state/view.ts';

const TOOLS: Record<Tool, [name: string, icon: LucideIcon]> = {
  move: ['Move', MousePointer2],
  sources: ['Source', Star],
  receivers: ['Receiver', Triangle],
  line: ['Receiver line', Ellipsis],
  profile: ['Profile', ChartSpline],
};

export function ToolPicker({ tools }: { tools: Tool[] }): ReactNode {
  const tool = useView((view) => view.tool);
  const data = tools.map((value) => {
    const [name, Icon] = TOOLS[value];
    return {
      value,
      label: (
        <span className="with-icon">
          <Icon size={13} />
          {name}
        </span>
      ),
    };
  });
  return (
    <SegmentedControl
      aria-label="Tool"
      data={data}
      value={tool}
      onChange={(value) => setView({ tool: value as Tool })}
    />
  );
}

export function ScaleSwitch({ domain }: { domain: Domain }): ReactNode {
  const trueScale = useTrueScale(domain);
  return <Toggle label="True scale" value={trueScale} onChange={() => setView({ trueScale: !trueScale })} />;
}
