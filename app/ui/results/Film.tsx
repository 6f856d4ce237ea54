import { Button, Loader, Slider } from '@mantine/core';
import { Clapperboard, Pause, Play } from 'lucide-react';
import { type ReactNode, useEffect, useMemo } from 'react';
import { boxOf, flatBox } from '../common/geometry.ts';
import { Empty, Messages } from '../controls/layout.tsx';
import { quantile } from '../render/paint.ts';
import { fieldScale } from '../render/scales.ts';
import { Readout } from '../stage/Readout.tsx';
import { Views } from '../stage/Views.tsx';
import { useLatest } from '../state/connection.ts';
import { PLANE_NODES, reelOf, snapshotLayer, snapshotOf } from '../state/layers.ts';
import { toggleFilm, useFilm, useShown, useView } from '../state/view.ts';
import { useDisplayOf } from './field-display.ts';
import { replacementWavelet } from './Gathers.tsx';
import type { Selection } from './selection.ts';

const FRAMES = 200;
const FRAME_MILLISECONDS = 50;
/** The times, as shares of the record, from which the one clip of the whole film is taken. */
const CLIP_SHARES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6];

/** A frame follows once the last is drawn, so a slow screen plays slowly and skips nothing. */
function usePlayback(): void {
  const playing = useFilm((film) => film.playing);
  useEffect(() => {
    if (!playing) return undefined;
    const timer = setInterval(() => {
      if (document.querySelector('.figure-area [data-busy]')) return;
      useFilm.setState(({ share }) => ({ share: ((Math.round(share * FRAMES) + 1) % (FRAMES + 1)) / FRAMES }));
    }, FRAME_MILLISECONDS);
    return () => clearInterval(timer);
  }, [playing]);
  useEffect(() => () => useFilm.setState({ playing: false }), []);
}

function Transport({ time }: { time: number }): ReactNode {
  const { share, playing } = useFilm();
  const Icon = playing ? Pause : Play;
  return (
    <div className="transport">
      <Button
        variant={playing ? 'light' : 'filled'}
        w={84}
        px={0}
        leftSection={<Icon size={13} />}
        onClick={toggleFilm}
      >
        {playing ? 'Pause' : 'Play'}
      </Button>
      <Slider
        {...{ size: 'sm', flex: 1, thumbLabel: 'Time', min: 0, max: FRAMES, value: Math.round(share * FRAMES) }}
        onChange={(frame) => useFilm.setState({ share: frame / FRAMES, playing: false })}
      />
      <output aria-label="Time shown" aria-live="off">
        {time.toFixed(3)} s
      </output>
    </div>
  );
}

/** The pressure of one shot in time, summed from the wavefields of a sweep. */
export function Film({ selection: { run, source } }: { selection: Selection }): ReactNode {
  const { folder, record, stamp } = run;
  const chosen = useView((view) => view.wavelet);
  const percentile = useView((view) => view.filmPercentile);
  const map = useView((view) => view.maps.real);
  const share = useFilm((film) => film.share);
  const shot = useMemo(
    () => ({ folder, source, stamp, wavelet: replacementWavelet(record, chosen) }),
    [folder, source, stamp, record, chosen],
  );
  const through = flatBox(boxOf(record.job.domain), 'y', record.job.sources[record.shots[source][0]].y ?? 0);
  const { data: reel, error, busy } = useLatest(JSON.stringify(shot), () => reelOf(shot, through, PLANE_NODES));
  const clip = useMemo(() => {
    const sizes = CLIP_SHARES.map(
      (at) => reel && snapshotOf(reel, record, at * reel.length).filter((_, i) => i % 2 === 0),
    );
    return quantile(
      sizes.flatMap((values) => Array.from(values ?? [], Math.abs)),
      percentile / 100,
    );
  }, [reel, record, percentile]);
  const time = share * (reel?.length ?? 0);
  const data = useMemo(() => {
    const scale = { ...fieldScale('real', clip, map), label: 'Pressure' };
    return (
      reel && { layer: snapshotLayer(shot, record, time), component: 'real' as const, snapshot: true, clip, scale }
    );
  }, [reel, shot, record, time, clip, map]);
  const { data: display, note } = useDisplayOf(run, source, { data, busy });
  usePlayback();
  useEffect(() => useShown.setState({ display, time }), [display, time]);
  useEffect(() => () => useShown.setState({ display: undefined, time: undefined }), []);
  if (error) return <Empty icon={Clapperboard} title="No film can be made from this run" text={error} />;
  if (!display) return <Loader m="auto" data-busy aria-label="Reading the wavefields" />;
  return (
    <>
      {busy && <span data-busy hidden />}
      <Messages kind="note" texts={note ? [note] : []} />
      <Messages kind="warning" texts={reel?.warnings} />
      <Views display={display} />
      <Transport time={time} />
      <Readout display={display} hint="Point at the field to read it. Scroll to zoom." />
    </>
  );
}
