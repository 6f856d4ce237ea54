import type { Notes } from '../common/notes.ts';
import { floorWarning, traceEnds } from '../formats/segy/trace-ends.ts';
import { scaled } from '../formats/segy/trace-header.ts';
import type { Traces } from '../formats/segy/traces.ts';
import { COMPONENTS, type Component } from '../stations/station.ts';
import type { FieldTrace, RecordOptions } from './field-trace.ts';

/** The standard's codes in bytes 29-30. x runs along an inline. */
export const TRACE_KINDS: Record<Component, number> = { p: 11, vz: 12, vy: 13, vx: 14 };
/** Unknown and seismic. The other codes are of dead, auxiliary or rotated traces. */
const PLAIN_KINDS = [0, 1];

/** The live traces of a SEG-Y or SU file. */
export function* segyRecords(
  name: string,
  traces: Traces,
  options: RecordOptions,
  notes: Notes,
): Generator<FieldTrace> {
  const ends = traceEnds(name, traces, options);
  if (ends.isFloorGuessed) notes.warnings.push(floorWarning(name));
  const interval = (traces.interval || traces.header(0).interval) / 1e6;
  for (let trace = 0; trace < traces.count; trace++) {
    const header = traces.header(trace);
    const component = COMPONENTS.find((one) => TRACE_KINDS[one] === header.traceKind);
    if (!component && !PLAIN_KINDS.includes(header.traceKind)) continue;
    const delay = traces.kind === 'segy' ? scaled(header.delay, header.timeScalar) : header.delay;
    yield {
      ...ends.of(header),
      component,
      likelyComponent: component ?? 'p',
      start: options.start ?? delay / 1000,
      interval,
      read: () => traces.read(trace),
    };
  }
}
