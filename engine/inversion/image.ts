import { type Complex, mul } from '../complex.ts';
import type { FloatArray } from '../compute/precision.ts';
import type { Source } from '../grid/points.ts';
import { DEPTH_TAPS } from '../physics/acoustic/column-fit/depth-weights.ts';
import { type ColumnDepth, eachKappaByLayer, eachWeightsByLayer } from '../physics/acoustic/column-fit/derivatives.ts';
import { potentialDerivative } from '../physics/acoustic/potential.ts';
import type { Linearisation, Spread } from './linearisation.ts';
import { columnChannels, layersOf, type MediumChange } from './parameterisation.ts';
import { entry } from './vectors.ts';

/** The sum over shots of the derivative by the medium: the transpose of `Scatterer`. Its memory does not grow with them. */
export class Image {
  readonly #linearisation: Linearisation;
  readonly #products: Float64Array;
  readonly #byNodes: MediumChange['nodes'] & { compliance: Float64Array };
  readonly #byRocks?: Float64Array;
  readonly #byWeights = new Map<ColumnDepth, Float64Array>();

  constructor(linearisation: Linearisation, withDensity: boolean) {
    const { unknowns, mediumSize, derivatives } = linearisation;
    this.#linearisation = linearisation;
    this.#products = new Float64Array(2 * unknowns);
    this.#byRocks = linearisation.anisotropy?.emptyTable();
    this.#byNodes = {
      ...this.#byAnisotropy(mediumSize),
      compliance: new Float64Array(mediumSize),
      loss: derivatives.physics.medium.loss && new Float64Array(mediumSize),
      density: withDensity ? new Float64Array(mediumSize) : undefined,
    };
  }

  add(sources: Source[], incident: FloatArray, residual: Spread, adjoint: FloatArray): void {
    const products = this.#products;
    for (let i = 0; i < products.length; i += 2) {
      products[i] += incident[i] * adjoint[i] - incident[i + 1] * adjoint[i + 1];
      products[i + 1] += incident[i] * adjoint[i + 1] + incident[i + 1] * adjoint[i];
    }
    const [linear, fired] = [this.#linearisation, this.#linearisation.spreadSources(sources)];
    this.#addScaling(fired, adjoint);
    this.#addScaling(residual, incident);
    if (this.#byRocks)
      linear.anisotropy?.addImage(
        this.#byRocks,
        [incident, linear.sourceOf(fired)],
        [adjoint, linear.sourceOf(residual)],
      );
  }

  /** To be called once, after the last shot. */
  async finish(): Promise<MediumChange> {
    const { derivatives, mediumSize, precision } = this.#linearisation;
    const { physics } = derivatives;
    const { fits } = physics;
    const { density } = this.#byNodes;
    const byKappa = new Float64Array(fits || density ? mediumSize : 0);
    derivatives.eachKappaDerivative((node, inMedium, byCompliance, rowWeight) => {
      const product = mul(rowWeight, entry(this.#products, node));
      this.#addAt(inMedium, mul(byCompliance, product));
      if (byKappa.length > 0) byKappa[inMedium] += product.re;
    });
    if (density) {
      potentialDerivative(physics, precision, byKappa, true, this.#linearisation.potentialAlong).forEach(
        (value, node) => {
          density[node] += value;
        },
      );
    }
    if (this.#byRocks) this.#linearisation.anisotropy?.addTranspose(this.#byRocks, this.#byNodes);
    const byMedium: MediumChange = { nodes: this.#byNodes, columns: {} };
    if (!fits) return byMedium;

    const layers = (): Float64Array => new Float64Array(fits.columns.compliance.length);
    byMedium.columns = {
      compliance: layers(),
      density: density && layers(),
      ...this.#byAnisotropy(fits.columns.compliance.length),
    };
    const channels = columnChannels(byMedium);
    await eachKappaByLayer(fits, channels, (by, node, derivative) => {
      layersOf(byMedium, by.channel)[by.at] += derivative * byKappa[node];
    });
    eachWeightsByLayer(fits, channels, [...this.#byWeights.keys()], (by, depth, byLayer) => {
      const sums = this.#byWeights.get(depth) as Float64Array;
      layersOf(byMedium, by.channel)[by.at] += sums.reduce((sum, value, tap) => sum + value * byLayer[tap], 0);
    });
    return byMedium;
  }

  /** The channels of anisotropy that vp acts on. */
  #byAnisotropy(length: number): MediumChange['nodes'] {
    return this.#byRocks
      ? { anellipticity: new Float64Array(length), anellipticitySquared: new Float64Array(length) }
      : {};
  }

  #addScaling({ nodes, values }: Spread, field: FloatArray): void {
    const { density } = this.#byNodes;
    nodes.forEach(({ index, inMedium, amplitude, amplitudeDerivative, fitted }, slot) => {
      const product = mul(entry(values, slot), entry(field, index));
      if (fitted) {
        const sums = this.#byWeights.get(fitted.depth) ?? new Float64Array(DEPTH_TAPS);
        sums[fitted.tap] += product.re;
        this.#byWeights.set(fitted.depth, sums);
        return;
      }
      this.#addAt(inMedium, mul(amplitudeDerivative, product));
      if (density) density[inMedium] += mul(amplitude, product).re / 2;
    });
  }

  /** Takes a derivative by a node's compliance + i loss. */
  #addAt(node: number, { re, im }: Complex): void {
    const { compliance, loss, density } = this.#byNodes;
    const { medium } = this.#linearisation.derivatives.physics;
    compliance[node] += re;
    if (loss) loss[node] -= im;
    if (density) density[node] += re * medium.compliance[node] - im * (medium.loss?.[node] ?? 0);
  }
}
