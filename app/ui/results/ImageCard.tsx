import type { ReactNode } from 'react';
import { ColourBar } from '../views/ColourBar.tsx';
import { ImagePlot, type ImagePlotProps } from '../views/ImagePlot.tsx';
import { ViewCard, ViewStatus } from '../views/ViewCard.tsx';

interface ImageCardProps {
  title: string;
  image?: Omit<ImagePlotProps, 'size' | 'label'>;
  busy: boolean;
  error?: string;
  controls?: ReactNode;
}

/** An image plot in its frame, beside its colour bar. */
export function ImageCard({ title, image, busy, error, controls }: ImageCardProps): ReactNode {
  return (
    <div className="view-row">
      <ViewCard title={title} controls={controls}>
        {(size) => (
          <>
            {image && <ImagePlot label={title} size={size} {...image} />}
            <ViewStatus busy={busy} error={error} />
          </>
        )}
      </ViewCard>
      {image && <ColourBar scale={image.scale} />}
    </div>
  );
}
