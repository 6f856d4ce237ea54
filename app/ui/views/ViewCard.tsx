import { Loader } from '@mantine/core';
import { useElementSize } from '@mantine/hooks';
import { Maximize2, Minimize2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../controls/layout.tsx';
import type { Size } from '../render/frame.ts';
import { setView, useView } from '../state/view.ts';

/** Fills its place, and tells its content how large that is. */
export function Sized({ children }: { children(size: Size): ReactNode }): ReactNode {
  const { ref, width, height } = useElementSize();
  return (
    <div ref={ref} className="sized">
      {width >= 1 && height >= 1 && children({ width: Math.floor(width), height: Math.floor(height) })}
    </div>
  );
}

interface ViewCardProps {
  title: string;
  /** Ends the title in a saved figure, in place of a control that shows it on screen. */
  titleInFigure?: string;
  /** Names a view that can be enlarged to fill the stage. */
  id?: string;
  colour?: string;
  controls?: ReactNode;
  children(size: Size): ReactNode;
}

export function ViewCard({ title, titleInFigure, id, colour, controls, children }: ViewCardProps): ReactNode {
  const alone = useView((view) => id !== undefined && view.solo === id);
  return (
    <section className="view" data-view={id} data-alone={alone || undefined}>
      <header>
        {colour && <span className="view-dot" style={{ background: colour }} />}
        <h3 data-figure>
          {title}
          <span hidden>{titleInFigure}</span>
        </h3>
        <div className="view-controls">{controls}</div>
        {id && (
          <IconButton
            size="sm"
            label={alone ? 'Show all views' : 'Enlarge this view'}
            icon={alone ? Minimize2 : Maximize2}
            onClick={() => setView({ solo: alone ? undefined : id })}
          />
        )}
      </header>
      <Sized>{children}</Sized>
    </section>
  );
}

/** Says, over a view, that it is loading, that it failed, or what to keep in mind when reading it. */
export function ViewStatus({ busy, error, note }: { busy?: boolean; error?: string; note?: string }): ReactNode {
  return (
    <>
      {busy && <Loader className="view-busy" size={14} data-busy aria-label="Loading" />}
      {error && (
        <p className="view-error" role="alert">
          {error}
        </p>
      )}
      {note && !error && (
        <p className="view-note" data-figure>
          {note}
        </p>
      )}
    </>
  );
}
