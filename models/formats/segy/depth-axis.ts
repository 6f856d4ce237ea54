import { byAxis, type FileLayout } from '../../common/layout.ts';
import { brief, type Notes } from '../../common/notes.ts';
import { FOOT } from '../../common/quantities.ts';
import type { NamedAxis } from '../../volume/named-axis.ts';
import { scaled } from './trace-header.ts';
import type { Traces } from './traces.ts';

/** Intervals that are far commoner in time, as microseconds, than in depth. */
const TIME_INTERVALS = [250, 500, 1000, 2000, 4000, 8000];
/** Up to here an interval is too fine for millimetres, and is taken to be whole metres or feet. */
const LARGEST_WHOLE_INTERVAL = 200;

const INTERVAL_UNITS = new Map([
  [1, ['millimetres', 'metres']],
  [FOOT, ['thousandths of a foot', 'feet']],
  [1000, ['metres', 'kilometres']],
]);

/** The samples as a time axis, if the job or the text header says that they are one. */
export function timeAxis(
  { said, kind, ...traces }: Traces,
  layout: FileLayout,
  traceStep?: number,
): NamedAxis | undefined {
  const { interval: own, delay, timeScalar } = traces.header(0);
  const step = traces.interval || own;
  // Templates call any interval milliseconds, so that counts only where nothing else speaks for depth.
  const isHinted = said.isRms || (said.milliseconds === step / 1000 && !said.down && said.milliseconds !== traceStep);
  const isSaid = said.vertical ? said.vertical === 'time' : isHinted && byAxis(layout.spacing).z === undefined;
  if (!layout.timeToDepth && (layout.vertical || !isSaid)) return undefined;
  return {
    name: 'time',
    unit: 'ms',
    first: scaled(delay, kind === 'segy' ? timeScalar : 0),
    step: step / 1000 || undefined,
  };
}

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
  const spacing = (isWhole ? interval : interval / 1000) * traces.metres.down;
  const unit = (INTERVAL_UNITS.get(traces.metres.down) ?? [])[Number(isWhole)];
  const isDepth = layout.vertical !== undefined || traces.said.vertical === 'depth';
  const reading = `The sample interval of ${name}, ${interval}, is taken as depth in ${unit}: ${brief(spacing)} m.`;
  if (TIME_INTERVALS.includes(interval) && !isDepth) {
    notes.warnings.push(
      `${reading} It could as well be ${interval / 1000} ms of time: then give "timeToDepth", and otherwise "vertical": "depth".`,
    );
  } else if (isWhole || (traces.kind === 'segy' && traces.interval === 0)) {
    notes.warnings.push(
      `${reading} ${isWhole ? 'The usual unit is millimetres' : 'Only the trace headers give it'}, so check it, and give "spacing" if it is wrong.`,
    );
  } else {
    notes.assumptions.push(isDepth ? reading : `${reading} Nothing in the file says whether it is depth or time.`);
  }
  return spacing;
}

export function warnOfDelay(name: string, traces: Traces, layout: FileLayout, notes: Notes): void {
  const { delay, timeScalar } = traces.header(0);
  if (delay === 0 || byAxis(layout.origin).z !== undefined) return;
  const depth = brief(scaled(delay, traces.kind === 'segy' ? timeScalar : 0) * traces.metres.down);
  notes.warnings.push(
    `The first sample of ${name} is put at depth 0, although its header gives a delay. If that is a depth, give "origin": {"z": ${depth}}.`,
  );
}

/** SU's own d1, f1, d2 and f2, which describe axes that are not time. */
export function suAxes(traces: Traces): { x?: NamedAxis; z?: NamedAxis } {
  const view = traces.headerView(0);
  const [d1, f1, d2, f2] = [180, 184, 188, 192].map((at) =>
    Number(view.getFloat32(at, traces.encoding.byteOrder === 'little').toPrecision(7)),
  );
  const axis = (name: string, step: number, first: number): NamedAxis | undefined =>
    traces.kind === 'su' && step > 1e-4 && step < 1e5 && Math.abs(first) < 1e8 ? { name, first, step } : undefined;
  return { x: axis('x', d2, f2), z: axis('z', d1, f1) };
}
