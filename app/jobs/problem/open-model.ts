import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { nodeCount } from '../../../engine/axes.ts';
import { InputError } from '../../../engine/errors.ts';
import type { Domain, Lattice } from '../../../engine/grid/geometry.ts';
import type { EarthModel } from '../../../engine/grid/property.ts';
import { firstGroundOf, underground } from '../../../engine/grid/underground.ts';
import { type SeaFloor, underWater } from '../../../models/bathymetry.ts';
import { alignWithVp, checkAgreement, type Footprint } from '../../../models/checks/agreement.ts';
import { axesOf, byAxis, describeShape, fullShape } from '../../../models/common/layout.ts';
import type { MapPlacement } from '../../../models/common/map-placement.ts';
import { emptyNotes, type Notes, whole } from '../../../models/common/notes.ts';
import { latticeExtent, layeredProperty, uniformProperty } from '../../../models/common/properties.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import { QUANTITY_NAMES, TRAITS } from '../../../models/common/quantities.ts';
import type { LineNumbers } from '../../../models/formats/segy/line-numbers.ts';
import { generatedProperty } from '../../../models/generated/generated-model.ts';
import { BUILTIN_MODELS } from '../../../models/generated/index.ts';
import { type Gridded, griddedProperty, overhangWarning } from '../../../models/gridded.ts';
import { FileSet } from '../../../models/io/file-set.ts';
import { checkOrderFits } from '../../../models/volume/arrange.ts';
import { memoryReader } from '../../../models/volume/blocks.ts';
import type { Described } from '../../../models/volume/stored-volume.ts';
import type { ArraySpec, ModelSpec, PropertySpec } from '../schema/model.ts';
import type { OpenedSurface } from './open-surface.ts';
import { valueSlips } from './unit-slips.ts';

export interface OpenedModel {
  /** In SI units. The properties read their files on demand, until `close`. */
  model: EarthModel;
  /** First node to last, of vp or else of the first property on a grid. Absent when none is. */
  extent?: Domain;
  /** The nodes of vp, if it lies on a grid. */
  lattice?: Lattice;
  lattices: Partial<Record<Quantity, Lattice>>;
  map?: MapPlacement;
  lines?: LineNumbers;
  /** That of the job's bathymetry. */
  seaFloor?: SeaFloor;
  /** The job's surface, above which the model's properties continue their ground. */
  surface?: OpenedSurface;
  /** Every file of the user's that is read. */
  files: string[];
  /** Changes when a file or its description does. */
  fingerprint: string;
  warnings: string[];
  assumptions: string[];
  close(): void;
}

type Part = Pick<Gridded, 'property'> & Partial<Gridded>;

type Parts = Partial<Record<Quantity, Part>>;

interface Opening {
  baseDir: string;
  domain?: Partial<Domain>;
  fileSets: FileSet[];
  notes: Notes[];
  vp?: Footprint;
  hasAir: boolean;
}

function describeArray({ values, ...layout }: ArraySpec, name: string): Described {
  const shape = fullShape(layout.shape);
  if (values.length !== nodeCount(shape)) {
    throw new InputError(
      `${name} has ${whole(values.length)} values, but its shape ${describeShape(shape)} needs ${whole(nodeCount(shape))}. Correct one of them.`,
    );
  }
  checkOrderFits(name, layout.order, shape);
  const axes = axesOf(layout.order ?? 'xyz');
  const [spacing, origin] = [byAxis(layout.spacing), byAxis(layout.origin)];
  const read = memoryReader(values, shape, axes);
  const volume = { format: 'raw', shape, axes, spacing, origin, orderAssumed: true, read, details: {} } as const;
  return { volume, name, layout, notes: emptyNotes() };
}

async function openPart(spec: PropertySpec, quantity: Quantity, opening: Opening): Promise<Part> {
  const name = `model.${quantity}`;
  if (typeof spec === 'number') return { property: uniformProperty(spec) };
  if ('layers' in spec) return { property: layeredProperty(spec.layers, name) };
  if ('builtin' in spec) {
    const generated = BUILTIN_MODELS[spec.builtin];
    return { property: generatedProperty(generated, quantity), lattice: generated.lattice };
  }
  let described: Described;
  if ('values' in spec) described = describeArray(spec, name);
  else {
    const { file, ...layout } = spec;
    const { openVolume } = await import('../../../models/open.ts');
    const opened = await openVolume(resolve(opening.baseDir, file), layout, quantity);
    opening.fileSets.push(opened.files);
    described = opened;
  }
  opening.notes.push(described.notes);
  const { vp, domain } = opening;
  const gridded = await griddedProperty(alignWithVp(described, vp?.lattice), quantity, domain, opening.hasAir);
  if (vp) checkAgreement(described, quantity, gridded, vp);
  return gridded;
}

