import { InputError } from '../../../engine/errors.ts';
import { countOf } from '../../../engine/format.ts';
import type { TimeSeries } from '../../../engine/signal/transform.ts';
import { emptyNotes } from '../../../models/common/notes.ts';
import { withRecords } from '../../../models/records/open.ts';
import { spreadsOf } from '../../jobs/problem/spreads.ts';
import type { RunRecord } from '../../jobs/results/record.ts';
import { datumOf } from '../../jobs/schema/model.ts';
import { shotPosition } from './gather.ts';
import { matchTraces } from './matching.ts';
import { readGeometry } from './trace-geometry.ts';

/** The traces of one of a run's shots in a file or folder of records: for each channel, its first trace or null. */
export function recordedShot(
  path: string,
  record: RunRecord,
  source: number,
): Promise<{ traces: (TimeSeries | null)[]; warnings: string[] }> {
  const { start, match } = record.job.traces ?? {};
  const [notes, spreads] = [emptyNotes(), spreadsOf(record)];
  const sources = record.shots.map((_, shot) => ({
    y: 0,
    ...shotPosition(record, shot),
    receivers: spreads.fixed ? undefined : spreads.of(shot),
  }));
  return withRecords(path, { start }, notes, (records) => {
    const wanted = {
      sources,
      receivers: spreads.fixed,
      map: record.map,
      datum: record.job.traces?.vertical === 'depth' ? 0 : datumOf(record.job.model),
    };
    const { slots, channels } = matchTraces(readGeometry(records), wanted, match, notes.warnings);
    const traces = new Array<TimeSeries | null>(spreads.countOf(source)).fill(null);
    let index = 0;
    for (const trace of records.traces()) {
      const channel = slots[index++] - source * channels;
      if (traces[channel] !== null) continue;
      traces[channel] = { values: Float32Array.from(trace.read()), start: trace.start, interval: trace.interval };
    }
    const lacking = traces.filter((trace) => !trace).length;
    if (lacking === traces.length)
      throw new InputError(`${records.name} has no trace of this shot. Choose another shot or file.`);
    if (lacking) notes.warnings.push(`${records.name} lacks ${countOf(lacking, 'receiver')} of this shot.`);
    return { traces, warnings: [...new Set(notes.warnings)] };
  });
}
