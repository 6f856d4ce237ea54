import type { ComponentProps, ReactNode } from 'react';
import { type Chart, LineChart } from './LineChart.tsx';
import { ViewCard, ViewStatus } from './ViewCard.tsx';

type ChartCardProps = ComponentProps<typeof ViewStatus> & { title: string; controls?: ReactNode; chart?: Chart };

/** A line chart in its frame. */
export function ChartCard({ title, controls, chart, ...status }: ChartCardProps): ReactNode {
  return (
    <ViewCard title={title} controls={controls}>
      {(size) => (
        <>
          {chart && <LineChart size={size} {...chart} />}
          <ViewStatus {...status} />
        </>
      )}
    </ViewCard>
  );
}
