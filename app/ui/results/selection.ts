import { useMemo } from 'react';
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import type { Component as Sensor } from '../../../models/stations/station.ts';
import type { Receiver } from '../../jobs/problem/spreads.ts';
import { spreadOf } from '../../jobs/problem/spreads.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import { fileName, formatNumber, SENSOR_NAMES } from '../common/format.ts';
import { findSolve } from '../state/runs.ts';
import { type OpenRun, type ResultTab, useShown, useView } from '../state/view.ts';

/** The part of a run that is being looked at. */
export interface Selection {
  run: OpenRun;
  frequencyIndex: number;
  source: number;
  /** Absent while that solve is still to do. */
  solve?: SolveRecord;
  /** The run to subtract, and its solve at the same frequency and source. */
  minus?: { run: OpenRun; solve?: SolveRecord };
}

type Choices = Pick<ReturnType<typeof useView.getState>, 'run' | 'minus' | 'frequencyIndex' | 'source'>;

export function select({ run, minus, frequencyIndex, source }: Choices): Selection | undefined {
  if (!run) return undefined;
  const frequency = run.record.frequencies[frequencyIndex];
  const matching = minus?.record.frequencies.findIndex((other) => Math.abs(other - frequency) < 1e-9 * frequency) ?? -1;
  return {
    run,
    frequencyIndex,
    source,
    solve: findSolve(run.record, frequencyIndex, source),
    minus: minus && { run: minus, solve: findSolve(minus.record, matching, source) },
  };
}

export function useSelection(): Selection | undefined {
  const run = useView((view) => view.run);
  const minus = useView((view) => view.minus);
  const frequencyIndex = useView((view) => view.frequencyIndex);
  return select({ run, minus, frequencyIndex, source: useView((view) => view.source) });
}

interface Channels {
  /** The components that the shot's spread has, and the one that is shown. */
  sensors: Sensor[];
  sensor: Sensor;
  quantity: string;
  /** The receivers of that component, with their places in the spread. */
  channels: (Receiver & { channel: number })[];
}

export function useChannels({ run, source }: Selection): Channels {
  const wanted = useView((view) => view.sensor);
  return useMemo(() => {
    const all = spreadOf(run.record, source).map((receiver, channel) => ({ ...receiver, channel }));
    const sensors = [...new Set(all.map(({ component = 'p' }) => component))];
    const sensor = sensors.find((one) => one === wanted) ?? sensors[0] ?? 'p';
    const channels = all.filter(({ component = 'p' }) => component === sensor);
    return { sensors, sensor, quantity: SENSOR_NAMES[sensor], channels };
  }, [run, source, wanted]);
}

export const shortHertz = (frequency: number): string => formatHertz(roundTo(frequency, 4));

/** Which of the frequency and the source a tab's picture is of. */
export const SCOPES: Record<ResultTab, { frequency: boolean; source: boolean }> = {
  wavefield: { frequency: true, source: true },
  film: { frequency: false, source: true },
  receivers: { frequency: true, source: true },
  map: { frequency: true, source: true },
  panels: { frequency: true, source: false },
  spectra: { frequency: false, source: true },
  gathers: { frequency: false, source: true },
};

export const canSubtract = (tab: ResultTab): boolean => tab === 'wavefield' || tab === 'receivers';

export function captionOf({ run, frequencyIndex, source, minus }: Selection, tab: ResultTab): string {
  const { job, frequencies } = run.record;
  return [
    minus && canSubtract(tab)
      ? `${fileName(run.folder)} minus ${fileName(minus.run.folder)}`
      : (job.name ?? fileName(run.folder)),
    ...(SCOPES[tab].frequency ? [shortHertz(frequencies[frequencyIndex])] : []),
    ...(SCOPES[tab].source ? [`source ${source + 1}`] : []),
    ...(tab === 'film' ? [`at ${useShown.getState().time?.toFixed(3)} s`] : []),
  ].join(', ');
}

/** Why what a tab shows cannot be trusted, if it rests on a solve that missed its tolerance. */
export function doubtOf({ run, frequencyIndex, source, minus }: Selection, tab: ResultTab): string | undefined {
  const scope = SCOPES[tab];
  const used = run.record.solves.filter(
    (solve) =>
      (!scope.frequency || solve.frequencyIndex === frequencyIndex) && (!scope.source || solve.source === source),
  );
  if (minus?.solve && canSubtract(tab)) used.push(minus.solve);
  const missed = used.filter(({ converged }) => !converged);
  if (missed.length === 0) return undefined;
  if (used.length > 1)
    return `Not converged: ${missed.length} of the ${countOf(used.length, 'solve')} shown missed the tolerance.`;
  const [{ error, residual, iterations }] = missed;
  if (error) return `Not converged: ${error}`;
  return `Not converged: the residual is still ${formatNumber(residual ?? Number.NaN, 2)} after ${countOf(iterations, 'iteration')}, so these values cannot be trusted.`;
}
