// One grid's error at one frequency: sections are solved on it, and again on a finer grid with thicker layers.

import type { Face, Point } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import { thicknessAt } from '../../../engine/grid/grid.ts';
import { echoPath, localSpectrum } from '../../../engine/grid/layer-echo.ts';
import { depthAt } from '../../../engine/grid/terrain.ts';
import { once } from '../../../engine/once.ts';
import { needsStoredMatrix } from '../../../engine/physics/second-order/variants.ts';
import { ONSET } from '../../../engine/physics/vti/kernels/rock.ts';
import { type Layout, layoutWith } from '../plan/layout.ts';
import type { Resources } from '../plan/resources.ts';
import type { FrequencyPlan } from '../plan/schedule.ts';
import type { OpenJob } from '../problem/open.ts';
import type { Runner } from '../runner/runner.ts';
import { evenly, gridOfSection, type Section, type SectionShot } from './section.ts';

const REFERENCE = { refinement: 1.5, leastSampling: 9, thickening: 2, leastChange: 1.2 };
/** The effect of the smoothing of anelliptic rock is found from a second solve with so much more of it. */
const MORE_SMOOTHING = 0.3;
/** The reference has an error too, so the difference is less than the error by about this factor. */
const SHORTFALL = 1.4;
const TOLERANCE = 2e-5;
const MOST_SINGLE_ANELLIPTICITY = 3;
const MOST_ITERATIONS = 200;
const MOST_DIRECT_UNKNOWNS = 500_000;
const SAMPLED_DEPTHS = 4;
const MOST_LINE_SAMPLES = 400;
/** In cells. A section's near field is milder than a volume's, by about the factor. */
const NEAR_FIELD = { cells: 4, inVolume: 2 };

export interface Bench {
  open: OpenJob;
  sections: Section[];
  resources: Resources;
  runner: Runner;
  /** Whether the job's results will stay in memory. */
  inMemory: boolean;
  /** Is given the plan of each solve before it is made, and may throw to end the estimate. */
  charge(plan: FrequencyPlan): void;
}

/** For each shot of each section, complex values at its receivers, and then along its lines. */
type Values = Float64Array[];

const offsetOf = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);

/**
 * Anelliptic rock may allow no grid that is fine enough without its shear wave. A coarser one then serves, if it still
 * samples the waves well: its error is the greater, so the estimate errs on the safe side.
 */
function referenceSpacing({ step, scheme, pointsPerWavelength, anisotropy }: Grid): number {
  const wanted =
    step / Math.max(REFERENCE.refinement, scheme === 'compact' ? REFERENCE.leastSampling / pointsPerWavelength : 1);
  const finest = anisotropy && !anisotropy.hasShear ? anisotropy.finestStep : 0;
  if (finest <= step / REFERENCE.leastChange) return Math.max(wanted, finest);
  return pointsPerWavelength >= REFERENCE.leastChange * 5.5 ? step * REFERENCE.leastChange : wanted;
}

const weightedSum = (...terms: [number, Values][]): Values =>
  terms[0][1].map((shot, i) =>
    shot.map((_, at) => terms.reduce((sum, [weight, values]) => sum + weight * values[i][at], 0)),
  );

/** The direct solver goes first, since its time is sure, and it leaves less of a residual. */
function planOf({ resources }: Bench, section: Section, frequency: number, grid: Grid): FrequencyPlan {
  const shots = section.shots.length;
  // The rows of very anelliptic rock are so large that single precision would not reach the tolerance.
  const precision = (grid.anisotropy?.anellipticity ?? 0) > MOST_SINGLE_ANELLIPTICITY ? 'double' : 'single';
  const by = (method: 'direct' | 'auto'): Layout =>
    layoutWith(
      grid,
      { method, tolerance: TOLERANCE, maxIterations: MOST_ITERATIONS, precision },
      { ...resources, shots },
      1,
    );
  const direct = needsStoredMatrix(grid.variant) || grid.unknowns > MOST_DIRECT_UNKNOWNS ? undefined : by('direct');
  return { frequencyIndex: 0, frequency, grid, shots, layout: direct?.fits ? direct : by('auto'), narrow: false };
}

export class Trial {
  readonly grid: Grid;
  readonly #bench: Bench;
  readonly #frequency: number;
  /** Receivers nearer to their source than this are in its near field. */
  readonly #near: number;
  readonly #usual: Grid;
  readonly #ownThickness = (face: Face): number => thicknessAt(this.grid, face);
  readonly #thicker = (face: Face): number =>
    REFERENCE.thickening * Math.max(thicknessAt(this.grid, face), thicknessAt(this.#usual, face));
  readonly #own = once(() => this.#solve(this.grid.step, this.#ownThickness, true));
  readonly #reference = once(() => this.#solve(referenceSpacing(this.grid), this.#thicker));
  readonly #thick = once(() => this.#solve(this.grid.step, this.#thicker));
  readonly #ownSmoothing = once(() => this.#smoothingOf(this.#own, this.grid.step, this.#ownThickness));
  /** The reference as it would be with the smoothing of this grid, which no finer grid would lessen. */
  readonly #fairReference = once(async () => {
    const reference = await this.#reference();
    // Once it has set in fully, the smoothing is the same term on every grid.
    if ((this.grid.anisotropy?.anellipticity ?? Infinity) > ONSET.to) return reference;
    const own = await this.#ownSmoothing();
    const its = await this.#smoothingOf(this.#reference, referenceSpacing(this.grid), this.#thicker);
    if (!own && !its) return reference;
    const terms: [number, Values | undefined][] = [
      [1, reference],
      [1, own],
      [-1, its],
    ];
    return weightedSum(...terms.filter((term): term is [number, Values] => term[1] !== undefined));
  });

