import { add, type Complex, complex, mul, scale } from '../complex.ts';
import { type FloatArray, floatArray } from '../compute/precision.ts';
import type { DirectedPoint, Source } from '../grid/points.ts';
import { DEPTH_TAPS } from '../physics/acoustic/column-fit/depth-weights.ts';
import {
  type ColumnChannel,
  type ColumnDepth,
  eachKappaByLayer,
  eachWeightsByLayer,
} from '../physics/acoustic/column-fit/derivatives.ts';
import { potentialDerivative } from '../physics/acoustic/potential.ts';
import type { Linearisation } from './linearisation.ts';
import { columnChannels, layersOf, type MediumChange } from './parameterisation.ts';
import type { TouchedNode } from './point-set.ts';
import { addEntry, entry } from './vectors.ts';

/** The first-order effect of one change of the medium on any shot. */
export class Scatterer {
  readonly #linearisation: Linearisation;
  readonly #change: MediumChange;
  readonly #channels: ColumnChannel[];
  readonly #kappaChange: FloatArray;
  readonly #rockChanges?: Float64Array;
  readonly #weightChanges = new Map<ColumnDepth, Float64Array>();

  private constructor(linearisation: Linearisation, change: MediumChange) {
    this.#linearisation = linearisation;
    this.#change = change;
    this.#channels = columnChannels(change);
    this.#rockChanges = linearisation.anisotropy?.tableOf(change.nodes);
    this.#kappaChange = floatArray(linearisation.precision, 2 * linearisation.unknowns);
  }

  static async of(linearisation: Linearisation, change: MediumChange): Promise<Scatterer> {
    const scatterer = new Scatterer(linearisation, change);
    const { derivatives, precision, mediumSize } = linearisation;
    const { physics } = derivatives;
    const { density } = change.nodes;
    const added = density
      ? potentialDerivative(physics, precision, density, false, linearisation.potentialAlong)
      : new Float64Array(mediumSize);
    if (physics.fits) {
      await eachKappaByLayer(physics.fits, scatterer.#channels, (by, node, derivative) => {
        added[node] += derivative * layersOf(change, by.channel)[by.at];
      });
    }
    derivatives.eachKappaDerivative((node, inMedium, byCompliance) => {
      addEntry(
        scatterer.#kappaChange,
        node,
        add(mul(byCompliance, scatterer.#changeAt(inMedium)), complex(added[inMedium])),
      );
    });
    return scatterer;
  }

  /** Fills `forcing` with the right-hand side of the scattered field. */
  bornForcing(sources: Source[], incident: FloatArray, forcing: FloatArray): void {
    const kappa = this.#kappaChange;
    for (let i = 0; i < forcing.length; i += 2) {
      forcing[i] = kappa[i] * incident[i] - kappa[i + 1] * incident[i + 1];
      forcing[i + 1] = kappa[i] * incident[i + 1] + kappa[i + 1] * incident[i];
    }
    const { nodes, values } = this.#linearisation.spreadSources(sources);
    this.#amplitudeChanges(nodes).forEach((change, slot) => {
      addEntry(forcing, nodes[slot].index, mul(mul(change, nodes[slot].inverseRowWeight), entry(values, slot)));
    });
  }

  /** In anisotropic rock, makes a right-hand side of that and of whatever has been added to it. */
  completeForcing(sources: Source[], incident: FloatArray, forcing: FloatArray): void {
    const [linear, table] = [this.#linearisation, this.#rockChanges];
    if (table) linear.anisotropy?.scatter(table, linear.sourceOf(linear.spreadSources(sources)), incident, forcing);
  }

  /** The change of the data, from the scattered field at the receivers and the change of their own scaling. */
  data(points: DirectedPoint[], scattered: Float64Array, incident: FloatArray): Float64Array {
    const receivers = this.#linearisation.pointSetOf(points);
    const rescaled = new Float64Array(2 * receivers.nodes.length);
    this.#amplitudeChanges(receivers.nodes).forEach((change, slot) => {
      addEntry(rescaled, slot, mul(change, entry(incident, receivers.nodes[slot].index)));
    });
    return receivers.gather(rescaled).map((value, i) => value + scattered[i]);
  }

  /** Of compliance + i loss. (k h)^2 is that times the density, so a change of ln rho counts as one of it. */
  #changeAt(node: number): Complex {
    const { compliance, loss, density } = this.#change.nodes;
    const { medium } = this.#linearisation.derivatives.physics;
    const heavier = density?.[node] ?? 0;
    return complex(
      (compliance?.[node] ?? 0) + heavier * medium.compliance[node],
      (loss?.[node] ?? 0) + heavier * (medium.loss?.[node] ?? 0),
    );
  }

  #amplitudeChanges(nodes: TouchedNode[]): Complex[] {
    const [{ fits }, known] = [this.#linearisation.derivatives.physics, this.#weightChanges];
    const fresh = [
      ...new Set(nodes.flatMap(({ fitted }) => (fitted && !known.has(fitted.depth) ? [fitted.depth] : []))),
    ];
    for (const depth of fresh) known.set(depth, new Float64Array(DEPTH_TAPS));
    if (fits && fresh.length > 0) {
      eachWeightsByLayer(fits, this.#channels, fresh, (by, depth, derivatives) => {
        const [sums, change] = [known.get(depth) as Float64Array, layersOf(this.#change, by.channel)[by.at]];
        for (let tap = 0; tap < DEPTH_TAPS; tap++) sums[tap] += derivatives[tap] * change;
      });
    }
    return nodes.map(({ amplitude, amplitudeDerivative, inMedium, fitted }) =>
      fitted
        ? complex((known.get(fitted.depth) as Float64Array)[fitted.tap])
        : add(
            mul(amplitudeDerivative, this.#changeAt(inMedium)),
            scale(amplitude, (this.#change.nodes.density?.[inMedium] ?? 0) / 2),
          ),
    );
  }
}
