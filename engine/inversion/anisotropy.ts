// What VTI adds to a linearisation. Its c is 2 (epsilon - delta) / (k h)^2, so vp acts through more than kappa. With the
// strain q and the horizontal stress s of the field, and primes for the adjoint field's, a change adds to the data
//
//     - dS (p' q + q' p) - dc q' q + dV s' s + dr (q' G r q + q G r q'),
//
// summed over the nodes with their row weights. A table of `ROCK` for each node of the medium holds such changes.

import { mul } from '../complex.ts';
import type { FloatArray, Precision } from '../compute/precision.ts';
import { mediumRow } from '../grid/medium.ts';
import { potentialDerivative } from '../physics/acoustic/potential.ts';
import { VtiDispersion } from '../physics/vti/dispersion.ts';
import { ROCK } from '../physics/vti/kernels/rock.ts';
import { HORIZONTAL } from '../physics/vti/rocks.ts';
import { type NodeSource, Stresses } from '../physics/vti/stresses.ts';
import type { NodeDerivatives } from './node-derivatives.ts';
import type { MediumChange } from './parameterisation.ts';

/** Of (k h)^2, of c or of its square, for central differences. */
const STEP = 2e-6;
/** The channels that vp, density and Q act on, by their place among the arguments of `evaluate`. */
const ARGUMENTS = [
  { channel: 'compliance', place: 0, power: -1 },
  { channel: 'loss', place: 1, power: -1 },
  { channel: 'anellipticity', place: 3, power: 1 },
  { channel: 'anellipticitySquared', place: 4, power: 2 },
] as const;

type Nodes = MediumChange['nodes'];

export class AnisotropicTerms {
  readonly #derivatives: NodeDerivatives;
  readonly #precision: Precision;
  readonly #stresses: Stresses;

  constructor(derivatives: NodeDerivatives, precision: Precision) {
    this.#derivatives = derivatives;
    this.#precision = precision;
    this.#stresses = new Stresses(derivatives.physics, precision);
  }