  /** `usual` is the grid before any refinement, with the layers that Helmwave would choose. */
  constructor(bench: Bench, frequency: number, grid: Grid, usual: Grid) {
    this.#usual = usual;
    this.#bench = bench;
    this.#frequency = frequency;
    this.grid = grid;
    this.#near = NEAR_FIELD.cells * usual.step;
  }

  /** The plans of the reference solves, which are the largest. */
  get plans(): FrequencyPlan[] {
    return this.#bench.sections.map((section) =>
      planOf(
        this.#bench,
        section,
        this.#frequency,
        gridOfSection(section, this.grid, referenceSpacing(this.grid), this.#thicker),
      ),
    );
  }

  /** Whether every receiver lies in the near field, where a finer grid only moves the error about. */
  get isAllNear(): boolean {
    return this.#offsets.every((offset) => offset < this.#near);
  }

  /** The distance within which receivers are left out unless `all` is asked for, if some but not all lie there. */
  get nearField(): number | undefined {
    return !this.isAllNear && this.#offsets.some((offset) => offset < this.#near) ? this.#near : undefined;
  }

  /** Of the grid and of the layers that the sections have. */
  error = async (all = false): Promise<number> =>
    SHORTFALL * this.#between(await this.#own(), await this.#fairReference(), all);
  gridError = async (): Promise<number> => SHORTFALL * this.#between(await this.#thick(), await this.#fairReference());

  /** What the term that suppresses the shear wave of anelliptic rock does to the other waves. */
  async smoothingError(): Promise<number> {
    const [own, effect] = [await this.#own(), await this.#ownSmoothing()];
    return effect ? this.#between(weightedSum([1, effect], [1, own]), own) : 0;
  }

  /** What the layers of some of the sections' faces send back. */
  async layerError(faces: Face[]): Promise<number> {
    const thin = await this.#solve(this.grid.step, (face) =>
      (faces.includes(face) ? this.#ownThickness : this.#thicker)(face),
    );
    return this.#between(thin, await this.#thick());
  }

  /** Gives a function for what the layers at the sides of a volume send back, which no section shows. */
  async echoes(): Promise<(grid: Grid, axis: 'x' | 'y') => number> {
    const values = await this.#own();
    const spectra = new Map<string, ReturnType<typeof localSpectrum>>();
    const wavelength = this.grid.pointsPerWavelength * this.grid.step;
    const echoAt = (index: number, receiver: number, path: { re: number; im: number }): number => {
      const shot = this.#shots[index];
      const { depths, count, spacing } = this.#linesOf(index);
      const { z } = shot.receivers[receiver];
      const line = depths.indexOf(depths.reduce((a, b) => (Math.abs(b - z) < Math.abs(a - z) ? b : a)));
      const length = (count - 1) * spacing;
      const centre = Math.min(0.7 * length, wavelength * Math.max(1, Math.round(path.re / wavelength)));
      const key = [index, line, centre].join();
      const samples = values[index].subarray(2 * (shot.receivers.length + line * count)).subarray(0, 2 * count);
      const spectrum =
        spectra.get(key) ??
        localSpectrum(samples, spacing, centre, Math.max(wavelength, Math.min(centre, length - centre) / 3));
      spectra.set(key, spectrum);
      const sum = (weight: (wavenumber: number) => number): number =>
        spectrum.reduce((total, { wavenumber, power }) => total + power * weight(wavenumber), 0);
      // A wave longer than the window cannot be told from its leakage.
      const longest = (2 * Math.PI * this.#frequency) / this.#bench.open.summary.fastest / 2;
      return Math.sqrt(sum((wavenumber) => Math.exp(-2 * Math.max(longest, wavenumber) * path.im)) / sum(() => 1)) || 0;
    };
    return (grid, axis) =>
      this.#relative(values, false, (index, receiver, size) => {
        const { source, receivers } = this.#shots[index].placed;
        const [point, other] = [receivers[receiver], axis === 'x' ? 'y' : 'x'] as const;
        const ends = [grid.axes[axis].low, grid.axes[axis].high].filter(({ kind }) => kind === 'pml');
        const paths = ends.map((end) => echoPath(end, [source[axis], point[axis]], point[other] - source[other]));
        const direct = offsetOf(point, source);
        return paths.reduce(
          (sum, path) =>
            sum + (size * echoAt(index, receiver, path) * direct) / Math.hypot(path.re, point.z - source.z),
          0,
        );
      });
  }

