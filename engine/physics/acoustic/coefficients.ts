import { AXES, type PerAxis, perAxis } from '../../axes.ts';
import { type Complex, complex, mul, scale } from '../../complex.ts';
import { radiationWeight, spongeDamping } from '../../grid/axis.ts';
import type { Mesh } from '../../grid/grid.ts';
import { type Medium, mediumRow } from '../../grid/medium.ts';
import type { ComplexRow } from '../../grid/sampling.ts';
import { cutRowAt } from '../topography/ground.ts';
import type { SurfaceFit } from '../topography/surface-fit.ts';
import type { ColumnFits } from './column-fit/fits.ts';
import { Dispersion } from './dispersion.ts';
import type { Stencil } from './stencil.ts';
import { cutAmplitude, cutKappa } from './surface.ts';

/** All that defines the equation (K - kappa M) u = f on one mesh. */
export interface Physics {
  mesh: Mesh;
  stencil: Stencil;
  medium: Medium;
  /** 2 pi f + i damping. */
  omega: Complex;
  /** On the finest level, where the medium has strong contrasts. */
  fits?: ColumnFits;
  /** On the finest level, under a terrain. */
  surface?: SurfaceFit;
}

/**
 * The medium's part of kappa, and the amplitude factor, node by node. The pressure is amplitude * M u, and a source is
 * scaled by the same factor, which keeps reciprocity. Kappa here lacks the density's potential and the fits.
 */
export class Coefficients {
  readonly #physics: Physics;
  readonly #dispersion: Dispersion;
  /** (omega h)^2. */
  readonly #scale: Complex;
  readonly #sponge: PerAxis<Float64Array>;
  readonly #radiation: PerAxis<Float64Array>;
  readonly #row: ComplexRow;
  #rowHolds = '';

  constructor(physics: Physics) {
    const { axes, step } = physics.mesh;
    this.#physics = physics;
    this.#dispersion = new Dispersion(physics.stencil);
    this.#scale = scale(mul(physics.omega, physics.omega), step * step);
    this.#sponge = perAxis((axis) => new Float64Array(axes[axis].count).map((_, i) => spongeDamping(axes[axis], i)));
    this.#radiation = perAxis((axis) =>
      new Float64Array(axes[axis].count).map((_, i) => (radiationWeight(axes[axis], i) * step) / axes[axis].spacing),
    );
    this.#row = { re: new Float64Array(axes.x.count), im: new Float64Array(axes.x.count) };
  }

  get isReal(): boolean {
    const absorbs = AXES.some((axis) => this.#radiation[axis].some((weight) => weight > 0));
    return !absorbs && !this.#physics.medium.loss && this.#scale.im === 0;
  }

  at(quantity: 'kappa' | 'amplitude', x: number, y: number, z: number): Complex {
    this.#rowHolds = '';
    this.#fill(quantity, y, z, x, x + 1);
    this.#cut(quantity, y, z, x, x + 1);
    return complex(this.#row.re[x], this.#row.im[x]);
  }

  /** The arrays are reused by the next call. */
  row(quantity: 'kappa' | 'amplitude', y: number, z: number): ComplexRow {
    const damping = Math.max(this.#sponge.y[y], this.#sponge.z[z]);
    const key = `${quantity} ${mediumRow(this.#physics.medium, y, z)} ${damping} ${this.#radiation.y[y] + this.#radiation.z[z]}`;
    if (key !== this.#rowHolds) this.#fill(quantity, y, z, 0, this.#row.re.length);
    this.#rowHolds = this.#cut(quantity, y, z, 0, this.#row.re.length) ? '' : key;
    return this.#row;
  }

  /** Changes the values of the cut rows among those just filled, and says whether there were any. */
  #cut(quantity: 'kappa' | 'amplitude', y: number, z: number, from: number, to: number): boolean {
    const { surface, stencil } = this.#physics;
    if (!surface || z >= surface.ground.planes) return false;
    const { re, im } = this.#row;
    let found = false;
    for (let x = from; x < to; x++) {
      const row = cutRowAt(surface.ground, y * re.length + x, z);
      if (row < 0) continue;
      const own = complex(re[x], im[x]);
      if (quantity === 'amplitude') this.#fill('kappa', y, z, x, x + 1);
      const kappa = complex(re[x], im[x]);
      const value =
        quantity === 'kappa' ? cutKappa(surface, row, kappa) : cutAmplitude(surface, row, kappa, own, stencil.m1);
      [re[x], im[x], found] = [value.re, value.im, true];
    }
    return found;
  }

  #fill(quantity: 'kappa' | 'amplitude', y: number, z: number, from: number, to: number): void {
    const { medium } = this.#physics;
    const { compliance, loss, density } = medium;
    const [first, stride] = [mediumRow(medium, y, z), medium.shape.x > 1 ? 1 : 0];
    const rowDamping = Math.max(this.#sponge.y[y], this.#sponge.z[z]);
    const rowRadiation = this.#radiation.y[y] + this.#radiation.z[z];
    const [sponge, radiation, dispersion] = [this.#sponge.x, this.#radiation.x, this.#dispersion];
    const { re: scaleRe, im: scaleIm } = this.#scale;
    const { re, im } = this.#row;
    const wantsKappa = quantity === 'kappa';
    for (let x = from; x < to; x++) {
      const node = first + stride * x;
      const rho = density ? density[node] : 1;
      const damping = Math.max(rowDamping, sponge[x]);
      const lost = loss ? loss[node] : 0;
      const slownessRe = rho * (compliance[node] - damping * lost);
      const slownessIm = rho * (lost + damping * compliance[node]);
      const zRe = scaleRe * slownessRe - scaleIm * slownessIm;
      const zIm = scaleRe * slownessIm + scaleIm * slownessRe;
      if (wantsKappa) dispersion.kappa(zRe, zIm, rowRadiation + radiation[x]);
      else dispersion.amplitude(zRe, zIm, rowRadiation + radiation[x]);
      const factor = wantsKappa || !density ? 1 : Math.sqrt(rho);
      re[x] = factor * dispersion.re;
      im[x] = factor * dispersion.im;
    }
  }
}