function fingerprintOf(spec: ModelSpec, files: string[]): string {
  const hash = createHash('sha256');
  const stamps = files.map((path) => statSync(path)).map(({ size, mtimeMs }) => [size, mtimeMs]);
  hash.update(JSON.stringify([spec, stamps], (_, value) => (ArrayBuffer.isView(value) ? value.byteLength : value)));
  return hash.digest('hex').slice(0, 16);
}

async function addWaterLayer(
  parts: Parts,
  { file, water: given, ...layout }: NonNullable<ModelSpec['bathymetry']>,
  { x, y, z }: Partial<Domain>,
  map: MapPlacement | undefined,
  opening: Opening,
): Promise<SeaFloor> {
  if (!x || !z)
    throw new InputError('A model of numbers or layers has no extent to lay bathymetry over. Give "domain".');
  const { readSeaFloor } = await import('../../../models/sea-floor.ts');
  const [domain, files, notes] = [{ x, y, z }, new FileSet(), emptyNotes()];
  opening.fileSets.push(files);
  opening.notes.push(notes);
  const floor = await readSeaFloor(resolve(opening.baseDir, file), layout, { domain, map, files, notes });
  const water: Partial<Record<Quantity, number>> | undefined = given;
  for (const quantity of QUANTITY_NAMES) {
    const part = parts[quantity];
    if (part)
      part.property = underWater(
        part.property,
        part.lattice,
        water?.[quantity] ?? TRAITS[quantity].water,
        floor,
        domain,
      );
    else if (water?.[quantity])
      throw new InputError(`The water has a ${quantity}, but the rock has none. Give model.${quantity} too.`);
  }
  return floor;
}

async function assemble(spec: ModelSpec, opening: Opening): Promise<Omit<OpenedModel, 'close'>> {
  const vp = await openPart(spec.vp, 'vp', opening);
  opening.vp = vp.lattice && { ...vp, lattice: vp.lattice };
  const parts: Parts = { vp };
  for (const quantity of QUANTITY_NAMES) {
    const own = spec[quantity];
    if (own !== undefined) parts[quantity] ??= await openPart(own, quantity, opening);
  }
  const ofEach = <K extends keyof Part>(key: K): Partial<Record<Quantity, Part[K]>> =>
    Object.fromEntries(Object.entries(parts).map(([quantity, part]) => [quantity, part[key]]));
  const lattice = Object.values(ofEach('lattice')).find(Boolean);
  const placed = { extent: lattice && latticeExtent(lattice), map: Object.values(ofEach('map')).find(Boolean) };
  const surface =
    spec.surface && (await (await import('./open-surface.ts')).openSurface(spec.surface, placed, opening));
  const { extent, map } = surface ?? placed;
  const domain = { ...extent, ...opening.domain };
  const warnings = valueSlips(spec);
  for (const [quantity, part] of Object.entries(parts)) {
    if (!part.lattice) continue;
    if (part.lattice.shape.y > 1 && !domain.y) {
      throw new InputError(`model.${quantity} is a volume, but vp is a section. Give domain.y to solve in 3D.`);
    }
    warnings.push(...overhangWarning(`model.${quantity}`, part.lattice, surface?.rock ?? domain));
  }
  const seaFloor = spec.bathymetry && (await addWaterLayer(parts, spec.bathymetry, domain, map, opening));
  for (const part of Object.values(parts)) {
    if (surface)
      part.property = underground(part.property, firstGroundOf(part.property, surface.terrain, Boolean(part.lattice)));
  }
  const files = [...new Set(opening.fileSets.flatMap(({ paths }) => paths))];
  return {
    model: { ...ofEach('property'), vp: vp.property },
    extent,
    lattice: vp.lattice,
    lattices: ofEach('lattice'),
    map,
    lines: vp.lines,
    seaFloor,
    surface,
    files,
    fingerprint: fingerprintOf(spec, files),
    warnings: [...new Set([...opening.notes.flatMap((notes) => notes.warnings), ...warnings])],
    assumptions: [...new Set(opening.notes.flatMap((notes) => notes.assumptions))],
  };
}

/** Opens a job's model. The engine crops, extrudes and filters it as it reads, so no file is held whole. */
export async function openModel(
  spec: ModelSpec,
  baseDir: string,
  { domain }: { domain?: Partial<Domain> } = {},
): Promise<OpenedModel> {
  const given = Object.fromEntries(Object.entries(domain ?? {}).filter(([, range]) => range));
  const opening: Opening = { baseDir, domain: given, fileSets: [], notes: [], hasAir: spec.surface !== undefined };
  const close = (): void => {
    for (const files of opening.fileSets) files.close();
  };
  try {
    return { ...(await assemble(spec, opening)), close };
  } catch (cause) {
    close();
    throw cause;
  }
}
