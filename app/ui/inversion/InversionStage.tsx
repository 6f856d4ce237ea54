import { Button, Menu, Slider } from '@mantine/core';
import { Activity, ChevronDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ParameterName } from '../../../engine/inversion/parameterisation.ts';
import { runCommand } from '../commands/commands.ts';
import { formatNumber } from '../common/format.ts';
import { Choice } from '../controls/fields.tsx';
import { Empty, Message, Messages } from '../controls/layout.tsx';
import { StageTabs } from '../controls/StageTabs.tsx';
import { ForeignResults } from '../results/ForeignResults.tsx';
import { Neighbour } from '../results/Stepper.tsx';
import { useDocument, useJob } from '../state/document.ts';
import { isActive, kinshipOf } from '../state/runs.ts';
import { attempt } from '../state/session.ts';
import { adoptInversion, type Exported, exportStep } from './actions.ts';
import { CheckViews } from './CheckViews.tsx';
import { FitViews } from './FitViews.tsx';
import { CompareViews, ProgressViews } from './ModelViews.tsx';
import { StartViews } from './StartViews.tsx';
import { PARAMETERS } from './sections.tsx';
import { type Progress, type Shown, setInversion, stepName, TABS, useInversion, useParameter } from './state.ts';

/** Steps through the stored iterations. At the last one, the view follows those that come. */
function Timeline({ shown }: { shown: Shown }): ReactNode {
  const { steps } = shown.record;
  const { index, relativeMisfit, modelError } = shown.step;
  const last = steps.length - 1;
  const show = (step: number): void => setInversion({ step: step < last ? step : undefined });
  const groupStarts = steps.filter(({ iteration }) => iteration === 0).map((step) => ({ value: step.index }));
  const series = { noun: 'iteration', index, count: steps.length, onChange: show };
  return (
    <div className="timeline">
      <Neighbour by={-1} {...series} />
      <Slider
        size="sm"
        thumbLabel="Step"
        min={0}
        max={Math.max(1, last)}
        marks={groupStarts}
        value={index}
        onChange={show}
      />
      <Neighbour by={1} {...series} />
      <Button size="compact-xs" variant="default" disabled={index === last} onClick={() => show(last)}>
        Latest
      </Button>
      <output aria-label="Shown step" className="clipped">
        Step {index} of {last} · {stepName(shown)} · misfit {formatNumber(100 * relativeMisfit, 3)}%
        {modelError !== undefined && ` · model error ${formatNumber(modelError, 3)} m/s`}
      </output>
    </div>
  );
}

const VIEWS = { progress: ProgressViews, fit: FitViews, checks: CheckViews, compare: CompareViews };

const EXPORTS: [label: string, what: Exported, extension: string][] = [
  ['Model as NumPy…', 'model', 'npy'],
  ['Model as SEG-Y…', 'model', 'sgy'],
  ['Model as RSF…', 'model', 'rsf'],
  ['Update as NumPy…', 'update', 'npy'],
  ['Gradient as NumPy…', 'gradient', 'npy'],
];

function ExportMenu({ shown }: { shown?: Shown }): ReactNode {
  const parameter = useParameter(shown?.record.parameters);
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <Button variant="default" rightSection={<ChevronDown size={12} />}>
          Export
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {shown && <Menu.Label>Of step {shown.step.index}</Menu.Label>}
        {shown &&
          EXPORTS.map(([label, ...choice]) => (
            <Menu.Item
              key={label}
              onClick={() => attempt(() => exportStep(shown.folder, shown.step.index, parameter, ...choice))}
            >
              {label}
            </Menu.Item>
          ))}
        <Menu.Item onClick={() => runCommand('figure')}>These views as a figure…</Menu.Item>
        <Menu.Item onClick={() => runCommand('saveAs')}>The job…</Menu.Item>
      </Menu.Dropdown>
    </Menu>
  );
}

function ParameterChoice({ parameters = ['vp'] }: { parameters?: ParameterName[] }): ReactNode {
  const value = useParameter(parameters);
  if (parameters.length < 2) return null;
  const options = Object.fromEntries(parameters.map((name) => [name, PARAMETERS[name].name]));
  return (
    <Choice<ParameterName>
      name="Shown parameter"
      {...{ options, value }}
      onChange={(parameter) => setInversion({ parameter })}
    />
  );
}

const VERDICT_KINDS = { good: 'good', doubtful: 'warning', poor: 'error' } as const;

export function InversionStage({ progress: { task, record, shown, error } }: { progress: Progress }): ReactNode {
  const tab = useInversion((view) => view.tab);
  const fault = task?.state === 'failed' ? task.message : (error ?? record?.error);
  const wanted = useJob().inversion?.parameters;
  const document = useDocument();
  const Views = tab === 'start' ? undefined : VIEWS[tab];
  return (
    <div className="stage">
      <div className="stage-bar">
        <StageTabs
          name="Views of the inversion"
          tabs={TABS}
          value={tab}
          onChange={(chosen) => setInversion({ tab: chosen })}
        />
        <span className="spacer" />
        <ParameterChoice parameters={Views ? record?.parameters : wanted} />
        <ExportMenu shown={shown} />
      </div>
      {fault && <Message kind="error">{fault}</Message>}
      {Views && shown && kinshipOf(shown.folder, document) === 'other' && (
        <ForeignResults folder={shown.folder} onAdopt={() => adoptInversion(shown)} />
      )}
      {Views && record && (
        <div className="findings">
          {record.verdict && <Message kind={VERDICT_KINDS[record.verdict.grade]}>{record.verdict.text}</Message>}
          <Messages kind="warning" texts={record.warnings} />
        </div>
      )}
      {!Views && <StartViews />}
      {Views && shown && <Views shown={shown} />}
      {Views && shown && <Timeline shown={shown} />}
      {Views && !shown && (
        <Empty
          icon={Activity}
          title={task && isActive(task) ? 'Measuring the first misfit' : 'No iteration yet'}
          text="The model, its update, the gradient and the data fit appear here as the inversion runs."
        />
      )}
    </div>
  );
}
