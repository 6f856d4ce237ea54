import { Button, Loader, SegmentedControl } from '@mantine/core';
import { CircleAlert, Pause, Play } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Empty, Message } from '../controls/layout.tsx';
import { COMPONENTS, type Component } from '../render/paint.ts';
import { Readout } from '../stage/Readout.tsx';
import { Views } from '../stage/Views.tsx';
import { setView, togglePlaying, usePhase, useShown, useView } from '../state/view.ts';
import { useFieldDisplay } from './field-display.ts';
import type { Selection } from './selection.ts';

const SHORT_NAMES: Record<Component, string> = {
  real: 'Real',
  imaginary: 'Imaginary',
  amplitude: 'Amplitude',
  decibels: 'dB',
  phase: 'Phase',
};

export function WavefieldControls(): ReactNode {
  const component = useView((view) => view.component);
  const playing = usePhase((clock) => clock.playing);
  const Icon = playing ? Pause : Play;
  return (
    <>
      <SegmentedControl
        aria-label="Component"
        data={COMPONENTS.map((value) => ({ value, label: SHORT_NAMES[value] }))}
        value={component}
        onChange={(value) => setView({ component: value as Component })}
      />
      <Button
        variant={playing ? 'light' : 'default'}
        w={100}
        px={0}
        leftSection={<Icon size={13} />}
        onClick={togglePlaying}
      >
        {playing ? 'Stop' : 'Animate'}
      </Button>
    </>
  );
}

export function Wavefield({ selection }: { selection: Selection }): ReactNode {
  const { data: display, error, busy, note } = useFieldDisplay(selection);
  const profiling = useView((view) => view.tool === 'profile');
  useEffect(() => {
    useShown.setState({ display });
    return () => useShown.setState({ display: undefined });
  }, [display]);
  useEffect(() => () => usePhase.setState({ playing: false, phase: 0 }), []);
  if (error) return <Empty icon={CircleAlert} title="The wavefield cannot be shown" text={error} />;
  if (!display) return <Loader m="auto" data-busy aria-label="Reading the wavefield" />;
  const navigation = display.domain.y
    ? 'Click a section to move the slices; drag the 3D view to turn it.'
    : 'Drag to pan.';
  return (
    <>
      {busy && <span data-busy hidden />}
      {note && <Message kind="note">{note}</Message>}
      <Views display={display} />
      <Readout
        display={display}
        hint={
          profiling
            ? 'Drag across a view to draw a profile.'
            : `Point at the field to read it. Scroll to zoom. ${navigation}`
        }
      />
    </>
  );
}
