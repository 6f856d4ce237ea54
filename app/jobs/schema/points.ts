import { z } from 'zod';

const count = z.number().int().positive();
const name = z.string().optional();

const position = z.strictObject({ x: z.number(), y: z.number().optional(), z: z.number() });
const mapPosition = z.strictObject({ easting: z.number(), northing: z.number(), z: z.number() });
const end = z.union([position, mapPosition]);

const line = z
  .strictObject({ from: end, to: end, count: count.optional(), spacing: z.number().positive().optional() })
  .describe('Evenly spaced points; give count or spacing.');

const axisValues = z.union([
  z.number(),
  z.array(z.number()).min(1),
  z.strictObject({ from: z.number(), to: z.number(), step: z.number().positive().optional(), count: count.optional() }),
]);
const grid = z
  .strictObject({ x: axisValues, y: axisValues.optional(), z: axisValues })
  .describe('Every combination of the values, x fastest.');

const column = z.union([z.string(), count]).optional();
const table = z.strictObject({
  file: z.string().min(1).describe('A CSV, SPS or SEG-Y file, relative to the job file.'),
  format: z.enum(['csv', 'sps', 'segy', 'su']).optional(),
  coordinates: z.enum(['model', 'map']).optional().describe('Whether positions are model metres or map coordinates.'),
  columns: z
    .strictObject({ x: column, y: column, z: column })
    .optional()
    .describe('Column names, or numbers counted from 1.'),
  z: z.number().optional().describe('One depth for every point, in place of those in the file.'),
  units: z.enum(['m', 'km', 'ft']).optional(),
  decimal: z.enum(['.', ',']).optional(),
});

const weight = z
  .union([z.number(), z.strictObject({ re: z.number(), im: z.number() })])
  .optional()
  .describe('Complex strength; 1 unless given.');

const recording = {
  relativeTo: z.literal('source').optional().describe("Adds each source's x and y to these; z is left as it is."),
};

const receiverEntries = [
  position.extend({ name, ...recording }),
  mapPosition.extend({ name }),
  z.strictObject({ line, ...recording }),
  z.strictObject({ grid, ...recording }),
  table.extend(recording),
] as const;
const receiverEntry = z.union(receiverEntries);

export const receiversSchema = z.union([z.array(receiverEntry), ...receiverEntries]);

const firing = {
  weight,
  receivers: receiversSchema.optional().describe("The shot's own spread, in place of the job's."),
};

const sourceEntries = [
  position.extend({ name, ...firing }),
  mapPosition.extend({ name, ...firing }),
  z.strictObject({ line, ...firing }),
  z.strictObject({ grid, ...firing }),
  table.extend(firing),
] as const;
const sourceEntry = z.union(sourceEntries);

export const sourcesSchema = z.union([z.array(sourceEntry).min(1), ...sourceEntries]);

/** A source or a receiver, or many. */
export type PointsEntry = z.infer<typeof sourceEntry> &
  Pick<z.infer<(typeof receiverEntries)[0]>, keyof typeof recording>;
export type PointsSpec = PointsEntry | PointsEntry[];
export type PointTableSpec = z.infer<typeof table>;
export type PositionSpec = z.infer<typeof end>;
export type LineSpec = z.infer<typeof line>;
export type AxisValues = z.infer<typeof axisValues>;
