import { z } from 'zod';
import { POINT_VERTICALS } from '../../../models/formats/segy/trace-ends.ts';
import { COMPONENTS } from '../../../models/stations/station.ts';

const count = z.number().int().positive();
const name = z.string().optional();

export const DEPTH_KEYS = ['z', 'aboveSeafloor', 'belowSurface'] as const;
export type DepthKey = (typeof DEPTH_KEYS)[number];

const depths = <T extends z.ZodType>(value: T): Record<DepthKey, z.ZodOptional<T>> => ({
  z: value.optional(),
  aboveSeafloor: value.optional().describe('In place of z: metres above the base of the water.'),
  belowSurface: value.optional().describe('In place of z: metres below the free surface.'),
});

/** Holds an entry to one of the ways to give a depth, or to at most one. */
function withOneDepth<T extends z.ZodObject>(entry: T, isNeeded = true): T {
  const checked = entry.superRefine((value, context) => {
    const given = DEPTH_KEYS.filter((key) => value[key] !== undefined);
    if (given.length === 0 && isNeeded)
      context.addIssue({ code: 'custom', path: ['z'], message: 'is missing; add it' });
    if (given.length > 1)
      context.addIssue({
        code: 'custom',
        path: [given[1]],
        message: `does not go with ${given[0]}; keep one of the two`,
      });
  });
  return isNeeded ? checked.meta({ oneOf: DEPTH_KEYS.map((key) => ({ required: [key] })) }) : checked;
}

const position = z.strictObject({ x: z.number(), y: z.number().optional(), ...depths(z.number()) });
const mapPosition = z.strictObject({ easting: z.number(), northing: z.number(), ...depths(z.number()) });
const end = z.union([withOneDepth(position), withOneDepth(mapPosition)]);

const line = z
  .strictObject({ from: end, to: end, count: count.optional(), spacing: z.number().positive().optional() })
  .describe('Evenly spaced points; give count or spacing.');

const axisValues = z.union([
  z.number(),
  z.array(z.number()).min(1),
  z.strictObject({ from: z.number(), to: z.number(), step: z.number().positive().optional(), count: count.optional() }),
]);
const grid = withOneDepth(z.strictObject({ x: axisValues, y: axisValues.optional(), ...depths(axisValues) })).describe(
  'Every combination of the values, x fastest.',
);

const column = z.union([z.string(), count]).optional();
const table = z.strictObject({
  file: z
    .string()
    .min(1)
    .describe('A CSV, SPS, SEG-Y, SU or SEG-2 file, or a folder of shots, relative to the job file.'),
  format: z.enum(['csv', 'sps', 'segy', 'su', 'seg2']).optional(),
  coordinates: z.enum(['model', 'map']).optional().describe('Whether positions are model metres or map coordinates.'),
  columns: z
    .strictObject({ x: column, y: column, z: column })
    .optional()
    .describe('Column names, or numbers counted from 1.'),
  ...depths(z.number()),
  z: z.number().optional().describe('One depth for every point, in place of those in the file.'),
  units: z.enum(['m', 'km', 'ft']).optional(),
  vertical: z
    .enum(POINT_VERTICALS)
    .optional()
    .describe('What the vertical positions in the file are. waterDepth is for SEG-Y receivers on the sea floor.'),
  decimal: z.enum(['.', ',']).optional(),
});

const component = z.enum(COMPONENTS).optional().describe('Pressure, the default, or particle velocity along an axis.');
const recording = {
  component,
  relativeTo: z.literal('source').optional().describe("Adds each source's x and y to these; z is left as it is."),
};
const spreadTable = table.extend({
  ...recording,
  perShot: z.boolean().optional().describe('Gives each source only the receivers that recorded it in this file.'),
  relations: z
    .strictObject({ file: z.string().min(1) })
    .optional()
    .describe('The SPS relation file, which says which of these receivers recorded each source.'),
});

const receiverEntries = [
  withOneDepth(position.extend({ name, ...recording })),
  withOneDepth(mapPosition.extend({ name, component })),
  z.strictObject({ line, ...recording }),
  z.strictObject({ grid, ...recording }),
  withOneDepth(spreadTable, false),
] as const;

export const receiversSchema = z.union([z.array(z.union(receiverEntries)), ...receiverEntries]);

const firing = {
  weight: z
    .union([z.number(), z.strictObject({ re: z.number(), im: z.number() })])
    .optional()
    .describe('Complex strength; 1 unless given.'),
  force: z
    .strictObject({ x: z.number(), y: z.number(), z: z.number() })
    .partial()
    .refine((force) => Object.values(force).some(Boolean), { error: 'needs an x, y or z that is not 0' })
    .optional()
    .describe("A force in place of a pressure source: force . grad G, by the source's position."),
  receivers: receiversSchema.optional().describe("The shot's own spread, in place of the job's."),
};

const sourceEntries = [
  withOneDepth(position.extend({ name, ...firing })),
  withOneDepth(mapPosition.extend({ name, ...firing })),
  z.strictObject({ line, ...firing }),
  z.strictObject({ grid, ...firing }),
  withOneDepth(table.extend(firing), false),
] as const;
const sourceEntry = z.union(sourceEntries);

export const sourcesSchema = z.union([z.array(sourceEntry).min(1), ...sourceEntries]);

export type PointTableSpec = z.infer<typeof spreadTable>;
/** A source or a receiver, or many. */
export type PointsEntry = z.infer<typeof sourceEntry> & Omit<PointTableSpec, keyof z.infer<typeof table>>;
export type PointsSpec = PointsEntry | PointsEntry[];
export type PositionSpec = z.infer<typeof end>;
export type LineSpec = z.infer<typeof line>;
export type AxisValues = z.infer<typeof axisValues>;

/** Which of the ways to give a depth a position, a grid or a table uses. */
export const depthKeyOf = (holder: Partial<Record<DepthKey, unknown>>): DepthKey =>
  DEPTH_KEYS.find((key) => holder[key] !== undefined) ?? 'z';

/** The parts of an entry that hold its depths. */
export const depthHolders = (entry: PointsEntry): Partial<Record<DepthKey, AxisValues>>[] =>
  'line' in entry ? [entry.line.from, entry.line.to] : ['grid' in entry ? entry.grid : entry];
