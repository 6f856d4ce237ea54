import { InputError } from '../../../engine/errors.ts';
import type { Domain, Lattice } from '../../../engine/grid/geometry.ts';
import { evenTerrain, type Terrain } from '../../../engine/grid/terrain.ts';
import { QUANTITY_NAMES, type Quantity } from '../../../models/common/quantities.ts';
import type { OpenedModel } from '../../jobs/problem/open-model.ts';
import type { Access } from '../access/access.ts';
import { sampleProperty } from '../sampling/read-nodes.ts';
import type { Box, Samples } from '../sampling/samples.ts';
import { type Earth, withModel } from './open-models.ts';
import { readForImport } from './preview.ts';

const TERRAIN_SAMPLES = 200_000;

export interface EarthSummary {
  domain: Domain;
  /** Absent when no property comes from a grid. */
  extent?: Domain;
  lattice?: Lattice;
  /** Evenly sampled for drawing. */
  terrain?: Terrain;
  placement: Pick<OpenedModel, 'map' | 'lines'>;
  quantities: Quantity[];
  /** Changes when a file does. */
  fingerprint: string;
  warnings: string[];
  assumptions: string[];
}

export const MODEL_METHODS = {
  'model.describe': (earth: Earth, access: Access): Promise<EarthSummary> =>
    withModel(earth, access, ({ model, extent, lattice, surface, map, lines, fingerprint, warnings, assumptions }) => {
      const { x, y, z } = { ...extent, ...earth.domain };
      if (!x || !z) throw new InputError('This model has no size of its own. Give the domain a range in x and z.');
      if ([x, y, z].some((range) => range && !(range[0] < range[1]))) {
        throw new InputError('Each range of the domain must start below its end. Correct it under Domain.');
      }
      const quantities = QUANTITY_NAMES.filter((quantity) => model[quantity]);
      return {
        domain: { x, y, z },
        extent,
        lattice,
        terrain: surface && evenTerrain(surface.terrain, TERRAIN_SAMPLES),
        placement: { map, lines },
        quantities,
        fingerprint,
        warnings,
        assumptions,
      };
    }),

  'model.sample': (
    { earth, quantity, box, budget }: { earth: Earth; quantity: Quantity; box: Box; budget: number },
    access: Access,
  ): Promise<Samples> =>
    withModel(earth, access, ({ model }) => sampleProperty(model[quantity] ?? model.vp, box, budget)),

  'model.preview': readForImport,
};
