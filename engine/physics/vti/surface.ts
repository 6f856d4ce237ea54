/**
 * VTI under a terrain. Its Lz acts down a column and its Lh within a plane, so each is closed on its own where it meets the
 * surface: Dz and Kh gain a term of the diagonal there, and both stresses are zero in the air. That holds for any epsilon and
 * delta, and is of second order, where the isotropic scheme's fit is of a higher one.
 */
import type { Air } from '../topography/air.ts';
import { ROCK } from './kernels/rock.ts';
import type { Patch, Planes } from './plane.ts';
import type { Rocks } from './rocks.ts';

interface Level {
  planes: Planes;
  rocks: Rocks;
  air: Air;
  m1: number;
}

/** As `Planes.spread`, in a plane that holds air. */
export function spreadUnderground(
  { planes, rocks, air, m1 }: Level,
  patch: Patch,
  z: number,
  source: Float64Array,
): void {
  const [given, stress] = [source.slice(), new Float64Array(source.length)];
  const each = (visit: (i: number, rock: (slot: number) => number, across: number | undefined) => void): void =>
    planes.each(patch, z, (first, at) => {
      const across = air.acrossAt(
        patch.x + ((first / 2) % patch.width),
        patch.y + Math.floor(first / 2 / patch.width),
        z,
      );
      for (const i of [first, first + 1]) visit(i, (slot) => rocks.values[at + slot * rocks.lanes], across);
    });
  // The first spread finds the horizontal stress, and the second has it changed as the surface does.
  planes.spread(patch, z, given.slice(), stress);
  each((i, rock, across) => {
    stress[i] = across === undefined ? -stress[i] : (across * rock(ROCK.root) ** 2 * given[i]) / rock(ROCK.stretch);
  });
  planes.spread(patch, z, source, stress);
  each((i, rock, across) => {
    const strain = given[i] / rock(ROCK.stretch) - rock(ROCK.potential) * stress[i];
    source[i] = across === undefined ? 0 : source[i] + across * (stress[i] - m1 * strain);
  });
}
