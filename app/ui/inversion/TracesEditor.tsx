import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import type { MuteLine, TraceSelection, TracesSpec } from '../../jobs/schema/traces.ts';
import { fileName, parseNumbers } from '../common/format.ts';
import { NumberField, OptionalChoice, TextField } from '../controls/fields.tsx';
import { Block, Hint, Row } from '../controls/layout.tsx';
import { editSection, useJob } from '../state/document.ts';
import { choosePath } from '../state/files.ts';
import { attempt } from '../state/session.ts';

const WINDOW = { before: 0.02, after: 0.2 };

const set = (change: TracesSpec): void => editSection('traces', change);

function MuteFields({ side, mute = {} }: { side: 'top' | 'bottom'; mute: TracesSpec['mute'] }): ReactNode {
  const line = mute[side];
  const label = side === 'top' ? 'Mute before' : 'Mute after';
  if (line && !('time' in line))
    return (
      <Hint>
        {label} a line through {line.offsets.length} offsets, as the job file has it.
      </Hint>
    );
  const put = (value?: MuteLine): void => {
    const next = { ...mute, [side]: value };
    set({ mute: next.top || next.bottom ? next : undefined });
  };
  return (
    <Row>
      <NumberField
        label={label}
        unit="s"
        optional
        placeholder="None"
        value={line?.time}
        onChange={(time) => put(time === undefined ? undefined : { ...line, time })}
      />
      <NumberField
        label="plus offset over"
        name={`${label}: velocity`}
        unit="m/s"
        optional
        positive
        placeholder="None"
        value={line?.velocity}
        onChange={(velocity) => put(line || velocity ? { time: line?.time ?? 0, velocity } : undefined)}
      />
    </Row>
  );
}

function WindowFields({ window }: Pick<TracesSpec, 'window'>): ReactNode {
  async function choosePicks(): Promise<void> {
    const file = await choosePath({ mode: 'open', title: 'Choose the first-arrival picks' });
    if (file) set({ window: { ...WINDOW, ...window, picks: { file } } });
  }
  return (
    <>
      <Button variant="default" onClick={() => (window ? set({ window: undefined }) : attempt(choosePicks))}>
        {window ? `Remove the window around ${fileName(window.picks.file)}` : 'Window around picks…'}
      </Button>
      {window && (
        <Row>
          <NumberField
            label="Before the pick"
            unit="s"
            min={0}
            value={window.before}
            onChange={(before) => set({ window: { ...window, before } })}
          />
          <NumberField
            label="After the pick"
            unit="s"
            positive
            value={window.after}
            onChange={(after) => set({ window: { ...window, after } })}
          />
        </Row>
      )}
    </>
  );
}

/** The page counts from 1, and the job from 0. Other rules of the job are left as they are. */
function KillField({ of, kill = [] }: { of: 'shots' | 'channels'; kill?: TraceSelection[] }): ReactNode {
  const rule = kill.find((one) => Object.keys(one).join() === of && Array.isArray(one[of]));
  const listed = rule?.[of] as number[] | undefined;
  const check = (text: string): string | undefined => {
    const numbers = parseNumbers(text);
    if (typeof numbers === 'string') return numbers;
    return numbers.every((number) => Number.isInteger(number) && number >= 1) ? undefined : 'Whole numbers from 1';
  };
  const put = (text = ''): void => {
    const indices = (parseNumbers(text) as number[]).map((number) => number - 1);
    const rules = [...kill.filter((one) => one !== rule), ...(indices.length ? [{ [of]: indices }] : [])];
    set({ kill: rules.length ? rules : undefined });
  };
  return (
    <TextField
      label={`Kill ${of}`}
      placeholder="None"
      value={listed?.map((index) => index + 1).join(', ')}
      check={check}
      onChange={put}
    />
  );
}

/** Pressure is about a million times the particle velocity, so the two are fitted together only with a weight. */
function VelocityWeight({ weights = [] }: Pick<TracesSpec, 'weights'>): ReactNode {
  if (!Array.isArray(weights)) return <Hint>The traces are weighted by {fileName(weights.file)}.</Hint>;
  const own = weights.filter(
    ({ component = 'p', ...rest }) => component !== 'p' && Object.keys(rest).join() === 'weight',
  );
  const put = (weight?: number): void => {
    const added = weight === undefined ? [] : (['vx', 'vy', 'vz'] as const).map((component) => ({ component, weight }));
    const rules = [...weights.filter((rule) => !own.includes(rule)), ...added];
    set({ weights: rules.length ? rules : undefined });
  };
  return (
    <NumberField label="Weight of velocities" optional min={0} placeholder="1" value={own[0]?.weight} onChange={put} />
  );
}

export function TracesEditor(): ReactNode {
  const { mute, window, kill, weights, start, match } = useJob().traces ?? {};
  return (
    <Block title="Traces">
      <MuteFields side="top" mute={mute} />
      <MuteFields side="bottom" mute={mute} />
      <WindowFields window={window} />
      <Row>
        <KillField of="shots" kill={kill} />
        <KillField of="channels" kill={kill} />
      </Row>
      <Row>
        <VelocityWeight weights={weights} />
        <NumberField
          label="First sample at"
          unit="s"
          optional
          placeholder="As recorded"
          value={start}
          onChange={(value) => set({ start: value })}
        />
      </Row>
      <OptionalChoice
        label="Match traces"
        fallback="Automatically"
        options={{ position: 'By position', station: 'By station number' }}
        value={match}
        onChange={(value) => set({ match: value })}
      />
    </Block>
  );
}
