import type { Axis, PerAxis } from '../../axes.ts';
import type { Machine } from '../../compute/machine.ts';
import type { FloatArray } from '../../compute/precision.ts';
import { mediumRow } from '../../grid/medium.ts';
import { HARMLESS_ANELLIPTICITY } from '../../grid/shear.ts';
import type { Physics } from '../acoustic/coefficients.ts';
import { densityPotential } from '../acoustic/potential.ts';
import { VtiDispersion } from './dispersion.ts';
import { ROCK } from './kernels/rock.ts';

export type RockSlot = Exclude<keyof typeof ROCK, 'slots'>;

/** The density's potential along z is part of kappa. That along x and y belongs to Lh. */
export const VERTICAL: readonly Axis[] = ['z'];
export const HORIZONTAL: readonly Axis[] = ['x', 'y'];

export function horizontalPotential(machine: Machine, physics: Physics): FloatArray | undefined {
  const { density, shape } = physics.medium;
  return density && shape.x * shape.y > 1 ? densityPotential(machine, physics, density, HORIZONTAL) : undefined;
}

/** How many reals a table takes, for rows of so many nodes. */
export const rockCount = (width: number, medium: PerAxis<number>, lanes: number): number =>
  ROCK.slots * lanes * Math.ceil(width / lanes) * medium.y * medium.z;

/** The medium's factor on the smoothing, or 0 on a level that is too coarse for the shear wave. */
export function smoothingOf({ medium, omega, mesh }: Physics): number {
  const { anellipticity = [], moveout = [], smoothing = 0 } = medium;
  const least = HARMLESS_ANELLIPTICITY * (omega.re ** 2 + omega.im ** 2) * mesh.step ** 2;
  for (let i = 0; smoothing && i < anellipticity.length; i++)
    if (anellipticity[i] > least * (1 + moveout[i])) return smoothing;
  return 0;
}

/** The coefficients of `ROCK`, in blocks of `lanes` nodes: whole rows, but only as many as the medium has. */
export class Rocks {
  readonly values: FloatArray;
  readonly lanes: number;
  /** In reals. */
  readonly strides: { y: number; z: number };

  /** `potential` is in the medium's shape. */
  constructor(
    physics: Physics,
    smoothing: number,
    potential: FloatArray | undefined,
    values: FloatArray,
    lanes: number,
  ) {
    const { medium, mesh } = physics;
    const { shape, compliance, loss, density, moveout = [], anellipticity = [], anellipticitySquared = [] } = medium;
    const row = values.length / (shape.y * shape.z);
    this.values = values;
    this.lanes = lanes;
    this.strides = { y: shape.y > 1 ? row : 0, z: shape.z > 1 ? row * shape.y : 0 };
    const rock = new VtiDispersion(physics, smoothing);
    const width = lanes * Math.ceil(mesh.axes.x.count / lanes);
    for (let z = 0; z < shape.z; z++) {
      for (let y = 0; y < shape.y; y++) {
        const first = mediumRow(medium, y, z);
        // Padding takes a real node's values, as kappa's does.
        for (let x = 0; x < width; x++) {
          const node = first + Math.min(x, shape.x - 1);
          const rho = density ? density[node] : 1;
          if (x < shape.x)
            rock.evaluate(
              rho * compliance[node],
              loss ? rho * loss[node] : 0,
              moveout[node],
              anellipticity[node],
              anellipticitySquared[node],
            );
          const at = this.index(x, y, z);
          values[at + ROCK.stretch * lanes] = rock.stretch;
          values[at + ROCK.anellipticityRe * lanes] = rock.re;
          values[at + ROCK.anellipticityIm * lanes] = rock.im;
          values[at + ROCK.potential * lanes] = potential ? potential[node] : 0;
          values[at + ROCK.root * lanes] = rock.root;
        }
      }
    }
  }

  /** Of a node's first value. The others follow `lanes` apart. */
  index(x: number, y: number, z: number): number {
    const lane = x & (this.lanes - 1);
    return y * this.strides.y + z * this.strides.z + ROCK.slots * (x - lane) + lane;
  }

  at = (slot: RockSlot, x: number, y: number, z: number): number =>
    this.values[this.index(x, y, z) + ROCK[slot] * this.lanes];
}
