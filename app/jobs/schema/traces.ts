import { z } from 'zod';
import { POINT_VERTICALS } from '../../../models/formats/segy/trace-ends.ts';
import { COMPONENTS } from '../../../models/stations/station.ts';

const seconds = z.number();
const index = z.int().min(0);
const file = z.strictObject({ file: z.string().min(1) });
const taper = z
  .number()
  .min(0)
  .optional()
  .describe('Seconds of cosine ramp outside what is kept; ten samples by default.');

const isRising = (values: number[]): boolean => values.every((value, i) => i === 0 || value > values[i - 1]);

const muteLine = z.union([
  z.strictObject({ time: seconds, velocity: z.number().positive().optional() }).describe('time + offset / velocity'),
  z
    .strictObject({ offsets: z.array(z.number().min(0)).min(1), times: z.array(seconds).min(1) })
    .refine(({ offsets, times }) => offsets.length === times.length && isRising(offsets), {
      error: 'needs rising offsets, and one time for each',
    })
    .describe('Linear between the offsets, and constant beyond them.'),
]);

const indices = z.union([
  z.array(index).min(1),
  z
    .strictObject({ from: index, to: index })
    .refine(({ from, to }) => from <= to, { error: 'needs "from" at or below "to"' }),
]);

const selection = z
  .strictObject({
    shots: indices.describe('Counted from 0.'),
    channels: indices.describe("Places in each shot's spread, counted from 0."),
    component: z.enum(COMPONENTS),
    offsets: z.strictObject({ min: z.number().min(0), max: z.number().min(0) }).partial(),
  })
  .partial()
  .describe('The traces that meet every condition given.');

export const tracesSchema = z
  .strictObject({
    match: z
      .enum(['position', 'station'])
      .describe("How traces find the job's points: by position, or by SEG-2 station number."),
    start: seconds.describe('Seconds from the shot to the first sample, in place of the delay in the headers.'),
    vertical: z
      .enum(POINT_VERTICALS)
      .describe('What the elevation fields of SEG-Y hold. waterDepth puts receivers on the sea floor.'),
    dtype: z.enum(['ibm32', 'float32']).describe('The kind of float in SEG-Y, whatever its header says.'),
    mute: z
      .strictObject({ top: muteLine.optional(), bottom: muteLine.optional(), taper })
      .describe('Zeroes each trace before the top line and after the bottom one.'),
    window: z
      .strictObject({
        picks: file.describe('First arrivals: a file of picks, or an NPY array of seconds indexed [shot, channel].'),
        before: z.number().min(0),
        after: z.number().positive(),
        taper,
      })
      .describe('Keeps so many seconds around the pick of each trace, and leaves out a trace that has none.'),
    weights: z
      .union([z.array(selection.extend({ weight: z.number().min(0) })), file])
      .describe('Factors on the traces: rules that multiply, or an NPY array indexed [shot, channel].'),
    kill: z.array(selection).describe('Traces to leave out.'),
  })
  .partial()
  .describe('How recorded traces are prepared, for spectra, gradient and invert.');

export type TracesSpec = z.input<typeof tracesSchema>;
export type MuteLine = z.input<typeof muteLine>;
export type TraceSelection = z.input<typeof selection>;