  emptyTable = (): Float64Array => new Float64Array(ROCK.slots * this.#derivatives.physics.medium.compliance.length);

  /** What a change of the medium does to the rocks. */
  tableOf(change: Nodes): Float64Array {
    const table = this.emptyTable();
    this.#eachDerivative(change, (node, values, slopes, factor) => {
      for (let slot = 0; slot < ROCK.slots; slot++)
        table[ROCK.slots * node + slot] += slopes[slot] * factor * values[node];
    });
    if (change.density) {
      this.#potential(change.density, false).forEach((value, node) => {
        table[ROCK.slots * node + ROCK.potential] = value;
      });
    }
    return table;
  }

  /** The transpose of `tableOf`, added to the channels that `byNodes` has. */
  addTranspose(table: Float64Array, byNodes: Nodes): void {
    this.#eachDerivative(byNodes, (node, values, slopes, factor) => {
      for (let slot = 0; slot < ROCK.slots; slot++)
        values[node] += slopes[slot] * factor * table[ROCK.slots * node + slot];
    });
    const { density } = byNodes;
    if (!density) return;
    const byPotential = density.map((_, node) => table[ROCK.slots * node + ROCK.potential]);
    this.#potential(byPotential, true).forEach((value, node) => {
      density[node] += value;
    });
  }

  /** Turns a source of p on the whole lattice into a right-hand side, in place. */
  spread(forcing: FloatArray): void {
    const { planes } = this.#stresses;
    for (let z = 0; z < this.#derivatives.physics.mesh.axes.z.count; z++) {
      const plane = this.#stresses.planeOf(forcing, z);
      if (plane.some((value) => value !== 0)) planes.spread(planes.whole, z, plane);
    }
  }

  /** The same, with what a change of the rocks scatters from a field added. */
  scatter(table: Float64Array, source: NodeSource, incident: FloatArray, forcing: FloatArray): void {
    const { planes, rocks } = this.#stresses;
    const stateAt = this.#stresses.of(incident, source, 0);
    for (let z = 0; z < this.#derivatives.physics.mesh.axes.z.count; z++) {
      const [{ p, strain: q, rough, stress }, plane] = [stateAt(z), this.#stresses.planeOf(forcing, z)];
      const [ofStress, ofStrain, rooted] = [0, 1, 2].map(() => new Float64Array(q.length));
      this.#eachInPlane(z, (first, at) => {
        const [re, im] = [table[at + ROCK.anellipticityRe], table[at + ROCK.anellipticityIm]];
        ofStress[first] = im * q[first + 1];
        ofStress[first + 1] = -im * q[first];
        for (let i = first; i < first + 2; i++) {
          plane[i] -= table[at + ROCK.stretch] * q[i];
          ofStress[i] += table[at + ROCK.root] * rough[i] - table[at + ROCK.stretch] * p[i] - re * q[i];
          ofStrain[i] = table[at + ROCK.potential] * stress[i];
          rooted[i] = table[at + ROCK.root] * q[i];
        }
      });
      const roughened = planes.roughness(planes.whole, z, rooted);
      planes.each(planes.whole, z, (first, rock) => {
        for (let i = first; i < first + 2; i++) ofStress[i] += rocks.values[rock + ROCK.root] * roughened[i];
      });
      planes.spread(planes.whole, z, plane, ofStress, ofStrain);
    }
  }

  /** Adds one shot's derivative by the rocks to a table. Each field comes with its source. */
  addImage(table: Float64Array, ...fields: [FloatArray, NodeSource][]): void {
    const [incidentAt, adjointAt] = fields.map(([field, source], room) => this.#stresses.of(field, source, room));
    const { x: weights, y: across, z: down } = this.#derivatives.weights;
    for (let z = 0; z < down.length; z++) {
      const [own, other] = [incidentAt(z), adjointAt(z)];
      const rows = across.map((weight) => mul(weight, down[z]));
      this.#eachInPlane(z, (i, at, x, y) => {
        const re = weights[x].re * rows[y].re - weights[x].im * rows[y].im;
        const im = weights[x].re * rows[y].im + weights[x].im * rows[y].re;
        table[at + ROCK.stretch] -= real(re, im, own.p, other.strain, i) + real(re, im, other.p, own.strain, i);
        table[at + ROCK.anellipticityRe] -= real(re, im, own.strain, other.strain, i);
        table[at + ROCK.anellipticityIm] -= real(-im, re, own.strain, other.strain, i);
        table[at + ROCK.potential] += real(re, im, own.stress, other.stress, i);
        table[at + ROCK.root] += real(re, im, own.rough, other.strain, i) + real(re, im, other.rough, own.strain, i);
      });
    }
  }

  /** Visits where each node lies among a plane's values, and in a table. */
  #eachInPlane(z: number, visit: (index: number, at: number, x: number, y: number) => void): void {
    const { mesh, medium } = this.#derivatives.physics;
    const stride = medium.shape.x > 1 ? ROCK.slots : 0;
    for (let y = 0, index = 0; y < mesh.axes.y.count; y++) {
      const first = ROCK.slots * mediumRow(medium, y, z);
      for (let x = 0; x < mesh.axes.x.count; x++, index += 2) visit(index, first + stride * x, x, y);
    }
  }

  #potential = (values: Float64Array, transposed: boolean): Float64Array =>
    potentialDerivative(this.#derivatives.physics, this.#precision, values, transposed, HORIZONTAL);

  /** For each node and each of the given channels: `factor` times `slopes` is the derivative of its `ROCK`. */
  #eachDerivative(
    channels: Nodes,
    visit: (node: number, values: Float64Array, slopes: Float64Array, factor: number) => void,
  ): void {
    const { physics } = this.#derivatives;
    const { compliance, loss, density, moveout = [], anellipticity = [], anellipticitySquared = [] } = physics.medium;
    const rock = new VtiDispersion(physics, physics.medium.smoothing ?? 0);
    const size = (physics.omega.re ** 2 + physics.omega.im ** 2) * physics.mesh.step ** 2;
    const wanted = ARGUMENTS.filter(({ channel }) => channel !== 'loss' || loss).map((each) => ({
      ...each,
      step: STEP * size ** each.power,
      values: channels[each.channel],
    }));
    const [given, slopes] = [new Float64Array(5), new Float64Array(ROCK.slots)];
    for (let node = 0; node < compliance.length; node++) {
      const rho = density ? density[node] : 1;
      given.set([
        rho * compliance[node],
        loss ? rho * loss[node] : 0,
        moveout[node],
        anellipticity[node],
        anellipticitySquared[node],
      ]);
      for (const { place, power, step, values } of wanted) {
        const own = given[place];
        slopes.fill(0);
        for (let sign = -1; sign <= 1; sign += 2) {
          given[place] = own + sign * step;
          rock.evaluate(given[0], given[1], given[2], given[3], given[4]);
          slopes[ROCK.stretch] += sign * rock.stretch;
          slopes[ROCK.anellipticityRe] += sign * rock.re;
          slopes[ROCK.anellipticityIm] += sign * rock.im;
          slopes[ROCK.root] += sign * rock.root;
        }
        given[place] = own;
        if (values) visit(node, values, slopes, (power < 0 ? rho : 1) / (2 * step));
        // The slowness is the density times its channel, so a change of ln rho scales it.
        if (channels.density && power < 0) visit(node, channels.density, slopes, own / (2 * step));
      }
    }
  }
}

/** The real part of a weight times the entries of two complex arrays. */
const real = (re: number, im: number, a: FloatArray, b: FloatArray, i: number): number =>
  re * (a[i] * b[i] - a[i + 1] * b[i + 1]) - im * (a[i] * b[i + 1] + a[i + 1] * b[i]);
