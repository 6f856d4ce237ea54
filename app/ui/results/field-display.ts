import { useMemo } from 'react';
import { spreadOf } from '../../jobs/problem/spreads.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import { latticeOf } from '../../jobs/results/run.ts';
import type { FieldFile } from '../../server/reader/field-methods.ts';
import type { Placement } from '../render/coordinates.ts';
import type { Marker } from '../render/markers.ts';
import { clipOf, type Display, fieldScale } from '../render/scales.ts';
import type { Answer } from '../state/connection.ts';
import { useRequest } from '../state/connection.ts';
import { fieldLayer, useJobTerrain, useModelPart, useOverview } from '../state/layers.ts';
import { pointOf } from '../state/points.ts';
import { type OpenRun, useView } from '../state/view.ts';
import type { Selection } from './selection.ts';

const fileOf = ({ folder }: OpenRun, solve?: SolveRecord): FieldFile | undefined =>
  solve?.files.npy ? { path: `${folder}/${solve.files.npy}`, lattice: latticeOf(solve.grid) } : undefined;

/** Why there is no wavefield to show, if there is none. */
export function missingField({ solve, minus }: Selection): string | undefined {
  if (!solve) return 'This solve has not been done yet.';
  if (solve.error) return 'This solve gave no values.';
  if (!solve.files.npy)
    return 'The run kept no NPY wavefield. Turn on "Keep the wavefields" under Check, and solve again.';
  if (minus && !minus.solve?.files.npy) return 'The run to subtract has no wavefield at this frequency and source.';
  return undefined;
}

function markersOf({ record: { job, shots } }: OpenRun, source: number): Marker[] {
  return [
    ...spreadOf({ job, shots }, source).map((point) => ({ role: 'receivers' as const, point: pointOf(point) })),
    ...shots[source].map((index) => ({ role: 'sources' as const, point: pointOf(job.sources[index]) })),
  ];
}

type Shown = Answer<Display> & { note?: string };

/** A field over the run's model and survey. `note` says why the model is absent, where its file cannot be read. */
export function useDisplayOf(
  run: OpenRun,
  source: number,
  answer: Answer<Omit<NonNullable<Display['field']>, 'contours'>>,
): Shown {
  const { job } = run.record;
  const { data: field, error, busy } = answer;
  const contours = useView((view) => view.contours);
  const markersShown = useView((view) => view.markersShown);
  const model = useModelPart(job, job.domain, 'vp', run.stamp);
  const placement = usePlacement(run);
  const terrain = useJobTerrain(job);
  const data = useMemo(() => {
    const markers = markersOf(run, source);
    return (
      field && {
        domain: job.domain,
        placement,
        terrain,
        model: model.data,
        field: { ...field, contours },
        markers: markersShown ? markers : [],
        focus: markers.at(-1)?.point,
      }
    );
  }, [field, contours, job.domain, placement, terrain, model.data, markersShown, run, source]);
  return { data, error, busy: busy || model.busy, note: model.error && `The model is not shown. ${model.error}` };
}

/** The numbers of the lines are in the model's file only. */
export function usePlacement({ record: { job, map } }: OpenRun): Placement {
  const lines = useRequest('model.describe', { model: job.model, domain: job.domain }).data?.placement.lines;
  return useMemo(() => ({ map, lines }), [map, lines]);
}

export function useFieldDisplay({ run, solve, source, minus }: Selection): Shown {
  const component = useView((view) => view.component);
  const map = useView((view) => view.maps[component]);
  const percentile = useView((view) => view.clipPercentile);
  const fixedClip = useView((view) => view.fixedClip);
  const file = fileOf(run, solve);
  const layer =
    file && fieldLayer(file, minus && fileOf(minus.run, minus.solve), [solve?.seconds, minus?.solve?.seconds]);
  const { data: read, error, busy } = useOverview(layer, run.record.job.domain);
  const clip = useMemo(
    () => read && (fixedClip ?? clipOf(read.overview.values, percentile)),
    [read, fixedClip, percentile],
  );
  const isDifference = minus !== undefined;
  const data = useMemo(() => {
    if (!read || clip === undefined) return undefined;
    const scale = fieldScale(component, clip, map);
    if (isDifference) scale.label += ' of the difference';
    return { layer: read.layer, component, clip, scale };
  }, [read, component, clip, map, isDifference]);
  return useDisplayOf(run, source, { data, error, busy });
}
