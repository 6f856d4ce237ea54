import { type ReactNode, useMemo } from 'react';
import { formatHertz } from '../../../engine/format.ts';
import type { Interval, Lattice } from '../../../engine/grid/geometry.ts';
import type { ResolutionRecord } from '../../workflows/inversion/resolution-folder.ts';
import type { ResonanceRecord } from '../../workflows/resonances/folder.ts';
import { formatNumber } from '../common/format.ts';
import { Choice } from '../controls/fields.tsx';
import { Message, Messages } from '../controls/layout.tsx';
import { pictureOf } from '../inversion/sections.tsx';
import type { ColourScale } from '../render/paint.ts';
import { ImageCard } from '../results/ImageCard.tsx';
import { useRequest } from '../state/connection.ts';
import { CutControls } from '../views/CutControls.tsx';
import { setTools, useTools } from './state.ts';

interface MapProps {
  title: string;
  folder: string;
  index: number;
  lattice: Lattice;
  scaleOf(range: Interval): ColourScale;
  controls?: ReactNode;
}

function MapView({ title, folder, index, lattice, scaleOf, controls }: MapProps): ReactNode {
  const cut = useTools((view) => view.cut);
  const { data, ...status } = useRequest('tools.section', { folder, index, cut });
  const image = useMemo(() => data && pictureOf(data.plane, scaleOf(data.range)), [data, scaleOf]);
  return (
    <>
      <CutControls lattice={lattice} cut={cut} onChange={(chosen) => setTools({ cut: chosen })} />
      <div className="figure-area">
        <div className="view-grid">
          <ImageCard {...{ title, image, controls }} {...status} />
        </div>
      </div>
    </>
  );
}

const pressureScale = (): ColourScale => ({ map: 'Blue-red', range: [-1, 1], label: 'Pressure' });
const shareScale = ([, most]: Interval): ColourScale => ({
  map: 'Inferno',
  range: [0, most || 1],
  label: 'Share recovered',
});

export function ModesView({ folder, record }: { folder: string; record: ResonanceRecord }): ReactNode {
  const { frequencies, lattice, below, warnings } = record;
  const index = useTools((view) => view.mode);
  const names = frequencies.map((frequency, mode) => `Mode ${mode + 1}: ${formatNumber(frequency, 5)} Hz`);
  const onChange = (name: string): void => setTools({ mode: names.indexOf(name) });
  return (
    <>
      <Messages kind="warning" texts={warnings} />
      {index < names.length ? (
        <MapView
          {...{ folder, index, lattice }}
          title={`Pressure at ${formatNumber(frequencies[index], 5)} Hz`}
          scaleOf={pressureScale}
          controls={<Choice name="Mode" options={names} value={names[index]} onChange={onChange} />}
        />
      ) : (
        <Message kind="note">There is no resonance below {formatHertz(below)}.</Message>
      )}
    </>
  );
}

export function ResolutionView({ folder, record }: { folder: string; record: ResolutionRecord }): ReactNode {
  const { resolved, parameter, lattice, warnings } = record;
  const title = `The data resolve at least ${formatNumber(resolved, 3)} numbers of ${parameter}`;
  return (
    <>
      <Messages kind="warning" texts={warnings} />
      <MapView {...{ title, folder, lattice }} index={0} scaleOf={shareScale} />
    </>
  );
}
