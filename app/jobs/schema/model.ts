import { z } from 'zod';
import {
  AXIS_ORDERS,
  AXIS_UNITS,
  INPUT_FORMATS,
  LABELS,
  PRESET_NAMES,
  SAMPLE_TYPES,
  TIME_VELOCITIES,
  VERTICALS,
} from '../../../models/common/layout.ts';
import { BUILTIN_NAMES } from '../../../models/generated/index.ts';

const positive = z.number().positive();
const count = z.number().int().positive();
const headerByte = z.number().int().min(1).max(237);

const shape = z.strictObject({ x: count, y: count.optional(), z: count }).describe('Samples along each axis.');
const spacing = z
  .union([positive, z.strictObject({ x: positive, y: positive, z: positive }).partial()])
  .describe('Metres between samples.');
const origin = z
  .union([z.number(), z.strictObject({ x: z.number(), y: z.number(), z: z.number() }).partial()])
  .describe('Position of the first sample, in metres.');
const order = z.enum(AXIS_ORDERS).describe('Axes, fastest first.');
const units = z.string().describe('Unit of the stored values, such as m/s, km/s, ft/s, s2/km2, kg/m3 or g/cm3.');

export const fileLayoutSchema = z
  .strictObject({
    format: z.enum(INPUT_FORMATS).describe('Recognised from the content unless given.'),
    shape,
    spacing,
    origin,
    order,
    byteOrder: z.enum(['little', 'big']),
    dtype: z.enum(SAMPLE_TYPES),
    units,
    dataset: z.string().describe('The array in an HDF5, MATLAB or NPZ file, a table column or a GeoTIFF band.'),
    preset: z.enum(PRESET_NAMES).describe('A benchmark model whose layout is known.'),
    member: z.string().describe('The file to take from a zip or tar archive.'),
    headerBytes: z.number().int().nonnegative().describe('Bytes to skip at the start of a raw file.'),
    traceBytes: z
      .strictObject({ inline: headerByte, crossline: headerByte, x: headerByte, y: headerByte })
      .partial()
      .describe('Where SEG-Y trace headers hold line numbers and coordinates, counted from 1.'),
    noData: z.number().describe('A stored value that marks a cell without data.'),
    fill: z.literal('nearest').describe('Fills missing traces and no-data cells from their neighbours.'),
    decimal: z.enum(['.', ',']).describe('The decimal mark of a text file.'),
    vertical: z
      .enum(VERTICALS)
      .describe('What the vertical axis measures. Without positions, height means bottom first.'),
    axisUnits: z.enum(AXIS_UNITS).describe('The unit of the lengths in the file.'),
    timeToDepth: z.enum(TIME_VELOCITIES).describe('Takes velocities of this kind from two-way time to depth.'),
    timeStep: positive.describe('Seconds of two-way time between samples, with timeToDepth.'),
    labels: z.enum(LABELS).describe('The axes whose positions fill the first row or column of a matrix.'),
    checkLayout: z
      .boolean()
      .describe('False accepts a file as described, although its values or names speak against that.'),
  })
  .partial();

const file = z.strictObject({
  file: z.string().min(1).describe('Relative to the job file.'),
  ...fileLayoutSchema.shape,
});

const layersOf = (
  value: z.ZodNumber,
): z.ZodObject<
  { layers: z.ZodArray<z.ZodObject<Record<'top' | 'value', z.ZodNumber>, z.core.$strict>> },
  z.core.$strict
> =>
  z.strictObject({
    layers: z
      .array(z.strictObject({ top: z.number(), value }))
      .min(1)
      .describe('Flat layers from the top down; each reaches to the top of the next.'),
  });

const builtin = z.strictObject({ builtin: z.enum(BUILTIN_NAMES).describe('A generated model.') });

const array = z.strictObject({
  values: z.custom<Float32Array | Float64Array>(
    (value) => value instanceof Float32Array || value instanceof Float64Array,
    'Expected a Float32Array or a Float64Array',
  ),
  shape,
  spacing,
  origin: origin.optional(),
  order: order.optional(),
  units: units.optional(),
});

