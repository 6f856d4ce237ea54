import { roundTo } from '../../../engine/format.ts';
import { MODEL_FRAME, toMap } from '../../../models/common/map-placement.ts';
import { coordinateScale, LARGEST_INTERVAL, type Trace, writeSegy } from '../../../models/formats/segy/write.ts';
import { TRACE_KINDS } from '../../../models/records/segy.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import type { Run } from '../../jobs/results/run.ts';
import { datumOf } from '../../jobs/schema/model.ts';
import { type GatherMaker, type GatherOptions, gatherMaker, shotPosition } from './gather.ts';

/** The code of a file that holds pressure alone. */
const SEISMIC_TRACE = 1;
const LENGTH_UNITS = 1;

const isOnMap = ({ map }: RunRecord): boolean => map !== undefined && !map.geographic;

function textHeader(record: RunRecord, converged: boolean, { wavelet = record.job.wavelet }: GatherOptions): string[] {
  const { frequencies, damping, job, map } = record;
  const frame = isOnMap(record) ? `map coordinates${map?.epsg ? `, EPSG:${map.epsg}` : ''}` : 'model coordinates';
  const band = `${roundTo(frequencies[0])} to ${roundTo(frequencies[frequencies.length - 1])} Hz`;
  return [
    'Synthetic shot gathers made by Helmwave',
    ...(converged ? [] : ['NOT CONVERGED: some solves missed the tolerance. Do not trust these traces.']),
    ...(job.name ? [`Job: ${job.name}`] : []),
    `${job.domain.y ? '3D' : '2D'} acoustic pressure; a compression is positive; time zero is sample 1`,
    ...(spreadsOf(record).hasVelocities
      ? ['Bytes 29-30: 11 pressure; particle velocity 12 down, 13 along y, 14 along x']
      : []),
    `${frequencies.length} frequencies from ${band}, damping ${damping}/s undone`,
    `Wavelet: ${JSON.stringify({ ...wavelet, samples: undefined, file: undefined }).replace(/["{}]/g, '')}`,
    `Positions are ${frame}, in metres`,
    'Bytes 9-12 shot and 13-16 receiver, both from 1; 37-40 offset',
    'Bytes 73-80 source x, y; 81-88 receiver x, y; 71-72 their scalar',
    job.model.surface
      ? `Bytes 45-48 source and 41-44 receiver elevation (${datumOf(job.model)} - z); 69-70 scalar`
      : 'Bytes 49-52 source depth; 41-44 receiver elevation (-z); 69-70 their scalar',
  ];
}

async function* tracesOf(record: RunRecord, maker: GatherMaker, signal?: AbortSignal): AsyncGenerator<Trace> {
  const spreads = spreadsOf(record);
  const isPlain = !spreads.hasVelocities;
  const frame = (isOnMap(record) && record.map) || MODEL_FRAME;
  const place = ({ x, y = 0 }: Xyz): readonly number[] => toMap(frame, x, y);
  const largest = (size: (point: Xyz) => number): number => {
    let most = 0;
    for (const points of [record.job.sources, spreads.receivers()])
      for (const point of points) most = Math.max(most, size(point));
    return most;
  };
  const across = coordinateScale(largest((point) => Math.max(...place(point).map(Math.abs))));
  const [{ surface }, datum] = [record.job.model, datumOf(record.job.model)];
  const down = coordinateScale(largest(({ z }) => Math.abs(datum - z)));
  const stored = (point: Xyz): number[] => place(point).map((value) => value * across.factor);
  for (let shot = 0; shot < record.shots.length; shot++) {
    await new Promise(setImmediate);
    signal?.throwIfAborted();
    const { data, samples, offsets } = await maker.gather(shot);
    const source = shotPosition(record, shot);
    const [sourceX, sourceY] = stored(source);
    for (const [index, receiver] of spreads.of(shot).entries()) {
      const [receiverX, receiverY] = stored(receiver);
      const header = {
        fieldRecord: shot + 1,
        sourcePoint: shot + 1,
        channel: index + 1,
        traceKind: isPlain ? SEISMIC_TRACE : TRACE_KINDS[receiver.component ?? 'p'],
        offset: offsets[index],
        ...(surface ? { sourceElevation: (datum - source.z) * down.factor } : { sourceDepth: source.z * down.factor }),
        receiverElevation: (datum - receiver.z) * down.factor,
        elevationScalar: down.scalar,
        coordinateScalar: across.scalar,
        coordinateUnits: LENGTH_UNITS,
        sourceX,
        sourceY,
        receiverX,
        receiverY,
        cdpX: (sourceX + receiverX) / 2,
        cdpY: (sourceY + receiverY) / 2,
      };
      yield { header, values: data.subarray(index * samples, (index + 1) * samples) };
    }
  }
}

/** An interval too long for SEG-Y is divided. The traces are band-limited, so the samples between are exact. */
async function segyMaker(run: Run, options: GatherOptions): Promise<GatherMaker> {
  const asked = await gatherMaker(run, options);
  const microseconds = Math.round(asked.sampleInterval * 1e6);
  if (microseconds <= LARGEST_INTERVAL) return asked;
  const fewest = Math.ceil(microseconds / LARGEST_INTERVAL);
  const parts = [0, 1, 2, 3].map((more) => fewest + more).find((count) => microseconds % count === 0) ?? fewest;
  const finer = Math.floor(microseconds / parts);
  const maker = await gatherMaker(run, { ...options, sampleInterval: finer / 1e6 });
  const warning = `Other programs misread a SEG-Y interval of ${microseconds / 1000} ms, so the traces are sampled every ${finer / 1000} ms.`;
  return { ...maker, warnings: [...maker.warnings, warning] };
}

/** Writes every shot of a sweep to one SEG-Y file, a gather at a time. */
export async function writeGathers(
  run: Run,
  path: string,
  options: GatherOptions & { signal?: AbortSignal } = {},
): Promise<{ traces: number; samples: number; sampleInterval: number; converged: boolean; warnings: string[] }> {
  const { record } = run;
  const maker = await segyMaker(run, options);
  const { samples, sampleInterval, warnings } = maker;
  const converged = record.status === 'complete';
  const text = textHeader(record, converged, options);
  await writeSegy(path, {
    text,
    samples,
    interval: sampleInterval * 1e6,
    fold: record.job.receivers.length,
    traces: tracesOf(record, maker, options.signal),
  });
  return { traces: spreadsOf(record).traces, samples, sampleInterval, converged, warnings };
}
