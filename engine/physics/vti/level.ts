/**
 * Elastic VTI without shear stiffness, in the vertical stress p alone (after Alkhalifah 2000; Duveneck and others 2008).
 * With Lz = Dz / Mz and Lh = Kh / Mh - V, eliminating the horizontal stress leaves the symmetric equation
 *
 *     (Lz - kappa) p + S (1 / Lh - c + r G r)^-1 S p = f.
 *
 * The operator is this with its denominators multiplied out, so p = Mz u, and a source is spread within its planes.
 */

import { perAxis } from '../../axes.ts';
import { add, type Complex, complex, ZERO } from '../../complex.ts';
import type { Machine } from '../../compute/machine.ts';
import { type Precision, realBytes } from '../../compute/precision.ts';
import { coarsenMesh, dimensionOf, type Grid, type Mesh, meshShape, resolvingLevels } from '../../grid/grid.ts';
import type { Source } from '../../grid/points.ts';
import type { NodeWeight } from '../../linalg/forcing.ts';
import { vectorBytesOf } from '../../linalg/vector-space.ts';
import type { Physics } from '../acoustic/coefficients.ts';
import { groupsOf } from '../acoustic/column-fit/fits.ts';
import { groupRows, storeWeights } from '../acoustic/fused-stencil.ts';
import { AcousticLevel, coarsenPhysics } from '../acoustic/level.ts';
import type { PointWeight } from '../acoustic/point-operator.ts';
import { kappaSamples } from '../acoustic/spectrum.ts';
import { airBytes } from '../topography/air.ts';
import { SCRATCH_ROWS, vtiKernels } from './kernels/stencil.ts';
import { Planes, smoothingDifference } from './plane.ts';
import { horizontalPotential, Rocks, rockCount, smoothingOf, VERTICAL } from './rocks.ts';
import { type RockSample, vtiOutline } from './spectrum.ts';

/** The rocks of a level are sorted into so many classes of c, for its spectrum. */
const CLASSES = 6;
const WIDEST_LANES = 16;
const SOURCE_MARGIN = 2;

/** What the levels of an anisotropic grid take from the shared memory, beyond those of an isotropic one. */
export function anisotropyBytes(grid: Grid, precision: Precision, threads: number): number {
  let [mesh, bytes]: [Mesh, number] = [grid, 0];
  for (let level = 0; grid.anisotropy && level < resolvingLevels(grid.pointsPerWavelength); level++) {
    const shape = meshShape(mesh);
    const medium = perAxis((axis) => (grid.medium.varies[axis] ? shape[axis] : 1));
    bytes += rockCount(shape.x, medium, WIDEST_LANES) * realBytes(precision) + 64 * (shape.x + shape.y) + 16_384;
    bytes += vectorBytesOf({ x: shape.x, y: SCRATCH_ROWS, z: threads }, precision);
    bytes += airBytes(mesh, precision);
    mesh = coarsenMesh(mesh);
  }
  return bytes;
}

export class VtiLevel extends AcousticLevel {
  readonly rocks: Rocks;
  readonly #planes: Planes;

  constructor(machine: Machine, physics: Physics, smoothing = physics.medium.smoothing ?? 0) {
    const { mesh, medium } = physics;
    const { lanes, threads, precision } = machine;
    const potential = horizontalPotential(machine, physics);
    const count = rockCount(mesh.axes.x.count, medium.shape, lanes);
    const address = machine.allocate(count * machine.realBytes);
    const rocks = new Rocks(physics, smoothing, potential, machine.reals(address, count), lanes);
    const own = {
      kernel: vtiKernels[smoothing ? 'smoothed' : 'compact'][dimensionOf(mesh)],
      reach: smoothing ? 2 : 1,
      arguments: {
        gx: storeWeights(machine, groupRows(machine, 'x', smoothingDifference(mesh, 'x'))),
        gy: storeWeights(machine, groupRows(machine, 'y', smoothingDifference(mesh, 'y'))),
        rocks: address,
        rockYStride: rocks.strides.y * machine.realBytes,
        rockZStride: rocks.strides.z * machine.realBytes,
        scratch: machine.allocate(vectorBytesOf({ x: mesh.axes.x.count, y: SCRATCH_ROWS, z: threads }, precision)),
      },
    };
    super(machine, physics, { own, potentialAlong: VERTICAL });
    this.rocks = rocks;
    this.#planes = new Planes(physics, rocks);
  }

