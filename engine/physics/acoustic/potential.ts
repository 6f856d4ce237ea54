import { AXES, type Axis, perAxis } from '../../axes.ts';
import { complex, ONE } from '../../complex.ts';
import { chooseBackend } from '../../compute/backends.ts';
import { Machine } from '../../compute/machine.ts';
import { type FloatArray, floatArray, type Precision } from '../../compute/precision.ts';
import type { GridAxis } from '../../grid/axis.ts';
import { cellShare } from '../../grid/axis.ts';
import type { Mesh } from '../../grid/grid.ts';
import { levelBytes } from '../discretisation.ts';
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

/** An infinite spacing leaves no difference along an axis. */
const evenMesh = ({ mesh, medium }: Physics, along: readonly Axis[]): Mesh => ({
  step: mesh.step,
  axes: perAxis((name) => {
    const axis = evenAxis(mesh.axes[name], medium.shape[name]);
    return along.includes(name) ? axis : { ...axis, spacing: Infinity };
  }),
});

/** K / M of values in the medium's shape, using four vectors of the shared memory for the moment. */
function laplacian(
  machine: Machine,
  physics: Physics,
  along: readonly Axis[],
  valueAt: (node: number) => number,
): FloatArray {
  const { stencil, medium } = physics;
  const mark = machine.used;
  const { shape } = medium;
  const zeros = machine.allocate((shape.x + machine.lanes) * shape.y * shape.z * machine.realBytes);
  const fused = new FusedStencil(machine, evenMesh(physics, along), stencil, {
    kappaRe: zeros,
    kappaIm: zeros,
    kappaImStride: 0,
  });
  const { space } = fused;
  const [scratch, stiffness, quotient] = [space.allocate(), space.allocate(), space.allocate()];
  const eachNode = (visit: (node: number, index: number) => void): void => {
    for (let z = 0, node = 0; z < shape.z; z++) {
      for (let y = 0; y < shape.y; y++) for (let x = 0; x < shape.x; x++) visit(node++, space.index(x, y, z));
    }
  };

  const input = space.view(scratch);
  // K annihilates a constant, and leaving it out keeps rounding out of uniform rock.
  const reference = valueAt(0);
  eachNode((node, index) => {
    input[index] = valueAt(node) - reference;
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

  const result = floatArray(machine.precision, medium.compliance.length);
  const values = space.view(quotient);
  eachNode((node, index) => {
    result[node] = values[index];
  });
  machine.release(mark);
  return result;
}

/**
 * With p = sqrt(rho) w, the equation for w is that of constant density with (K/M s) / s added to kappa, where
 * s = 1 / sqrt(rho). Gives that term in the medium's shape, or its part along some axes.
 */
export function densityPotential(machine: Machine, physics: Physics, density: FloatArray, along = AXES): FloatArray {
  const potential = laplacian(machine, physics, along, (node) => 1 / Math.sqrt(density[node]));
  for (let node = 0; node < potential.length; node++) potential[node] *= Math.sqrt(density[node]);
  return potential;
}

/** For a thread that has no solver. */
export const potentialMachine = (physics: Physics, precision: Precision): Machine =>
  new Machine(
    physics.fits?.backend ?? chooseBackend('auto'),
    precision,
    4 * levelBytes(evenMesh(physics, AXES), precision),
  );

/** The derivative of the potential by ln rho, applied to values in the medium's shape, or its transpose. */
export function potentialDerivative(
  physics: Physics,
  precision: Precision,
  values: Float64Array,
  transposed: boolean,
  along = AXES,
): Float64Array {
  const { shape, density } = physics.medium;
  const even = evenMesh(physics, along);
  const machine = potentialMachine(physics, precision);
  const potential = density && densityPotential(machine, physics, density, along);
  const root = (node: number): number => (density ? 1 / Math.sqrt(density[node]) : 1);
  // K / M is symmetric once each row is scaled by its node's share of a cell.
  const share = (node: number): number =>
    cellShare(even.axes.x, node % shape.x) *
    cellShare(even.axes.y, Math.floor(node / shape.x) % shape.y) *
    cellShare(even.axes.z, Math.floor(node / (shape.x * shape.y)));
  const factor = transposed ? (node: number): number => 1 / (root(node) * share(node)) : root;
  const curved = laplacian(machine, physics, along, (node) => values[node] * factor(node));
  return values.map((value, node) => (value * (potential?.[node] ?? 0) - curved[node] / factor(node)) / 2);
}
