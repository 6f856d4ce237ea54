import { memo, type ReactNode } from 'react';
import type { Display } from '../render/scales.ts';
import { Scene } from '../scene/Scene.tsx';
import { useView } from '../state/view.ts';
import { ColourBar } from '../views/ColourBar.tsx';
import { Profile } from './Profile.tsx';
import { Section } from './Section.tsx';

/** The 3D scene with its three sections, or the one section of a 2D model, beside their colour bar. */
export const Views = memo(({ display }: { display: Display }): ReactNode => {
  const solo = useView((view) => view.solo);
  const profile = useView((view) => view.profile);
  const scale = (display.field ?? display.model)?.scale;
  const shown = display.domain.y
    ? (['scene', 'y', 'x', 'z'] as const).filter((id) => !solo || id === solo)
    : ['y' as const];
  return (
    <div className="figure-area">
      <div className="view-column">
        <div className="view-grid" data-count={shown.length}>
          {shown.map((id) =>
            id === 'scene' ? <Scene key={id} display={display} /> : <Section key={id} display={display} normal={id} />,
          )}
        </div>
        {profile && <Profile display={display} segment={profile} />}
      </div>
      {scale && <ColourBar scale={scale} />}
    </div>
  );
});
