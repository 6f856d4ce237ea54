import { type Complex, complex, ONE } from '../../complex.ts';
import type { Machine } from '../../compute/machine.ts';
import type { FloatArray, Precision } from '../../compute/precision.ts';
import { coarsenMesh, type Mesh, meshShape } from '../../grid/grid.ts';
import { coarsenMedium, mediumRow } from '../../grid/medium.ts';
import { type Vector, type VectorSpace, vectorBytesOf } from '../../linalg/vector-space.ts';
import { Coefficients, type Physics } from './coefficients.ts';
import { FusedStencil, type KappaField, type Program } from './fused-stencil.ts';
import { densityPotential } from './potential.ts';
import { STENCILS } from './stencil.ts';

/** The same equation at twice the spacing. */
export function coarsenPhysics({ mesh, stencil, medium, omega }: Physics): Physics {
  return {
    mesh: coarsenMesh(mesh),
    stencil: stencil.scheme === 'compact' ? STENCILS.coarse : stencil,
    medium: coarsenMedium(medium, mesh),
    omega,
  };
}

/** What a level takes from the shared memory: a complex kappa, and tables. */
export function levelBytes(mesh: Mesh, precision: Precision): number {
  const shape = meshShape(mesh);
  const tables = 256 * (shape.x + shape.y + shape.z) + 128 * 1024;
  return Math.ceil(vectorBytesOf(shape, precision) * 1.01) + tables;
}

/** The operator A = K - kappa M on one mesh. It holds kappa and no other array of the mesh's size. */
export class Level {
  readonly physics: Physics;
  readonly coefficients: Coefficients;
  readonly fused: FusedStencil;
  readonly space: VectorSpace;
  readonly kappa: KappaField;
  /** The least and the most that varying density adds to kappa. */
  readonly potentialRange: [number, number] = [0, 0];
  /** (input, output) */
  readonly apply: Program;
  readonly mass: Program;
  readonly negate: Program;
  readonly #re: FloatArray;
  readonly #im?: FloatArray;
  readonly #rowLength: number;

  constructor(machine: Machine, physics: Physics) {
    this.physics = physics;
    this.coefficients = new Coefficients(physics);
    const { density } = physics.medium;
    const potential = density && densityPotential(machine, physics, density);
    const shape = meshShape(physics.mesh);
    this.#rowLength = machine.lanes * Math.ceil(shape.x / machine.lanes);
    const [rowBytes, rows] = [this.#rowLength * machine.realBytes, shape.y * shape.z];
    const { isReal } = this.coefficients;
    this.kappa = {
      kappaRe: machine.allocate(rowBytes * rows),
      kappaIm: machine.allocate(isReal ? rowBytes : rowBytes * rows),
      kappaImStride: isReal ? 0 : rowBytes,
    };
    this.#re = machine.reals(this.kappa.kappaRe, this.#rowLength * rows);
    if (!isReal) this.#im = machine.reals(this.kappa.kappaIm, this.#rowLength * rows);
    this.fused = new FusedStencil(machine, physics.mesh, physics.stencil, this.kappa);
    this.space = this.fused.space;
    this.#fillKappa(potential);

    const operands = { input: 0, output: 1 };
    this.apply = this.fused.program([{ kind: 'apply', ...operands }]);
    this.mass = this.fused.program([{ kind: 'mass', ...operands }]);
    this.negate = this.fused.program([{ kind: 'apply', ...operands, weight: complex(-1) }]);
  }

  /** output = rhs - A input. Gives its norm. */
  residual(input: Vector, output: Vector, rhs: Vector): number {
    this.negate(input, output);
    return this.space.combine(output, [
      [output, ONE],
      [rhs, ONE],
    ]);
  }

  kappaAt(x: number, y: number, z: number): Complex {
    const index = (z * this.space.shape.y + y) * this.#rowLength + x;
    return complex(this.#re[index], this.#im?.[index] ?? 0);
  }

  #fillKappa(potential?: FloatArray): void {
    const { shape } = this.space;
    const { medium } = this.physics;
    const stride = medium.shape.x > 1 ? 1 : 0;
    const target = this.#re;
    let [least, most] = [0, 0];
    for (let z = 0, first = 0; z < shape.z; z++) {
      for (let y = 0; y < shape.y; y++, first += this.#rowLength) {
        const { re, im } = this.coefficients.row('kappa', y, z);
        target.set(re, first);
        // Padding takes a real node's value, or its eigenvalues would lie where polynomials blow up.
        target.fill(re[shape.x - 1], first + shape.x, first + this.#rowLength);
        this.#im?.set(im, first);
        if (!potential) continue;
        const row = mediumRow(medium, y, z);
        for (let x = 0; x < shape.x; x++) {
          const value = potential[row + stride * x];
          target[first + x] += value;
          least = Math.min(least, value);
          most = Math.max(most, value);
        }
      }
    }
    this.potentialRange.splice(0, 2, least, most);
  }
}
