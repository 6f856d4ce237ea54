// The solves of some shots at one frequency, made from their sources or, by reciprocity, from their receivers.
import { mul } from '../../../engine/complex.ts';
import { countOf, roundTo } from '../../../engine/format.ts';
import { addEntry, entry } from '../../../engine/inversion/vectors.ts';
import { type AdjointState, type ShotData, solveAdjointState } from '../../../engine/session/adjoint-state.ts';
import type { ShotResult } from '../../../engine/session/protocol.ts';
import { type Acquisition, forwardAcquisition, reciprocalAcquisition } from '../../jobs/problem/acquisition.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import type { Stations } from '../../jobs/problem/stations.ts';
import type { SolveRecord } from '../../jobs/results/record.ts';
import type { FrequencyRun } from '../../jobs/runner/runner.ts';
import { solveRecord } from '../../jobs/runner/solve-record.ts';

export interface Firing {
  open: OpenJob;
  run: FrequencyRun;
  shots: number[];
  state: Omit<AdjointState, 'deal' | 'shotAt' | 'respond' | 'onShot'>;
  /** Rows have a value for each of the survey's channels. */
  respond(data: ShotData): Float64Array | undefined;
  /** Called as many times as there are shots. */
  onShot(): void;
}

function shotsOf(acquisition: Acquisition, { plan }: FrequencyRun, reciprocal = false): AdjointState['shotAt'] {
  return (index) => {
    const { sources, factor, ...recorded } = acquisition(plan.frequency, index);
    return {
      ...recorded,
      reciprocal,
      sources: sources.map((source) => ({ ...source, weight: mul(source.weight, factor) })),
    };
  };
}

/** The record of the worst of some solves, with their cost shared among so many shots. */
function worstOf(run: FrequencyRun, shot: number, results: ShotResult[], shots = 1): SolveRecord {
  const badness = ({ converged, residual }: ShotResult): number => (converged ? residual : Infinity);
  const worst = results.reduce((a, b) => (badness(b) > badness(a) ? b : a));
  const share = (key: 'seconds' | 'sweeps'): number => roundTo(results.reduce((sum, one) => sum + one[key], 0) / shots);
  const { backend: _, ...record } = solveRecord(run, shot, worst);
  const notes = [...new Set(results.flatMap((result) => result.notes))];
  return { ...record, seconds: share('seconds'), sweeps: share('sweeps'), history: [], notes };
}

/** Gives a record for each shot. */
export async function fireSources({ open, run, shots, state, respond, onShot }: Firing): Promise<SolveRecord[]> {
  const records: SolveRecord[] = [];
  const padded = (values: Float64Array, filler: number): Float64Array => {
    const row = new Float64Array(2 * open.spreads.channels).fill(filler, values.length);
    row.set(values);
    return row;
  };
  await solveAdjointState({
    ...state,
    deal: (work) => run.deal(shots, work),
    shotAt: shotsOf(await forwardAcquisition(open), run),
    respond({ shot, predicted, scattered }) {
      const data = { shot, predicted: padded(predicted, Number.NaN), scattered: scattered && padded(scattered, 0) };
      return respond(data)?.subarray(0, predicted.length);
    },
    onShot(shot, results) {
      records.push(worstOf(run, shot, results));
      onShot();
    },
  });
  return records;
}

/**
 * A shot's misfit needs all of its traces, so every station is solved before any adjoint. Their fields wait in memory
 * if `holdsFields`, and are otherwise solved for again.
 */
export async function fireStations(firing: Firing, stations: Stations, holdsFields: boolean): Promise<SolveRecord[]> {
  const { open, run, shots, state } = firing;
  const { channels } = open.spreads;
  const rows = new Map(shots.map((shot, row) => [shot, row]));
  const placesOf = (station: number): number[] =>
    stations
      .tracesOf(station)
      .map((trace) => (rows.get(Math.floor(trace / channels)) as number) * channels + (trace % channels));
  const spreadOver = (panel: Float64Array, station: number, values: Float64Array): void => {
    for (const [slot, place] of placesOf(station).entries()) addEntry(panel, place, entry(values, slot));
  };
  const predicted = new Float64Array(2 * shots.length * channels);
  const scattered = state.changes && new Float64Array(predicted.length);

  const made = new Set<ShotResult>();
  const turns = stations.receivers.length * (state.images ? 2 : 1);
  let [turn, reported] = [0, 0];
  const common = {
    ...state,
    deal: (work) => run.deal([...stations.receivers.keys()], work),
    shotAt: shotsOf(await reciprocalAcquisition(open, stations), run, true),
    incident: state.images && holdsFields ? new Map() : undefined,
    onShot(_, results): void {
      for (const result of results) made.add(result);
      for (turn++; reported < Math.floor((shots.length * turn) / turns); reported++) firing.onShot();
    },
  } satisfies Partial<AdjointState>;
  await solveAdjointState({
    ...common,
    images: undefined,
    respond(data): undefined {
      spreadOver(predicted, data.shot, data.predicted);
      if (scattered && data.scattered) spreadOver(scattered, data.shot, data.scattered);
    },
  });

  const responses = new Float64Array(predicted.length);
  for (const [row, shot] of shots.entries()) {
    const [from, to] = [2 * row * channels, 2 * (row + 1) * channels];
    const padded = predicted.slice(from, to).fill(Number.NaN, 2 * open.spreads.countOf(shot));
    responses.set(firing.respond({ shot, predicted: padded, scattered: scattered?.slice(from, to) }) ?? [], from);
  }
  if (state.images) {
    const respond = ({ shot: station }: ShotData): Float64Array =>
      Float64Array.from(placesOf(station).flatMap((place) => [responses[2 * place], responses[2 * place + 1]]));
    await solveAdjointState({ ...common, changes: undefined, illumination: undefined, respond });
  }
  const record = worstOf(run, 0, [...made], shots.length);
  const note = `By reciprocity: ${countOf(made.size, 'solve')} from ${countOf(stations.receivers.length, 'receiver')}.`;
  const notes = [...record.notes, note];
  return shots.map((source) => ({ ...record, source, notes }));
}
