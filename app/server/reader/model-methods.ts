import { InputError } from '../../../engine/errors.ts';
import type { Domain, Lattice } from '../../../engine/grid/geometry.ts';
import { type FileLayout, withoutUndefined } from '../../../models/layout.ts';
import { type Preview, previewFile } from '../../../models/preview.ts';
import type { Access } from '../access.ts';
import { sampleProperty } from '../sampling/sample-property.ts';
import type { Box, Samples } from '../sampling/samples.ts';
import { type Earth, withModel } from './open-models.ts';

export type Quantity = 'vp' | 'density' | 'q';

export interface EarthSummary {
  domain: Domain;
  /** Absent when no property comes from a grid. */
  extent?: Domain;
  lattice?: Lattice;
  quantities: Quantity[];
  /** Changes when a file does. */
  fingerprint: string;
  warnings: string[];
  assumptions: string[];
}

const PREVIEW_SIDE = 200;
const GUESSED = 'The layout was worked out from the values. Check that the picture looks like the earth.';

export const MODEL_METHODS = {
  'model.describe': (earth: Earth, access: Access): Promise<EarthSummary> =>
    withModel(earth, access, ({ model, extent, lattice, fingerprint, warnings, assumptions }) => {
      const { x, y, z } = { ...extent, ...earth.domain };
      if (!x || !z) throw new InputError('This model has no size of its own. Give the domain a range in x and z.');
      if ([x, y, z].some((range) => range && !(range[0] < range[1]))) {
        throw new InputError('Each range of the domain must start below its end. Correct it under Domain.');
      }
      const quantities = (['vp', 'density', 'q'] as const).filter((quantity) => model[quantity]);
      return { domain: { x, y, z }, extent, lattice, quantities, fingerprint, warnings, assumptions };
    }),

  'model.sample': (
    { earth, quantity, box, budget }: { earth: Earth; quantity: Quantity; box: Box; budget: number },
    access: Access,
  ): Promise<Samples> =>
    withModel(earth, access, ({ model }) => sampleProperty(model[quantity] ?? model.vp, box, budget)),

  /** Reads the file as described, and guesses what that leaves open. `stated` is what a job must say to read the same. */
  'model.preview': async (
    { path, layout, quantity }: { path: string; layout: FileLayout; quantity: Quantity },
    access: Access,
  ): Promise<Preview & { stated: FileLayout }> => {
    const read = (as: FileLayout): Promise<Preview> =>
      previewFile(access.check(path), as, { quantity, maxSide: PREVIEW_SIDE });
    const first = await read(layout);
    for (const file of first.files) access.check(file);
    const { shape, order, byteOrder, dtype } = first.layout;
    const guessed = withoutUndefined({ shape, order, byteOrder, dtype, ...layout });
    if (first.problems.length === 0 || JSON.stringify(guessed) === JSON.stringify(layout))
      return { ...first, stated: layout };
    const second = await read(guessed);
    const settlesSome = first.problems.some((problem) => !second.problems.includes(problem));
    if (!second.thumbnail || !settlesSome) return { ...first, stated: layout };
    return { ...second, stated: guessed, assumptions: [GUESSED, ...second.assumptions] };
  },
};
