import { type PerAxis, perAxis } from '../axes.ts';
import { type Complex, complex, div, mul, scale, sub, ZERO } from '../complex.ts';
import { cellShare, pmlStretch } from '../grid/axis.ts';
import { mediumIndex } from '../grid/medium.ts';
import { Coefficients, type Physics } from '../physics/acoustic/coefficients.ts';
import { PointOperator } from '../physics/acoustic/point-operator.ts';

/** Near the cube root of the machine epsilon, where a central difference is right to ten digits. */
const RELATIVE_STEP = 1e-5;

/**
 * The derivatives of kappa and of the amplitude by a node's compliance + i loss. Both are analytic in the product of
 * that and omega^2, so they are differenced in omega, and the operator's coefficients keep one definition.
 */
export class NodeDerivatives {
  readonly physics: Physics;
  readonly points: PointOperator;
  /** The factors of `rowWeight`. */
  readonly weights: PerAxis<Complex[]>;
  readonly #coefficients: Coefficients;
  readonly #above: Coefficients;
  readonly #below: Coefficients;

  constructor(physics: Physics) {
    const scaled = (factor: number): Coefficients =>
      new Coefficients({ ...physics, omega: scale(physics.omega, Math.sqrt(factor)) });
    this.physics = physics;
    this.#coefficients = scaled(1);
    this.points = new PointOperator(physics, this.#coefficients);
    this.#above = scaled(1 + RELATIVE_STEP);
    this.#below = scaled(1 - RELATIVE_STEP);
    this.weights = perAxis((name) => {
      const axis = physics.mesh.axes[name];
      return Array.from({ length: axis.count }, (_, i) => scale(pmlStretch(axis, i), cellShare(axis, i)));
    });
  }

  /** The factor by which a node's row makes the operator symmetric. */
  rowWeight(x: number, y: number, z: number): Complex {
    return mul(this.weights.x[x], mul(this.weights.y[y], this.weights.z[z]));
  }

  amplitude(x: number, y: number, z: number): Complex {
    return this.#coefficients.at('amplitude', x, y, z);
  }

  amplitudeDerivative(x: number, y: number, z: number): Complex {
    const rise = sub(this.#above.at('amplitude', x, y, z), this.#below.at('amplitude', x, y, z));
    return this.#perCompliance(rise, mediumIndex(this.physics.medium, x, y, z));
  }

  /** Visits every node in order, with its index in the medium. */
  eachKappaDerivative(
    visit: (node: number, inMedium: number, byCompliance: Complex, rowWeight: Complex) => void,
  ): void {
    const { mesh, medium } = this.physics;
    const { x: along, y: across, z: down } = mesh.axes;
    for (let z = 0, node = 0; z < down.count; z++) {
      for (let y = 0; y < across.count; y++) {
        const [above, below] = [this.#above.row('kappa', y, z), this.#below.row('kappa', y, z)];
        for (let x = 0; x < along.count; x++) {
          const inMedium = mediumIndex(medium, x, y, z);
          const rise = complex(above.re[x] - below.re[x], above.im[x] - below.im[x]);
          visit(node++, inMedium, this.#perCompliance(rise, inMedium), this.rowWeight(x, y, z));
        }
      }
    }
  }

  #perCompliance(rise: Complex, inMedium: number): Complex {
    const { compliance, loss } = this.physics.medium;
    const run = scale(complex(compliance[inMedium], loss?.[inMedium] ?? 0), 2 * RELATIVE_STEP);
    return run.re === 0 && run.im === 0 ? ZERO : div(rise, run);
  }
}
