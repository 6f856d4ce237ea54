import { AXES, type Axis } from '../../axes.ts';
import { type Complex, complex } from '../../complex.ts';
import type { Machine } from '../../compute/machine.ts';
import type { FloatArray } from '../../compute/precision.ts';
import { floatArray, type Precision } from '../../compute/precision.ts';
import { coarsenMesh, type Mesh, meshShape } from '../../grid/grid.ts';
import { coarsenMedium, mediumRow } from '../../grid/medium.ts';
import type { DirectedPoint, Source } from '../../grid/points.ts';
import type { IndexBox } from '../../grid/property.ts';
import { readBox } from '../../grid/sampling.ts';
import type { NodeWeight } from '../../linalg/forcing.ts';
import type { Preconditioner } from '../../linalg/operator.ts';
import type { Vector, VectorSpace } from '../../linalg/vector-space.ts';
import type { Discretisation, Richardson } from '../discretisation.ts';
import { Air } from '../topography/air.ts';
import { closeField } from '../topography/field.ts';
import { groundUnder } from '../topography/ground.ts';
import { Coefficients, type Physics } from './coefficients.ts';
import { FieldNodes } from './column-fit/field-nodes.ts';
import { columnOf, eachChange } from './column-fit/fits.ts';
import { FusedStencil, type KappaField, type OwnKernel, type Program } from './fused-stencil.ts';
import { PointOperator, type PointWeight } from './point-operator.ts';
import { densityPotential } from './potential.ts';
import { fusedCorrection, fusedInverse } from './richardson.ts';
import { kappaSamples, spectrumOutline } from './spectrum.ts';
import { STENCILS } from './stencil.ts';
import { plainRow } from './surface.ts';

export function coarsenPhysics({ mesh, stencil, medium, omega }: Physics): Physics {
  return {
    mesh: coarsenMesh(mesh),
    stencil: stencil.scheme === 'compact' ? STENCILS.coarse : stencil,
    medium: coarsenMedium(medium, mesh),
    omega,
  };
}

/** All that kappa holds beyond the medium's own part, in the medium's shape. */
export function withFits(
  potential: FloatArray | undefined,
  { fits, medium }: Physics,
  precision: Precision,
): FloatArray | undefined {
  if (!fits) return potential;
  const sum = potential ?? floatArray(precision, medium.compliance.length);
  const { count } = fits.columns;
  for (let index = 0; index < count; index++) {
    const { records } = columnOf(fits, index);
    eachChange(records, records.length, (node, change) => {
      sum[node * count + index] += change;
    });
  }
  return sum;
}

/** What an equation that extends this one changes: its kernel, and the axes whose part of the density's potential is in kappa. */
export interface Extension {
  own?: OwnKernel;
  potentialAlong?: readonly Axis[];
}

/** The operator A = K - kappa M on one mesh. It holds kappa and no other array of the mesh's size. */
export class AcousticLevel implements Discretisation {
  readonly mesh: Mesh;
  readonly physics: Physics;
  readonly coefficients: Coefficients;
  readonly fused: FusedStencil;
  readonly space: VectorSpace;
  readonly kappa: KappaField;
  /** Under a terrain this level has a rough surface, which `FittedSurfaceLevel` makes true. */
  readonly air?: Air;
  readonly clearAir?: Air['clear'];
  /** The least and the most that varying density and the fits add to kappa. */
  protected potentialRange: [number, number] = [0, 0];
  #kappaSamples?: Complex[];
  /** (input, output) */
  readonly apply: Program;
  readonly mass: Program;
  readonly negate: Program;
  readonly #re: FloatArray;
  readonly #im?: FloatArray;
  protected readonly points: PointOperator;
  #fieldNodes?: FieldNodes;
  readonly #rowLength: number;

  constructor(machine: Machine, physics: Physics, { own, potentialAlong = AXES }: Extension = {}) {
    this.physics = physics;
    this.mesh = physics.mesh;
    this.coefficients = new Coefficients(physics);
    const { density } = physics.medium;
    const potential = withFits(
      density && densityPotential(machine, physics, density, potentialAlong),
      physics,
      machine.precision,
    );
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
    this.fused = new FusedStencil(machine, physics.mesh, physics.stencil, this.kappa, own);
    this.space = this.fused.space;
    this.#fillKappa(potential);
    const { terrain } = physics.mesh;
    if (terrain) {
      const cut = physics.surface ?? { ground: groundUnder(terrain, physics.mesh) };
      this.air = new Air(
        this.space,
        cut,
        plainRow(physics.mesh, physics.stencil),
        (x, y, z) => this.kappaAt(x, y, z).re,
        physics.medium.moveout !== undefined,
      );
      this.clearAir = this.air.clear;
      Object.assign(this.fused.arguments, this.air.arguments);
    }
    this.points = new PointOperator(physics, this.coefficients);

    const operands = { input: 0, output: 1 };
    this.apply = this.fused.program([{ kind: 'apply', ...operands }]);
    this.mass = this.fused.program([{ kind: 'mass', ...operands }]);
    this.negate = this.fused.program([{ kind: 'apply', ...operands, weight: complex(-1) }]);
  }

  residual(input: Vector, output: Vector, rhs: Vector): number {
    this.negate(input, output);
    return this.space.addTo(output, rhs);
  }

  coarser(): AcousticLevel {
    return new AcousticLevel(this.space.machine, coarsenPhysics(this.physics));
  }

  spectrum(shift: Complex, contrast: number): Complex[] {
    this.#kappaSamples ??= kappaSamples(this.physics, contrast);
    return spectrumOutline(this.physics, this.#kappaSamples, this.potentialRange, shift);
  }

  inverse = (steps: Richardson): Preconditioner => fusedInverse(this.fused, steps);
  correction = (steps: Richardson, buffer: Vector): Preconditioner => fusedCorrection(this.fused, steps, buffer);
  receiverWeights = (point: DirectedPoint): NodeWeight[] => this.indexed(this.points.receiverWeights(point));
  sourceWeights = (source: Source): NodeWeight[] => this.indexed(this.points.sourceWeights(source));

  pressure(field: Vector, box: IndexBox, factor: number): FloatArray {
    const pressure = readBox(this.space, field, box, factor, (y, z) => this.coefficients.row('amplitude', y, z));
    const { fits, medium } = this.physics;
    if (fits) this.#fieldNodes ??= new FieldNodes(fits, medium);
    this.#fieldNodes?.correct(pressure, this.space, field, box, factor);
    if (this.physics.surface) closeField(this.physics.surface.ground, box, pressure);
    return pressure;
  }

  protected indexed(weights: PointWeight[]): NodeWeight[] {
    return weights.map(({ x, y, z, weight }) => ({ index: this.space.index(x, y, z), weight }));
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
    this.potentialRange = [least, most];
  }
}