  override coarser(): VtiLevel {
    const physics = coarsenPhysics(this.physics);
    return new VtiLevel(this.space.machine, physics, smoothingOf(physics));
  }

  override spectrum(shift: Complex, contrast: number): Complex[] {
    const potentials = [...new Set(this.potentialRange)].map((value) => complex(value / 2));
    const isotropic = kappaSamples(this.physics, contrast).flatMap((kappa) =>
      potentials.map((potential) => ({ kappa: add(kappa, potential), stretch: 1, anellipticity: ZERO, root: 0 })),
    );
    return vtiOutline(this.physics, [...isotropic, ...this.#samples()], shift);
  }

  override sourceWeights = (source: Source): NodeWeight[] =>
    this.indexed(groupsOf(this.points.sourceWeights(source), ({ z }) => z).flatMap((plane) => this.#spread(plane)));

  /** From the weights of a source in one plane to those of its right-hand side. */
  #spread(weights: PointWeight[]): PointWeight[] {
    const [[x, width], [y, breadth]] = (['x', 'y'] as const).map((axis) => {
      const places = weights.map((node) => node[axis]);
      const first = Math.max(0, Math.min(...places) - SOURCE_MARGIN);
      return [first, Math.min(this.space.shape[axis], Math.max(...places) + SOURCE_MARGIN + 1) - first];
    });
    const [values, { z }] = [new Float64Array(2 * width * breadth), weights[0]];
    for (const node of weights) {
      const at = 2 * ((node.y - y) * width + node.x - x);
      values[at] += node.weight.re;
      values[at + 1] += node.weight.im;
    }
    this.#planes.spread({ x, y, width, breadth }, z, values);
    return Array.from({ length: width * breadth }, (_, i) => ({
      ...{ x: x + (i % width), y: y + Math.floor(i / width), z },
      weight: complex(values[2 * i], values[2 * i + 1]),
    }));
  }

  /** The nodes with the least and the most c, and with the most S in each class of c. */
  #samples(): RockSample[] {
    const { rocks, physics } = this;
    const { shape } = physics.medium;
    const each = (visit: (c: number, x: number, y: number, z: number) => void): void => {
      for (let z = 0; z < shape.z; z++)
        for (let y = 0; y < shape.y; y++)
          for (let x = 0; x < shape.x; x++) visit(rocks.at('anellipticityRe', x, y, z), x, y, z);
    };
    const chosen = Array.from({ length: CLASSES + 2 }, () => ({ score: -Infinity, x: 0, y: 0, z: 0 }));
    const offer = (place: number, score: number, x: number, y: number, z: number): void => {
      if (score > chosen[place].score) chosen[place] = { score, x, y, z };
    };
    each((c, x, y, z) => {
      offer(CLASSES, -c, x, y, z);
      offer(CLASSES + 1, c, x, y, z);
    });
    const [least, most] = [-chosen[CLASSES].score, chosen[CLASSES + 1].score];
    each((c, x, y, z) =>
      offer(Math.floor(((CLASSES - 0.01) * (c - least)) / (most - least || 1)), rocks.at('stretch', x, y, z), x, y, z),
    );
    return chosen
      .filter(({ score }) => score > -Infinity)
      .map(({ x, y, z }) => ({
        kappa: this.coefficients.at('kappa', x, y, z),
        stretch: rocks.at('stretch', x, y, z),
        anellipticity: complex(rocks.at('anellipticityRe', x, y, z), rocks.at('anellipticityIm', x, y, z)),
        root: rocks.at('root', x, y, z),
      }));
  }
}
