/** The nodes and layers around one grid interval as the kernels see them, for as many columns as a vector has lanes. */

import type { Kernel, Signature } from '../../../compute/language.ts';
import type { Launch, Machine } from '../../../compute/machine.ts';
import type { FloatArray } from '../../../compute/precision.ts';
import { scratchMachine } from '../../../compute/scratch-machine.ts';
import { reflects } from '../../../grid/axis.ts';
import { DENSITY_SHARPENING, filterTaps } from '../../../grid/filter.ts';
import { ANISOTROPY_CHANNELS } from '../../../grid/medium.ts';
import { cellIndex } from '../../../grid/property.ts';
import type { AxisMap } from '../../../grid/resample.ts';
import type { Stencil } from '../kernels/stencil-weights.ts';
import {
  type Column,
  type ColumnFits,
  eachChange,
  edgesOf,
  FIT,
  type Fit,
  HALF_WINDOW,
  layerAbove,
  REACH,
} from './fits.ts';
import { isByLaw, VTI_SUFFIX } from './kernels/law.ts';
import { crossLayersKernel, filterColumnKernel } from './kernels/layers.ts';
import { ANCHORS, anchorKernel, normaliseKernel } from './kernels/recurrence.ts';
import {
  ANISOTROPY_VECTORS,
  GAUGES,
  LAYER_VECTORS,
  MOST_NODES,
  PLACES,
  type Place,
  POTENTIAL_REACH,
  STATE,
  WAVE,
  WAVES,
  WORKSPACE_VECTORS,
} from './kernels/workspace.ts';

/** The density that counts as 1 in the kernels, which keeps their numbers near 1. */
const UNIT_DENSITY = 1000;

/** How the squared wavenumber up to which an anisotropic column is fitted follows from those of its layers. */
const SLOWEST = { power: 8, margin: 1.25, least: 0.05 };

function waveTable({ a, m1, m2 }: Stencil, band: number, highest = band): number[] {
  const waves = Array.from({ length: WAVES }, (_, i) => (highest * i) / (WAVES - 1));
  return waves.flatMap((wave) => {
    const d = 2 - 2 * Math.cos(wave);
    const [mass, stiffness, cross] = [1 - m1 * d, 1 - a * d, m1 - m2 * d];
    return [
      wave * wave,
      d,
      mass,
      stiffness,
      cross,
      Math.sqrt(mass * stiffness + cross * d),
      d / (1 - Math.cos(band)) - 1,
    ];
  });
}

/** The weights of D / (1 - m1 D) from the centre outward, which fall geometrically. The first is not used. */
function potentialWeights(m1: number): number[] {
  const root = Math.sqrt(1 - 4 * m1);
  const ratio = (root - 1 + 2 * m1) / (2 * m1);
  return Array.from({ length: POTENTIAL_REACH + 1 }, (_, distance) => ratio ** distance / (root * m1));
}

const PADDING = REACH + POTENTIAL_REACH + 2;
const filterCache = new WeakMap<ColumnFits, { edges: Float64Array; maps: AxisMap[] }>();

/** The layers' edges in cells, and the filters of compliance and of density, which go on beyond the grid. */
function filtersOf(fits: ColumnFits): { edges: Float64Array; maps: AxisMap[] } {
  const { axis, columns } = fits;
  const map = (sharpening: number): AxisMap =>
    Array.from({ length: axis.count + 2 * PADDING }, (_, i) =>
      filterTaps(columns.interfaces, axis, i - PADDING, sharpening),
    );
  const filters = filterCache.get(fits) ?? { edges: edgesOf(columns, axis), maps: [0, DENSITY_SHARPENING].map(map) };
  filterCache.set(fits, filters);
  return filters;
}

/** In cells from the interval's top: the nodes below, and where the last layer begins to go on unchanged. */
export interface Extent {
  /**
   * How far above it the exact solutions begin. A fit just above is wrong for the waves that die away below that fit,
   * and a thin fast bed would let those through.
   */
  lead: number;
  below: number;
  cut: number;
}

/** A thread has one window open at a time. Depths are counted in nodes of the grid. */
export class ColumnWindow {
  readonly machine: Machine;
  readonly interval: number;
  /** The grid's index of the first node, and the count of nodes. */
  readonly top: number;
  readonly nodes: number;
  /** Whether the first node lies on a reflecting face. */
  readonly mirrored: boolean;
  /** Where the exact solutions begin. */
  readonly origin: number;
  readonly unitDensity: number;
  readonly edges: Float64Array;
  readonly firstLayer: number;
  readonly layerCount: number;
  readonly #fits: ColumnFits;
  readonly #layers: Float64Array;
  readonly #anisotropy: Float64Array;
  readonly #waves: Float64Array;
  /** How many cells of each layer lie near enough to decide which waves matter. */
  readonly #presence: number[];
  readonly #work: Float64Array;
  readonly #common: Record<string, number>;
  readonly #filters: Record<'before' | 'after', { complianceMap: number; densityMap: number }>;
  readonly #launches = new Map<Kernel, Launch<Signature>>();

