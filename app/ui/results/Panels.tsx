import { type ReactNode, useMemo } from 'react';
import { decibelScale, fieldScale } from '../render/scales.ts';
import { useRequest } from '../state/connection.ts';
import { setView } from '../state/view.ts';
import { numberedAxis } from '../views/ImagePlot.tsx';
import { ImageCard } from './ImageCard.tsx';
import type { Selection } from './selection.ts';

/** Every source at every receiver. A click chooses the pair that the other tabs show. */
export function Panels({ selection: { run, frequencyIndex } }: { selection: Selection }): ReactNode {
  const { data, ...status } = useRequest('run.panel', { folder: run.folder, frequencyIndex }, { stamp: run.stamp });
  const images = useMemo(() => {
    if (!data) return undefined;
    const shared = {
      across: numberedAxis('Receiver', data.receivers),
      down: numberedAxis('Source', data.sources),
      onPick: (receiver: number, source: number) => setView({ receiver, source }),
    };
    const decibels = data.amplitude.map((value) => 20 * Math.log10(value));
    return {
      amplitude: { ...shared, values: decibels, scale: decibelScale(decibels) },
      phase: { ...shared, values: data.phase.map((value) => (180 * value) / Math.PI), scale: fieldScale('phase', 1) },
    };
  }, [data]);
  return (
    <div className="figure-area" style={{ paddingRight: 0 }}>
      <div className="view-column">
        <ImageCard title="Amplitude, source by receiver" image={images?.amplitude} {...status} />
        <ImageCard title="Phase, source by receiver" image={images?.phase} {...status} />
      </div>
    </div>
  );
}
