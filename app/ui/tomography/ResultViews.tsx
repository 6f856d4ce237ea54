import { type ReactNode, useMemo } from 'react';
import type { FitChart } from '../../workflows/tomography/fit-charts.ts';
import type { TomographyRecord } from '../../workflows/tomography/record.ts';
import { formatNumber, formatPosition } from '../common/format.ts';
import { OptionalChoice } from '../controls/fields.tsx';
import { type Picture, pictureOf } from '../inversion/sections.tsx';
import { type Frame, type Pen, type Size, toPixel } from '../render/frame.ts';
import { drawMarkers } from '../render/markers.ts';
import { modelScale } from '../render/scales.ts';
import { ImageCard } from '../results/ImageCard.tsx';
import { useRequest } from '../state/connection.ts';
import { CutControls } from '../views/CutControls.tsx';
import { Plot } from '../views/Plot.tsx';
import { ViewCard, ViewStatus } from '../views/ViewCard.tsx';
import { setTomography, useTomography } from './state.ts';

interface Shown {
  folder: string;
  record: TomographyRecord;
}

const FADE = 0.62;

function outline(pen: Pen, frame: Frame, points: number[][]): void {
  pen.beginPath();
  for (const [u, v] of points) pen.lineTo(...toPixel(frame, u, v));
}

export function ModelViews({ folder, record }: Shown): ReactNode {
  const cut = useTomography((view) => view.cut);
  const status = useRequest('tomography.section', { folder, cut });
  const { data } = status;
  const [model, coverage] = useMemo((): Picture[] => {
    if (!data) return [];
    const overlay =
      (fade: number): Picture['overlay'] =>
      (pen, frame, ink) => {
        pen.fillStyle = ink.paper;
        for (const [name, polygon] of Object.entries(data.veils ?? {})) {
          pen.globalAlpha = name === 'air' ? 1 : fade;
          outline(pen, frame, polygon);
          pen.fill();
        }
        pen.globalAlpha = 1;
        if (record.dimensions === 3) return;
        const roles = ['sources', 'receivers'] as const;
        drawMarkers(
          pen,
          roles.flatMap((role) =>
            record[role].map((point) => ({ role, point, pixel: toPixel(frame, point.x, point.z) })),
          ),
        );
      };
    const rays = { ...data.coverage, values: data.coverage.values.map((count) => Math.log10(1 + count)) };
    return [
      { ...pictureOf(data.model, modelScale('vp', data.range)), overlay: overlay(FADE) },
      {
        ...pictureOf(rays, { map: 'Inferno', range: [0, Math.log10(1 + data.mostRays)], label: 'log10 (1 + rays)' }),
        overlay: overlay(0),
      },
    ];
  }, [data, record]);
  return (
    <>
      <CutControls lattice={record.lattice} cut={cut} onChange={(chosen) => setTomography({ cut: chosen })} />
      <div className="figure-area">
        <div className="view-grid">
          <ImageCard
            title={data?.veils ? 'Velocity, faded below the deepest rays' : 'Velocity'}
            image={model}
            {...status}
          />
          <ImageCard title="Ray coverage" image={coverage} {...status} />
        </div>
      </div>
    </>
  );
}

function FitPlot({ chart: { title, x, y, traces }, size }: { chart: FitChart; size: Size }): ReactNode {
  function draw(pen: Pen, frame: Frame): void {
    for (const { colour, radius, points } of traces) {
      Object.assign(pen, { fillStyle: colour, strokeStyle: colour });
      outline(pen, frame, radius ? [] : points);
      pen.stroke();
      for (const point of radius ? points : []) {
        pen.beginPath();
        pen.arc(...toPixel(frame, ...point), radius ?? 0, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }
  const read = ([u, v]: number[]): string => `${x.label} ${formatNumber(u)} · ${y.label} ${formatNumber(v)}`;
  return <Plot label={title} across={x} down={{ ...y, upward: true }} {...{ size, draw, read }} />;
}

export function FitViews({ folder, record }: Shown): ReactNode {
  const source = useTomography((view) => view.source);
  const { data, ...status } = useRequest('tomography.fit', { folder, source });
  const names = record.sources.map(({ x, y, z }, index) => [
    `source ${index}`,
    `Source ${index + 1}: ${formatPosition(record.dimensions === 3 ? { x, y, z } : { x, z })}`,
  ]);
  const chooser = (
    <OptionalChoice<string>
      name="Source"
      fallback="All sources"
      options={Object.fromEntries(names)}
      value={names[source ?? -1]?.[0]}
      onChange={(chosen) => setTomography({ source: chosen ? names.findIndex(([key]) => key === chosen) : undefined })}
    />
  );
  return (
    <div className="figure-area">
      <div className="view-grid" style={{ gridTemplateRows: 'minmax(0, 2fr) minmax(0, 1fr)' }}>
        {['Picks', 'Residuals'].map((name, index) => (
          <ViewCard key={name} title={data?.[index].title ?? name} controls={index === 0 && chooser}>
            {(size) => (
              <>
                {data && <FitPlot chart={data[index]} size={size} />}
                <ViewStatus {...status} />
              </>
            )}
          </ViewCard>
        ))}
      </div>
    </div>
  );
}