  get #offsets(): number[] {
    return this.#shots.flatMap(({ placed }) => placed.receivers.map((point) => offsetOf(point, placed.source)));
  }

  get #shots(): SectionShot[] {
    return this.#bench.sections.flatMap(({ shots }) => shots);
  }

  /** In a volume: lines from the source to the far end of its section, whose spectra say which waves meet the sides. */
  #linesOf(index: number): { depths: number[]; count: number; spacing: number; points: Point[] } {
    const [{ open }, { source, receivers }] = [this.#bench.sections[index], this.#shots[index]];
    const { x } = source.position;
    const reach = open.domain.x.map((end) => end - x).reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a));
    const spacing = (this.grid.pointsPerWavelength * this.grid.step) / 2.5;
    const count = Math.min(MOST_LINE_SAMPLES, 1 + Math.floor(Math.abs(reach) / spacing));
    const heard = receivers.map(({ z }) => Math.max(z, open.domain.z[0] + this.grid.step / 10));
    const depths = [
      ...new Set(
        evenly(
          heard.sort((a, b) => a - b),
          SAMPLED_DEPTHS,
        ),
      ),
    ];
    const { terrain } = open;
    const points = depths.flatMap((z) =>
      Array.from({ length: count }, (_, i) => {
        const at = x + Math.sign(reach) * i * spacing;
        return { x: at, y: 0, z: terrain ? Math.max(z, depthAt(terrain, at, 0) + this.grid.step) : z };
      }),
    );
    return { depths, count, spacing, points };
  }

  /** Undefined on a grid without smoothing. */
  async #smoothingOf(
    solved: () => Promise<Values>,
    spacing: number,
    thickness: (face: Face) => number,
  ): Promise<Values | undefined> {
    if (
      !this.grid.anisotropy ||
      !gridOfSection(this.#bench.sections[0], this.grid, spacing, thickness).anisotropy?.smoothing
    )
      return undefined;
    const [usual, stronger] = [await solved(), await this.#solve(spacing, thickness, false, 1 + MORE_SMOOTHING)];
    return weightedSum([1 / MORE_SMOOTHING, stronger], [-1 / MORE_SMOOTHING, usual]);
  }

  async #solve(spacing: number, thickness: (face: Face) => number, withLines = false, smoothing = 1): Promise<Values> {
    const { sections, runner, open } = this.#bench;
    const values: Values = [];
    for (const [index, section] of sections.entries()) {
      const grid = gridOfSection(section, this.grid, spacing, thickness);
      if (grid.anisotropy) grid.anisotropy.smoothing *= smoothing;
      const plan = planOf(this.#bench, section, this.#frequency, grid);
      this.#bench.charge(plan);
      const lines = withLines && open.domain.y ? this.#linesOf(index).points : [];
      const shots = section.shots.map(({ source, receivers }) => ({
        sources: [source],
        receivers: [...receivers, ...lines],
      }));
      for (const [i, { receivers }] of shots.entries())
        values[index + i] = new Float64Array(2 * receivers.length).fill(Number.NaN);
      const solving = runner.sweep({ ...section.open, settings: plan.layout.settings }, [plan], {
        run: (run) =>
          run.deal([...shots.keys()], async (batch, solve) => {
            const results = await solve(
              batch.map((shot) => shots[shot]),
              { receivers: [] },
            );
            for (const [i, { converged, receivers }] of results.entries())
              if (converged) values[index + batch[i]] = receivers;
          }),
      });
      // A trial that fails costs the run its estimate, and no more. The run's own solves will say what is wrong.
      await solving.catch(() => runner.signal.throwIfAborted());
    }
    return values;
  }

  #between(values: Values, reference: Values, all = false): number {
    return this.#relative(reference, all, (shot, i, _, near) => {
      const [a, b] = [values[shot], reference[shot]];
      return (
        Math.hypot(a[2 * i] - b[2 * i], a[2 * i + 1] - b[2 * i + 1]) *
        (near && this.#bench.open.domain.y ? NEAR_FIELD.inVolume : 1)
      );
    });
  }

  /** The relative L2 size of an error at each receiver: the greater of those of pressures and of velocities. */
  #relative(
    values: Values,
    all: boolean,
    errorAt: (shot: number, receiver: number, size: number, near: boolean) => number,
  ): number {
    const sums = [0, 1].map(() => ({ error: 0, size: 0 }));
    const least = all ? 0 : (this.nearField ?? 0);
    for (const [shot, { placed, receivers }] of this.#shots.entries()) {
      for (const [i, { direction }] of receivers.entries()) {
        const offset = offsetOf(placed.receivers[i], placed.source);
        if (offset < least) continue;
        // A volume spreads a wave one dimension further than a section does.
        const weight = this.#bench.open.domain.y ? 1 / offset : 1;
        const size = Math.hypot(values[shot][2 * i], values[shot][2 * i + 1]);
        const sum = sums[direction ? 1 : 0];
        sum.error += weight * errorAt(shot, i, size, offset < this.#near) ** 2;
        sum.size += weight * size * size;
      }
    }
    return Math.max(...sums.map(({ error, size }) => (size === 0 ? 0 : Math.sqrt(error / size))));
  }
}
