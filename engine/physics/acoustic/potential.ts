import { perAxis } from '../../axes.ts';
import { complex, ONE } from '../../complex.ts';
import type { Machine } from '../../compute/machine.ts';
import { type FloatArray, floatArray } from '../../compute/precision.ts';
import type { GridAxis } from '../../grid/axis.ts';
import type { Physics } from './coefficients.ts';
import { FusedStencil } from './fused-stencil.ts';

/** M's eigenvalues lie between 0.6 and 1, so each relaxation with this weight gains a factor of four. */
const RELAXATION = 1.25;
const RELAXATIONS = 7;

/** The medium is even about each end, whatever the wave does there. */
function evenAxis(axis: GridAxis, count: number): GridAxis {
  const mirror = count === 1 ? 0 : Math.min(axis.high.mirror, count - 0.5);
  return {
    ...axis,
    count,
    low: { ...axis.low, kind: 'rigid', mirror: 0 },
    high: { ...axis.high, kind: 'rigid', mirror },
  };
}

/**
 * With p = sqrt(rho) w, the equation for w is that of constant density with (K/M s) / s added to kappa, where
 * s = 1 / sqrt(rho). Gives that term in the medium's shape, using four vectors of the shared memory for the moment.
 */
export function densityPotential(
  machine: Machine,
  { mesh, stencil, medium }: Physics,
  density: FloatArray,
): FloatArray {
  const mark = machine.used;
  const { shape } = medium;
  const even = { step: mesh.step, axes: perAxis((axis) => evenAxis(mesh.axes[axis], shape[axis])) };
  const zeros = machine.allocate((shape.x + machine.lanes) * shape.y * shape.z * machine.realBytes);
  const fused = new FusedStencil(machine, even, stencil, { kappaRe: zeros, kappaIm: zeros, kappaImStride: 0 });
  const { space } = fused;
  const [scratch, stiffness, quotient] = [space.allocate(), space.allocate(), space.allocate()];
  const eachNode = (visit: (node: number, index: number) => void): void => {
    for (let z = 0, node = 0; z < shape.z; z++) {
      for (let y = 0; y < shape.y; y++) for (let x = 0; x < shape.x; x++) visit(node++, space.index(x, y, z));
    }
  };

  const roots = space.view(scratch);
  // K annihilates a constant, and leaving it out keeps rounding out of uniform rock.
  const reference = 1 / Math.sqrt(density[0]);
  eachNode((node, index) => {
    roots[index] = 1 / Math.sqrt(density[node]) - reference;
  });
  fused.program([{ kind: 'apply', input: 0, output: 1 }])(scratch, stiffness);
  const mass = fused.program([{ kind: 'mass', input: 0, output: 1 }]);
  const weight = stencil.scheme === 'compact' ? RELAXATION : 1;
  space.combine(quotient, [[stiffness, complex(weight)]]);
  for (let i = 0; i < RELAXATIONS; i++) {
    mass(quotient, scratch);
    space.combine(quotient, [
      [quotient, ONE],
      [stiffness, complex(weight)],
      [scratch, complex(-weight)],
    ]);
  }

  const potential = floatArray(machine.precision, density.length);
  const values = space.view(quotient);
  eachNode((node, index) => {
    potential[node] = values[index] * Math.sqrt(density[node]);
  });
  machine.release(mark);
  return potential;
}
