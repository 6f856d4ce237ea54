// One frequency's data as a function of its medium. With w = M u, the row weights S and the amplitude a,
//
//     S (K / M - kappa) w = a q,      data = T (a w),
//
// where T interpolates at the receivers and q is the source's taps. The operator on the left is symmetric, so the
// adjoint field is a forward solve. The medium acts through kappa at every node, and through a at the points.
// Near a fit, the fitted weights of the points take the place of a.

import { AXES, type Axis, nodeCount } from '../axes.ts';
import { mul, scale } from '../complex.ts';
import type { FloatArray, Precision } from '../compute/precision.ts';
import { meshSize } from '../grid/grid.ts';
import type { DirectedPoint, Source } from '../grid/points.ts';
import type { Physics } from '../physics/acoustic/coefficients.ts';
import { sourceStrength } from '../physics/acoustic/point-operator.ts';
import { VERTICAL } from '../physics/vti/rocks.ts';
import type { NodeSource } from '../physics/vti/stresses.ts';
import { AnisotropicTerms } from './anisotropy.ts';
import { NodeDerivatives } from './node-derivatives.ts';
import { PointSet, type TouchedNode } from './point-set.ts';
import { addEntry, entry } from './vectors.ts';

/** Values on the nodes that a set of points touches. */
export interface Spread {
  nodes: TouchedNode[];
  values: Float64Array;
}

export class Linearisation {
  readonly derivatives: NodeDerivatives;
  readonly anisotropy?: AnisotropicTerms;
  /** The axes whose part of the density's potential is in kappa. */
  readonly potentialAlong: readonly Axis[];
  readonly unknowns: number;
  readonly precision: Precision;
  readonly #pointSets = new WeakMap<DirectedPoint[], PointSet>();

  constructor(physics: Physics, precision: Precision) {
    this.derivatives = new NodeDerivatives(physics);
    this.anisotropy = physics.medium.moveout && new AnisotropicTerms(this.derivatives, precision);
    this.potentialAlong = this.anisotropy ? VERTICAL : AXES;
    this.unknowns = meshSize(physics.mesh);
    this.precision = precision;
  }

  get mediumSize(): number {
    return nodeCount(this.derivatives.physics.medium.shape);
  }

  /** Shots that share one list of receivers share its weights. */
  pointSetOf(receivers: DirectedPoint[]): PointSet {
    const points = this.#pointSets.get(receivers) ?? new PointSet(this.derivatives, receivers);
    this.#pointSets.set(receivers, points);
    return points;
  }

  /** With `factors`, each source's strength is multiplied by its own. */
  spreadSources(sources: Source[], factors?: number[]): Spread {
    const points = new PointSet(
      this.derivatives,
      sources.map(({ position }) => position),
    );
    const strengths = new Float64Array(2 * sources.length);
    for (const [i, source] of sources.entries()) {
      addEntry(strengths, i, scale(sourceStrength(this.derivatives.physics, source), factors?.[i] ?? 1));
    }
    return { nodes: points.nodes, values: points.spread(strengths) };
  }

  /** What a source's own term adds to the misfit, given the adjoint field. */
  sourceShare(source: Source, adjoint: FloatArray): number {
    const { nodes, values } = this.spreadSources([source]);
    return nodes.reduce(
      (sum, { index, amplitude }, slot) => sum + mul(mul(amplitude, entry(values, slot)), entry(adjoint, index)).re,
      0,
    );
  }

  /** Conjugates a derivative by the data, and spreads it over the receivers' nodes. */
  spreadResidual(receivers: DirectedPoint[], byData: Float64Array): Spread {
    const conjugate = byData.map((value, i) => (i % 2 ? -value : value));
    const points = this.pointSetOf(receivers);
    return { nodes: points.nodes, values: points.spread(conjugate) };
  }

  /** The source that values at points make. */
  sourceOf({ nodes, values }: Spread): NodeSource {
    return nodes.map(({ index, amplitude, inverseRowWeight }, slot) => ({
      index,
      value: mul(mul(amplitude, inverseRowWeight), entry(values, slot)),
    }));
  }

  /** Adds that source. In anisotropic rock the sum of all of them has then to be spread. */
  addForcing(spread: Spread, forcing: FloatArray): void {
    for (const { index, value } of this.sourceOf(spread)) addEntry(forcing, index, value);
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