  constructor(fits: ColumnFits, interval: number, { lead, below, cut }: Extent) {
    const { axis, stencil, columns } = fits;
    const machine = scratchMachine(fits.backend);
    const { edges, maps } = filtersOf(fits);
    this.machine = machine;
    this.#fits = fits;
    this.interval = interval;
    this.edges = edges;
    this.mirrored = reflects(axis.low) && interval < REACH;
    this.top = this.mirrored ? 0 : interval - REACH;
    this.nodes = interval + below + 1 - this.top;
    // The fits that begin on a face rescale the field there, which one that does not would take for an error.
    this.origin = this.mirrored ? 0 : Math.max(interval - lead, reflects(axis.low) ? REACH : -Infinity);
    this.unitDensity = columns.logDensity ? UNIT_DENSITY : 1;

    const rows = [0, POTENTIAL_REACH].map((margin, channel) =>
      maps[channel].slice(PADDING + this.top - margin, PADDING + this.top + this.nodes + margin),
    );
    const extreme = (map: AxisMap, pick: typeof Math.min): number =>
      pick(...map.map((taps) => pick(...taps.map(({ index }) => index))));
    this.firstLayer = extreme(rows[1], Math.min);
    const lastLayer = Math.min(layerAbove(edges, interval + cut), extreme(rows[1], Math.max));
    this.layerCount = lastLayer + 1 - this.firstLayer;
    const store = (map: AxisMap, last: number): number =>
      machine.table(
        map.map((taps) => {
          const { address, values } = machine.table(1 + 2 * taps.length);
          values[0] = taps.length;
          for (const [i, { index, weight }] of taps.entries()) {
            values[2 * i + 1] = Math.min(index, last) - this.firstLayer;
            values[2 * i + 2] = weight;
          }
          return address;
        }),
      ).address;
    const filterTo = (last: number): { complianceMap: number; densityMap: number } => ({
      complianceMap: store(rows[0], last),
      densityMap: store(rows[1], last),
    });
    this.#filters = { before: filterTo(layerAbove(edges, this.origin)), after: filterTo(lastLayer) };

    const vectors = [
      LAYER_VECTORS * this.layerCount,
      WORKSPACE_VECTORS,
      columns.moveout ? ANISOTROPY_VECTORS * this.layerCount : 0,
    ];
    const [layers, work, anisotropy] = vectors.map((n) => machine.table(n * machine.lanes));
    [this.#layers, this.#work, this.#anisotropy] = [layers.values, work.values, anisotropy.values];
    const waves = machine.table(columns.moveout ? WAVES * WAVE.slots * machine.lanes : waveTable(stencil, fits.band));
    this.#waves = waves.values;
    const [upper, lower] = [Math.max(this.top, interval - HALF_WINDOW), interval + Math.min(below, cut)];
    this.#presence = Array.from({ length: columns.moveout ? this.layerCount : 0 }, (_, i) => {
      const [from = upper, to = lower] = [edges[this.firstLayer + i - 1], edges[this.firstLayer + i]];
      return Math.max(0, Math.min(lower, to) - Math.max(upper, from)) / (lower - upper);
    });
    this.#common = {
      ...{ work: work.address, layers: layers.address, nodes: this.nodes, m1: stencil.m1 },
      ...{ mirrored: Number(this.mirrored), free: Number(axis.low.kind === 'free') },
      ...{ anisotropy: anisotropy.address, smoothing: columns.smoothing ?? 0 },
      waves: waves.address,
      potential: machine.table(potentialWeights(stencil.m1)).address,
    };
  }

  /** A function that runs a kernel on this window. Its own arguments are given; the window's are filled in. */
  bind<S extends Signature>(kernel: Kernel<S>, own: Partial<Record<keyof S, number>> = {}): () => void {
    const name = this.#fits.columns.moveout && isByLaw(kernel) ? kernel.name + VTI_SUFFIX : kernel.name;
    const launch = this.#launches.get(kernel) ?? this.machine.bind<Signature>({ ...kernel, name });
    this.#launches.set(kernel, launch);
    const args = { ...this.#common, ...own } as Record<string, number>;
    return () => launch(1, args);
  }

  address = (place: Place): number => this.#common.work + PLACES[place] * this.machine.lanes * 8;

  /** A place in the workspace, indexed [entry, lane]. */
  view = (place: Place, entries: number): Float64Array =>
    this.#work.subarray(PLACES[place] * this.machine.lanes, (PLACES[place] + entries) * this.machine.lanes);

  logDensity = (layer: number, lane: number): number =>
    this.#layers[(LAYER_VECTORS * (layer - this.firstLayer) + 1) * this.machine.lanes + lane];

  layerAt = (depth: number): number => cellIndex(this.edges, depth + 1e-9) - this.firstLayer;

  /** Deals the fits out to the lanes, a batch at a time. With `cut`, each column ends where its fit does. */
  eachBatch(fits: Fit[], cut: boolean, work: (batch: Fit[], first: number) => void): void {
    const { lanes } = this.machine;
    for (let first = 0; first < fits.length; first += lanes) {
      const batch = fits.slice(first, first + lanes);
      for (const [lane, fit] of batch.entries()) {
        this.#load(fit, lane, cut);
        if (cut) this.#fade(fit, lane, this.#layers, LAYER_VECTORS);
        if (this.#anisotropy.length === 0) continue;
        if (cut) this.#fade(fit, lane, this.#anisotropy, ANISOTROPY_VECTORS);
        this.#chooseWaves(lane);
      }
      work(batch, first);
    }
  }

  /** Gives a function that finds kappa from the filter and from the fits above the node `limit`. */
  #filter(model: 'before' | 'after', limit: number): (batch: Fit[]) => void {
    const { lanes } = this.machine;
    const [earlier, run] = [this.view('earlier', this.nodes), this.bind(filterColumnKernel, this.#filters[model])];
    return (batch) => {
      earlier.fill(0);
      for (const [lane, { column }] of batch.entries()) {
        let to = 0;
        while (column.records[to + FIT.interval] < limit) to += FIT.slots;
        eachChange(column.records, to, (node, change) => {
          if (node >= this.top && node < this.top + this.nodes) earlier[(node - this.top) * lanes + lane] += change;
        });
      }
      run();
    };
  }

  /**
   * Gives a function that starts two exact solutions at `origin`, and finds the scheme's own on the first two nodes. It
   * leaves kappa as the filter and the given fits have it. `aim` carries the solutions to the last two nodes.
   */
  start(
    fitted: 'above' | 'all',
    orthonormal?: Record<'from' | 'split' | 'to', number>,
    aim = (): void => {},
  ): (batch: Fit[]) => void {
    const { lanes } = this.machine;
    // The first solution is the one that a reflecting face allows.
    const basis = this.#common.free ? [0, 1, 1, 0] : [1, 0, 0, 1];
    const state = Float64Array.from({ length: STATE * lanes }, (_, i) => basis[Math.floor(i / lanes) % 4]);
    const states = [this.view('exact', STATE), this.view('carried', STATE)];
    // An anisotropic law's own values follow kappa in the workspace, and change with it.
    const filtered = this.#fits.columns.moveout ? PLACES.roots - PLACES.kappa : this.nodes;
    const [unknowns, kappa] = [this.view('unknowns', GAUGES + MOST_NODES), this.view('kappa', filtered)];
    const [before, after] = [kappa.slice(), kappa.slice()];
    const [filterBefore, filterAfter] = [
      this.#filter('before', this.origin),
      this.#filter('after', fitted === 'all' ? Infinity : this.interval),
    ];
    const anchor = this.anchor(this.mirrored ? 'face' : 'top', this.origin);
    const normalise = orthonormal && this.bind(normaliseKernel, orthonormal);
    const anchorBoth = (): void => {
      kappa.set(before);
      anchor();
      kappa.set(after);
      aim();
    };
    return (batch) => {
      for (const view of states) view.set(state);
      unknowns.fill(0);
      if (!this.mirrored) filterBefore(batch);
      before.set(kappa);
      filterAfter(batch);
      after.set(kappa);
      anchorBoth();
      // Anelliptic rock leaves a misfit, through which the rounding of a first pass would reach the result.
      for (let pass = 0; normalise && pass < (this.#anisotropy.length > 0 ? 2 : 1); pass++) {
        normalise();
        // Combining the ends themselves would cancel ten digits, where a wave is evanescent.
        anchorBoth();
      }
    };
  }

  anchor(anchor: keyof typeof ANCHORS, depth: number): () => void {
    const layer = layerAbove(this.edges, depth) - this.firstLayer;
    // Marching further than kappa takes to settle would only lose digits.
    const nodes = anchor === 'top' ? Math.min(this.nodes, depth - this.top + REACH) : this.nodes;
    const distance = anchor === 'face' ? 0 : this.top + nodes - 2 - depth;
    return this.bind(anchorKernel, { anchor: ANCHORS[anchor], layer, distance, nodes });
  }

  /** Gives a function that carries the exact solutions from one depth to another, up or down. */
  cross(from: number, to: number): () => void {
    const [upper, lower] = from < to ? [from, to] : [to, from];
    const pieces: number[][] = [];
    for (let depth = upper; depth < lower - 1e-9; ) {
      const layer = this.layerAt(depth);
      const next = Math.min(lower, depth + 1, this.edges[this.firstLayer + layer] ?? lower);
      pieces.push([layer, Math.sign(to - from) * (next - depth)]);
      depth = next;
    }
    if (to < from) pieces.reverse();
    return this.bind(crossLayersKernel, { path: this.machine.table([pieces.length, ...pieces.flat()]).address });
  }

  /** Takes out of a fit's tail the share of the contrasts that later fits take on. */
  #fade({ column: { records }, at }: Fit, lane: number, table: Float64Array, vectors: number): void {
    const { lanes } = this.machine;
    for (let next = at + FIT.slots; records[next + FIT.interval] < records[at + FIT.end]; next += FIT.slots) {
      const above = layerAbove(this.edges, records[next + FIT.interval]) - this.firstLayer;
      for (let vector = 0; vector < vectors; vector++) {
        const from = (vectors * above + vector) * lanes + lane;
        for (let i = from; i < table.length; i += vectors * lanes) {
          table[i] += records[next + FIT.share] * (table[from] - table[i]);
        }
      }
    }
  }

  #load({ column, at }: Fit, lane: number, cut: boolean): void {
    const { columns, scale } = this.#fits;
    const { compliance, logDensity, count } = columns;
    const { index, nudge } = column;
    const [layers, { lanes }] = [this.#layers, this.machine];
    const last = cut ? layerAbove(this.edges, column.records[at + FIT.end]) : Infinity;
    const [factor, offset] = [scale * this.unitDensity, Math.log(this.unitDensity)];
    for (let i = 0; i < this.layerCount; i++) {
      const layer = Math.min(this.firstLayer + i, last);
      const to = LAYER_VECTORS * i * lanes + lane;
      layers[to] = factor * compliance[layer * count + index];
      layers[to + lanes] = logDensity ? logDensity[layer * count + index] - offset : 0;
      if (nudge?.layer !== layer) continue;
      if (nudge.channel === 'compliance') layers[to] += factor * nudge.step;
      else if (nudge.channel === 'logDensity') layers[to + lanes] += nudge.step;
    }
    if (columns.moveout) this.#loadAnisotropy(column, lane, last);
  }

  /**
   * In anelliptic rock, waves far beyond its own slowest lie near the pole of the horizontal term. They decay too fast
   * for the fit's digits, and no kappa can mend them. So a column's wavenumbers end where nothing nearby carries them,
   * by a mean that favours the slowest layers and yet is smooth in all.
   */
  #chooseWaves(lane: number): void {
    const [{ stencil, band }, { lanes }] = [this.#fits, this.machine];
    let sum = 0;
    for (const [i, presence] of this.#presence.entries()) {
      const [at, rock] = [LAYER_VECTORS * i * lanes + lane, ANISOTROPY_VECTORS * i * lanes + lane];
      const square = Math.abs(this.#layers[at]) * Math.exp(this.#layers[at + lanes]);
      const normal = 1 + this.#anisotropy[rock];
      sum +=
        presence * (square / (normal + (Math.abs(this.#anisotropy[rock + lanes]) * square) / normal)) ** SLOWEST.power;
    }
    const highest = Math.sqrt(
      Math.min(band * band, SLOWEST.least * band * band + SLOWEST.margin * sum ** (1 / SLOWEST.power)),
    );
    for (const [i, value] of waveTable(stencil, band, highest).entries()) this.#waves[i * lanes + lane] = value;
  }

  #loadAnisotropy({ index, nudge }: Column, lane: number, last: number): void {
    const { columns, inverseScale } = this.#fits;
    for (const [power, name] of ANISOTROPY_CHANNELS.entries()) {
      const [values, factor] = [columns[name] as FloatArray, inverseScale ** power];
      for (let i = 0; i < this.layerCount; i++) {
        const layer = Math.min(this.firstLayer + i, last);
        const step = nudge?.layer === layer && nudge.channel === name ? nudge.step : 0;
        this.#anisotropy[(ANISOTROPY_VECTORS * i + power) * this.machine.lanes + lane] =
          factor * (values[layer * columns.count + index] + step);
      }
    }
  }
}
