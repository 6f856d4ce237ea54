// One frequency's data as a function of its medium. With w = M u, the row weights S and the amplitude a,
//
//     S (K / M - kappa) w = a q,      data = T (a w),
//
// where T interpolates at the receivers and q is the source's taps. The operator on the left is symmetric, so the
// adjoint field is a forward solve. The medium acts through kappa at every node, and through a at the points.

import { nodeCount } from '../axes.ts';
import { type Complex, complex, conj, mul } from '../complex.ts';
import { type FloatArray, floatArray, type Precision } from '../compute/precision.ts';
import type { Point } from '../grid/geometry.ts';
import { meshSize } from '../grid/grid.ts';
import type { Source } from '../grid/points.ts';
import type { Physics } from '../physics/acoustic/coefficients.ts';
import { sourceStrength } from '../physics/acoustic/point-operator.ts';
import { NodeDerivatives } from './node-derivatives.ts';
import type { MediumChange } from './parameterisation.ts';
import { PointSet, type TouchedNode } from './point-set.ts';
import { addEntry, entry } from './vectors.ts';

/** Values on the nodes that a set of points touches. */
interface Spread {
  nodes: TouchedNode[];
  values: Float64Array;
}

export class Linearisation {
  readonly derivatives: NodeDerivatives;
  readonly unknowns: number;
  readonly precision: Precision;
  readonly #pointSets = new WeakMap<Point[], PointSet>();

  constructor(physics: Physics, precision: Precision) {
    this.derivatives = new NodeDerivatives(physics);
    this.unknowns = meshSize(physics.mesh);
    this.precision = precision;
  }

  get mediumSize(): number {
    return nodeCount(this.derivatives.physics.medium.shape);
  }

  /** Shots that share one list of receivers share its weights. */
  pointSetOf(receivers: Point[]): PointSet {
    const points = this.#pointSets.get(receivers) ?? new PointSet(this.derivatives, receivers);
    this.#pointSets.set(receivers, points);
    return points;
  }

  spreadSources(sources: Source[]): Spread {
    const positions = sources.map(({ position }) => position);
    const points = new PointSet(this.derivatives, positions);
    const strengths = new Float64Array(2 * sources.length);
    for (const [i, source] of sources.entries())
      addEntry(strengths, i, sourceStrength(this.derivatives.physics, source));
    return { nodes: points.nodes, values: points.spread(strengths) };
  }

  /** Conjugates a derivative by the data, and spreads it over the receivers' nodes. */
  spreadResidual(receivers: Point[], byData: Float64Array): Spread {
    const conjugate = byData.map((value, i) => (i % 2 ? -value : value));
    const points = this.pointSetOf(receivers);
    return { nodes: points.nodes, values: points.spread(conjugate) };
  }

  /** Fills `forcing`, which holds zeros. */
  adjointForcing({ nodes, values }: Spread, forcing: FloatArray): void {
    nodes.forEach(({ index, amplitude, inverseRowWeight }, slot) => {
      addEntry(forcing, index, mul(mul(amplitude, inverseRowWeight), entry(values, slot)));
    });
  }
}

/** The first-order effect of one change of the medium on any shot. */
export class Scatterer {
  readonly #linearisation: Linearisation;
  readonly #change: MediumChange;
  readonly #kappaChange: FloatArray;

