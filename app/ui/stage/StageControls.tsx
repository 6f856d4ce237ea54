import { Button, Popover, SegmentedControl } from '@mantine/core';
import { ChartSpline, ChevronDown, Ellipsis, type LucideIcon, MousePointer2, Star, Triangle } from 'lucide-react';
import type { ReactNode } from 'react';
import { Choice, fieldsOf, NumberField } from '../controls/fields.tsx';
import { Row } from '../controls/layout.tsx';
import { type AxisUnits, unitsOffered } from '../render/coordinates.ts';
import type { Display } from '../render/scales.ts';
import { setView, suitableExaggeration, type Tool, useView } from '../state/view.ts';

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
        <span className="with-icon" title={name}>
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

export function AxisSettings(props: Pick<Display, 'domain' | 'placement'> & { fromAbove?: boolean }): ReactNode {
  const { domain, placement, fromAbove } = props;
  const view = useView();
  const options = unitsOffered(placement);
  return (
    <Row>
      <Choice<AxisUnits>
        label="Axes in"
        options={options}
        value={options[view.axisUnits] ? view.axisUnits : 'm'}
        onChange={(axisUnits) => setView({ axisUnits })}
      />
      <NumberField
        label="Vertical exaggeration"
        placeholder={`Auto: ${suitableExaggeration(domain)}`}
        optional
        disabled={fromAbove}
        check={(factor) => (factor >= 0.01 && factor <= 1000 ? undefined : 'From 0.01 to 1000')}
        {...fieldsOf(view, setView)('exaggeration')}
      />
    </Row>
  );
}

export const AxesMenu = ({ display }: { display: Display }): ReactNode => (
  <Popover position="bottom-end" shadow="md" width={320} trapFocus returnFocus>
    <Popover.Target>
      <Button variant="default" rightSection={<ChevronDown size={12} />}>
        Axes
      </Button>
    </Popover.Target>
    <Popover.Dropdown>
      <AxisSettings {...display} />
    </Popover.Dropdown>
  </Popover>
);
