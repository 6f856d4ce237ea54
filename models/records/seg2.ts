import { InputError } from '../../engine/errors.ts';
import { type Notes, quoted } from '../common/notes.ts';
import { FOOT } from '../common/quantities.ts';
import { metresIn } from '../common/units.ts';
import { type Keywords, seg2Traces } from '../formats/seg2/traces.ts';
import type { InputFile } from '../io/input-file.ts';
import type { FieldTrace, RecordOptions, TraceEnd } from './field-trace.ts';

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^f(ee|oo)?t/i, FOOT],
  [/^in/i, FOOT / 12],
  [/^c(enti)?m/i, 0.01],
];
/** These write the time recorded before the shot as a positive DELAY, against the standard. */
const COUNTS_BACK = /summit/i;
const NOT_SEISMIC = /^(dead|test|uphole|radar)/i;

function numbersOf(file: string, keywords: Keywords, key: string): number[] {
  const text = keywords.get(key);
  const numbers = text ? text.split(' ').map((word) => Number(word.replace(',', '.'))) : [];
  if (numbers.every(Number.isFinite)) return numbers;
  throw new InputError(`${file} gives ${key} as ${quoted(text ?? '')}, which is no number. Export the shot again.`);
}

function startOf(delay: number, keywords: Keywords, notes: Notes): number {
  if (delay <= 0) return delay;
  const isBefore = COUNTS_BACK.test(keywords.get('INSTRUMENT') ?? '');
  const reading = isBefore ? 'before the shot, as Summit recorders mean it' : 'after the shot, as the standard has it';
  notes.warnings.push(
    `With a DELAY of ${delay} s, recording is taken to begin that long ${reading}. If not, give the time of the first sample as traces.start.`,
  );
  return isBefore ? -delay : delay;
}

/** The seismic traces of a SEG-2 file, in millivolts for one blow. */
export function* seg2Records(file: InputFile, options: RecordOptions, notes: Notes): Generator<FieldTrace> {
  const traces = seg2Traces(file).filter(({ keywords }) => !NOT_SEISMIC.test(keywords.get('TRACE_TYPE') ?? ''));
  const numbers = (keywords: Keywords, key: string): number[] => numbersOf(file.name, keywords, key);
  const isNumbered =
    traces.length > 1 &&
    [0, 1].some((shift) =>
      traces.every(({ keywords }) =>
        ['SOURCE', 'RECEIVER'].every(
          (end) => numbers(keywords, `${end}_LOCATION`)[0] + shift === Number(keywords.get(`${end}_STATION_NUMBER`)),
        ),
      ),
    );

  for (const [index, { keywords, read }] of traces.entries()) {
    const number = (key: string): number | undefined => numbers(keywords, key)[0];
    const metres =
      metresIn(options.units ?? '') ?? UNITS.find(([pattern]) => pattern.test(keywords.get('UNITS') ?? ''))?.[1] ?? 1;
    const end = (role: string): TraceEnd => {
      const [x = 0, y = 0, elevation = 0] = numbers(keywords, `${role}_LOCATION`).map((value) => metres * value);
      return { x, y, z: 0 - elevation, name: keywords.get(`${role}_STATION_NUMBER`) || undefined };
    };
    const interval = number('SAMPLE_INTERVAL') ?? 0;
    if (!(interval > 0))
      throw new InputError(`Trace ${index + 1} of ${file.name} has no SAMPLE_INTERVAL. Export the shot again.`);
    const polarity = Number(keywords.get('POLARITY')) < 0 ? -1 : 1;
    const factor = (polarity * (number('DESCALING_FACTOR') || 1)) / (number('STACK') || 1);
    if (factor !== 1)
      notes.assumptions.push(
        "SEG-2 samples are multiplied by DESCALING_FACTOR and divided by STACK, which gives one blow's millivolts.",
      );
    const sensor = keywords.get('RECEIVER') ?? '';
    const component = /hydro/i.test(sensor) ? 'p' : /vert/i.test(sensor) ? 'vz' : undefined;
    yield {
      source: end('SOURCE'),
      receiver: end('RECEIVER'),
      component,
      likelyComponent: component ?? (/horiz/i.test(sensor) ? 'vx' : 'vz'),
      isNumbered,
      start: options.start ?? startOf(number('DELAY') ?? 0, keywords, notes),
      interval,
      read: () => Float64Array.from(read(), (value) => factor * value),
    };
  }
}
