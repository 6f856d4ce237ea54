import { resolve } from 'node:path';
import type { Domain, Interval } from '../../../engine/grid/geometry.ts';
import { cropTerrain } from '../../../engine/grid/terrain.ts';
import type { MapPlacement } from '../../../models/common/map-placement.ts';
import { brief, emptyNotes, type Notes } from '../../../models/common/notes.ts';
import { FileSet } from '../../../models/io/file-set.ts';
import { arrayTerrain } from '../../../models/terrain/array.ts';
import { valleyTerrain } from '../../../models/terrain/generated.ts';
import { readTerrain } from '../../../models/terrain/read.ts';
import type { ReadTerrain } from '../../../models/terrain/setting.ts';
import { datumOf, type ModelSpec } from '../schema/model.ts';

/** Its terrain is cropped to the domain. */
export interface OpenedSurface extends ReadTerrain {
  /** The elevation of z = 0. */
  datum: number;
  /** A point no more than this far above the surface lies on it. */
  rounding: number;
  /** The model's extent, raised to the summit. A model of numbers or layers takes the surface's. */
  extent: Domain;
  /** The domain from the summit down. */
  rock: Partial<Domain>;
}

interface Opening {
  baseDir: string;
  domain?: Partial<Domain>;
  fileSets: FileSet[];
  notes: Notes[];
}

/** In metres, and as a share of the domain's width if that is less. Surveys give elevations to a decimetre. */
const ROUNDING = { metres: 0.051, share: 1e-4 };
/** Without a depth from the model or the job, the ground goes on below the lowest point for this share of its width. */
const DEPTH_SHARE = 0.15;

const spanOf = (samples: Float64Array): Interval => [samples[0], samples[samples.length - 1]];

export async function openSurface(
  spec: NonNullable<ModelSpec['surface']>,
  model: { extent?: Domain; map?: MapPlacement },
  opening: Opening,
): Promise<OpenedSurface> {
  const [files, notes] = [new FileSet(), emptyNotes()];
  opening.fileSets.push(files);
  opening.notes.push(notes);
  const known = { ...model.extent, ...opening.domain };
  const setting = { x: known.x, y: known.y, map: model.map, files, notes };
  const read =
    'builtin' in spec
      ? valleyTerrain()
      : 'values' in spec
        ? arrayTerrain('model.surface', spec.values, spec.shape, spec, notes)
        : await readTerrain(resolve(opening.baseDir, spec.file), spec, setting);
  const x = known.x ?? spanOf(read.terrain.x);
  const y = known.y ?? (!known.x && read.terrain.y.length > 1 ? spanOf(read.terrain.y) : undefined);
  if (!y && read.terrain.y.length > 1)
    notes.warnings.push(
      'model.surface varies along y, but the problem is 2D, so its profile at y = 0 is used. Give domain.y to solve in 3D.',
    );
  const terrain = cropTerrain(read.terrain, { x, y });
  const { shallowest, deepest } = terrain;
  const width = Math.max(x[1] - x[0], y ? y[1] - y[0] : 0);
  const [top, bottom] = model.extent?.z ?? [
    Infinity,
    Math.ceil(deepest + Math.max(DEPTH_SHARE * width, deepest - shallowest)),
  ];
  const z: Interval = [shallowest < top - 1e-6 * width ? Math.floor(shallowest) : top, bottom];
  notes.assumptions.push(
    `The surface lies between z = ${brief(shallowest)} and ${brief(deepest)} m, and what the model holds above it is ignored.`,
  );
  if (!known.z) notes.assumptions.push(`The domain reaches down to z = ${brief(bottom)} m; domain.z says otherwise.`);
  const [, lowest] = opening.domain?.z ?? z;
  return {
    ...read,
    terrain,
    map: model.map ?? read.map,
    datum: datumOf({ surface: spec }),
    rounding: Math.min(ROUNDING.metres, ROUNDING.share * width) + (read.misfit ?? 0),
    extent: { ...(model.extent ?? { x, ...(y && { y }) }), z },
    rock: { x, y, z: [shallowest, lowest] },
  };
}