  constructor(linearisation: Linearisation, change: MediumChange) {
    this.#linearisation = linearisation;
    this.#change = change;
    this.#kappaChange = floatArray(linearisation.precision, 2 * linearisation.unknowns);
    linearisation.derivatives.eachKappaDerivative((node, inMedium, byCompliance) => {
      addEntry(this.#kappaChange, node, mul(byCompliance, this.#changeAt(inMedium)));
    });
  }

  /** Fills `forcing` with the right-hand side of the scattered field. */
  bornForcing(sources: Source[], incident: FloatArray, forcing: FloatArray): void {
    const kappa = this.#kappaChange;
    for (let i = 0; i < forcing.length; i += 2) {
      forcing[i] = kappa[i] * incident[i] - kappa[i + 1] * incident[i + 1];
      forcing[i + 1] = kappa[i] * incident[i + 1] + kappa[i + 1] * incident[i];
    }
    const { nodes, values } = this.#linearisation.spreadSources(sources);
    nodes.forEach((node, slot) => {
      addEntry(forcing, node.index, mul(mul(this.#amplitudeChange(node), node.inverseRowWeight), entry(values, slot)));
    });
  }

  /** The change of the data, from the scattered field at the receivers and the change of their own scaling. */
  data(points: Point[], scattered: Float64Array, incident: FloatArray): Float64Array {
    const receivers = this.#linearisation.pointSetOf(points);
    const rescaled = new Float64Array(2 * receivers.nodes.length);
    receivers.nodes.forEach((node, slot) => {
      addEntry(rescaled, slot, mul(this.#amplitudeChange(node), entry(incident, node.index)));
    });
    return receivers.gather(rescaled).map((value, i) => value + scattered[i]);
  }

  #changeAt(inMedium: number): Complex {
    return complex(this.#change.compliance[inMedium], this.#change.loss?.[inMedium] ?? 0);
  }

  #amplitudeChange({ amplitudeDerivative, inMedium }: TouchedNode): Complex {
    return mul(amplitudeDerivative, this.#changeAt(inMedium));
  }
}

/** The sum over shots of the derivative by the medium. Its memory does not depend on their number. */
export class Image {
  readonly #linearisation: Linearisation;
  readonly #products: Float64Array;
  readonly #byMedium: MediumChange;

  constructor(linearisation: Linearisation) {
    const { unknowns, mediumSize, derivatives } = linearisation;
    this.#linearisation = linearisation;
    this.#products = new Float64Array(2 * unknowns);
    this.#byMedium = {
      compliance: new Float64Array(mediumSize),
      loss: derivatives.physics.medium.loss && new Float64Array(mediumSize),
    };
  }

  add(sources: Source[], incident: FloatArray, residual: Spread, adjoint: FloatArray): void {
    const products = this.#products;
    for (let i = 0; i < products.length; i += 2) {
      products[i] += incident[i] * adjoint[i] - incident[i + 1] * adjoint[i + 1];
      products[i + 1] += incident[i] * adjoint[i + 1] + incident[i + 1] * adjoint[i];
    }
    this.#addScaling(this.#linearisation.spreadSources(sources), adjoint);
    this.#addScaling(residual, incident);
  }

  /** To be called once, after the last shot. */
  finish(): MediumChange {
    this.#linearisation.derivatives.eachKappaDerivative((node, inMedium, byCompliance, rowWeight) => {
      this.#addAt(inMedium, mul(mul(byCompliance, rowWeight), entry(this.#products, node)));
    });
    return this.#byMedium;
  }

  #addScaling({ nodes, values }: Spread, field: FloatArray): void {
    nodes.forEach(({ index, inMedium, amplitudeDerivative }, slot) => {
      this.#addAt(inMedium, mul(mul(amplitudeDerivative, entry(values, slot)), entry(field, index)));
    });
  }

  #addAt(inMedium: number, derivative: Complex): void {
    const { compliance, loss } = this.#byMedium;
    const { re, im } = conj(derivative);
    compliance[inMedium] += re;
    if (loss) loss[inMedium] += im;
  }
}

/** The energy that a unit change of each node of the medium scatters, summed over shots (Shin, Jang and Min 2001). */
export class Energy {
  readonly #linearisation: Linearisation;
  readonly #squares: Float64Array;

  constructor(linearisation: Linearisation) {
    this.#linearisation = linearisation;
    this.#squares = new Float64Array(linearisation.unknowns);
  }

  add(incident: FloatArray): void {
    const squares = this.#squares;
    for (let i = 0; i < squares.length; i++) squares[i] += incident[2 * i] ** 2 + incident[2 * i + 1] ** 2;
  }

  finish(): Float64Array {
    const energy = new Float64Array(this.#linearisation.mediumSize);
    this.#linearisation.derivatives.eachKappaDerivative((node, inMedium, { re, im }) => {
      energy[inMedium] += (re * re + im * im) * this.#squares[node];
    });
    return energy;
  }
}