const bathymetry = z
  .strictObject({
    ...file.pick({ file: true, member: true, dataset: true, noData: true, fill: true }).shape,
    spacing: spacing.optional(),
    origin: origin.optional(),
    units: z.enum(['m', 'km', 'ft']).optional(),
    positive: z.enum(['up', 'down']).optional().describe('Up for elevations, down for depths.'),
    water: z.strictObject({ vp: positive, density: positive, q: positive }).partial().optional(),
  })
  .describe('A GeoTIFF of the sea floor. Water replaces the model above it.');

const surfaceLayout = z
  .strictObject({
    spacing: z
      .union([positive, z.strictObject({ x: positive, y: positive }).partial()])
      .describe('Metres between samples.'),
    origin: z
      .union([z.number(), z.strictObject({ x: z.number(), y: z.number() }).partial()])
      .describe('Position of the first sample, in metres.'),
    shape: z.strictObject({ x: count, y: count.optional() }).describe('Samples along each axis, x fastest.'),
    units: z.enum(['m', 'km', 'ft']),
    positive: z.enum(['up', 'down']).describe('Up for elevations, as a GeoTIFF is taken to hold; down for depths.'),
    datum: z.number().describe('The elevation of z = 0 in metres, 0 by default: z = datum - elevation.'),
  })
  .partial();

const storedSurface = z
  .strictObject({
    ...file.pick({ file: true, member: true, dataset: true, noData: true, fill: true }).shape,
    ...file.pick({ dtype: true, byteOrder: true, decimal: true }).shape,
    ...surfaceLayout.shape,
    coordinates: z.enum(['model', 'map']).optional().describe("What a table's x and y are in."),
  })
  .describe('The free surface: a GeoTIFF DEM, an array of depths, or a table of points or stations.');
const builtinSurface = z.strictObject({ builtin: z.literal('valley').describe('A generated surface.') });
const surface = z.union([
  storedSurface,
  builtinSurface,
  z.strictObject({ values: array.shape.values, ...surfaceLayout.shape }),
]);

const layers = layersOf(positive);
const storedProperty = z.union([positive, layers, builtin, file]);
const property = z.union([positive, layers, builtin, file, array]);
const storedSigned = z.union([z.number(), layersOf(z.number()), builtin, file]);
const signed = z.union([...storedSigned.options, array]);

/** The model as a job file can hold it. */
export const modelFileSchema = z.strictObject({
  vp: storedProperty.describe('P-wave velocity, m/s.'),
  density: storedProperty.optional().describe('Density, kg/m3. Uniform unless given.'),
  q: storedProperty.optional().describe('Quality factor. No attenuation unless given.'),
  epsilon: storedSigned.optional().describe("Thomsen's epsilon, 0 unless given. vp is then the vertical velocity."),
  delta: storedSigned.optional().describe("Thomsen's delta, 0 unless given."),
  bathymetry: bathymetry.optional(),
  surface: z.union([storedSurface, builtinSurface]).optional(),
});

/** The model as the library takes it: arrays in memory too. */
export const modelSchema = z.strictObject({
  vp: property,
  density: property.optional(),
  q: property.optional(),
  epsilon: signed.optional(),
  delta: signed.optional(),
  bathymetry: bathymetry.optional(),
  surface: surface.optional(),
});

export type ModelSpec = z.infer<typeof modelSchema>;
export type PropertySpec = z.infer<typeof property>;
export type FileSpec = z.infer<typeof file>;
export type ArraySpec = z.infer<typeof array>;
export type StoredSurfaceSpec = z.infer<typeof storedSurface>;

/** The elevation of z = 0. */
export const datumOf = ({ surface }: Pick<ModelSpec, 'surface'>): number =>
  (surface && 'datum' in surface && surface.datum) || 0;
