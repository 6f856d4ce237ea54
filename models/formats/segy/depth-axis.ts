import { byAxis, type FileLayout } from '../../common/layout.ts';
import { brief, type Notes } from '../../common/notes.ts';
import { FOOT } from '../../common/quantities.ts';
import { scaled } from './trace-header.ts';
import type { Traces } from './traces.ts';

/** Intervals that are far commoner in time, as microseconds, than in depth. */
const TIME_INTERVALS = [250, 500, 1000, 2000, 4000, 8000];
/** Up to here an interval is too fine for millimetres, and is taken to be whole metres or feet. */
const LARGEST_WHOLE_INTERVAL = 200;

export function depthSpacing(name: string, traces: Traces, layout: FileLayout, notes: Notes): number | undefined {
  if (byAxis(layout.spacing).z !== undefined) return undefined;
  const own = traces.header(0).interval;
  const interval = traces.interval || own;
  if (interval === 0) return undefined;
  if (own !== 0 && own !== interval && interval <= 0xffff && Number.isInteger(interval)) {
    notes.warnings.push(
      `${name} gives two sample intervals, ${interval} in its binary header and ${own} in its first trace, so neither is used.`,
    );
    return undefined;
  }
  const isWhole = interval <= LARGEST_WHOLE_INTERVAL;
  const spacing = (isWhole ? interval : interval / 1000) * (traces.inFeet ? FOOT : 1);
  const unit = traces.inFeet ? (isWhole ? 'feet' : 'thousandths of a foot') : isWhole ? 'metres' : 'millimetres';
  const reading = `The sample interval of ${name}, ${interval}, is taken as depth in ${unit}: ${brief(spacing)} m.`;
  if (TIME_INTERVALS.includes(interval)) {
    notes.warnings.push(
      `${reading} It could as well be ${interval / 1000} ms of time, and a model in time must be converted to depth first.`,
    );
  } else if (isWhole || (traces.kind === 'segy' && traces.interval === 0)) {
    notes.warnings.push(
      `${reading} ${isWhole ? 'The usual unit is millimetres' : 'Only the trace headers give it'}, so check it, and give "spacing" if it is wrong.`,
    );
  } else {
    notes.assumptions.push(`${reading} The format cannot tell depth from time.`);
  }
  return spacing;
}

export function warnOfDelay(name: string, traces: Traces, layout: FileLayout, notes: Notes): void {
  const { delay, timeScalar } = traces.header(0);
  if (delay === 0 || byAxis(layout.origin).z !== undefined) return;
  const depth = brief(scaled(delay, traces.kind === 'segy' ? timeScalar : 0) * (traces.inFeet ? FOOT : 1));
  notes.warnings.push(
    `The first sample of ${name} is put at depth 0, although its header gives a delay. If that is a depth, give "origin": {"z": ${depth}}.`,
  );
}

/** SU's own d1, f1, d2 and f2, which describe axes that are not time. */
export function suAxes(traces: Traces): { spacing: { x?: number; z?: number }; origin: { x?: number; z?: number } } {
  const view = traces.headerView(0);
  const [d1, f1, d2, f2] = [180, 184, 188, 192].map((at) =>
    Number(view.getFloat32(at, traces.encoding.byteOrder === 'little').toPrecision(7)),
  );
  const sound = (step: number, first: number): boolean =>
    traces.kind === 'su' && step > 1e-4 && step < 1e5 && Math.abs(first) < 1e8;
  // Steps below a quarter are kilometres: no seismic model is sampled that finely in metres.
  const scale = Math.max(sound(d1, f1) ? d1 : 0, sound(d2, f2) ? d2 : 0) < 0.25 ? 1000 : 1;
  return {
    spacing: { ...(sound(d1, f1) && { z: d1 * scale }), ...(sound(d2, f2) && { x: d2 * scale }) },
    origin: { ...(sound(d1, f1) && { z: f1 * scale }), ...(sound(d2, f2) && { x: f2 * scale }) },
  };
}
