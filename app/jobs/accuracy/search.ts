// The coarsest grid and the thinnest layers that meet a job's target at one frequency.

import { hasLayer } from '../../../engine/grid/axis.ts';
import { FACES, type Face } from '../../../engine/grid/geometry.ts';
import type { Grid } from '../../../engine/grid/grid.ts';
import type { Refinement } from '../../../engine/grid/request.ts';
import { fitsAt } from '../plan/schedule.ts';
import { gridAt, type OpenJob } from '../problem/open.ts';
import { type Bench, Trial } from './trial.ts';

/** The factors that are tried. They are few, so that a small change of the model seldom changes the grid. */
const SAMPLINGS = { flat: [1, 7 / 6, 4 / 3, 1.5, 1.75, 2, 2.5, 3, 4, 5], volume: [1, 7 / 6, 4 / 3, 1.5, 1.75, 2] };
const THICKNESSES = [1, 1.2, 1.4, 1.7, 2, 2.4, 2.8, 3.4, 4, 5, 6];
/** Shares of the target: what an estimate may reach, what a refinement aims for, and what each group of layers may take. */
const SHARES = { accepted: 0.8, aimed: 0.6, layers: 0.25 };
const MOST_ROUNDS = 5;
/** Air on rock, or a slip of unit. No grid mends that, and the search would take minutes to find out. */
const HOPELESS_DENSITY_RATIO = 50;
const GROUPS: Face[][] = [[...FACES.z], [...FACES.x, ...FACES.y]];

export interface Finding {
  frequency: number;
  refinement: Refinement;
  grid: Grid;
  usual: Grid;
  /** NaN where a section could not be solved. */
  estimate: number;
  beyond?: { distance: number; estimate: number };
  /** Where the target is missed: the parts of the estimate, and whether memory stood in the way. */
  missed?: { grid: number; layers: number; smoothing: number; memory: boolean };
}

export const fixesSampling = ({ job: { grid } }: OpenJob): boolean =>
  grid?.spacing !== undefined || grid?.pointsPerWavelength !== undefined || grid?.scheme === 'second-order';

/** A section of a closed volume without loss resonates, but not as the volume does. */
const rings = ({ domain, boundaries, summary, damping }: OpenJob): boolean =>
  domain.y !== undefined &&
  !summary.lossy &&
  damping === 0 &&
  Object.values(boundaries).every((kind) => kind === 'free' || kind === 'rigid');

/** A finer grid would carry the spurious shear wave of anelliptic rock. */
export const isFinest = ({ step, anisotropy }: Grid): boolean => step < 1.01 * (anisotropy?.finestStep ?? 0);

const rungFor = (rungs: number[], wanted: number): number =>
  rungs.find((rung) => rung >= wanted - 1e-9) ?? rungs[rungs.length - 1];

function thickened(refinement: Refinement, faces: readonly Face[], factor: (now: number) => number): Refinement {
  const changed = faces.map((face) => [face, factor(refinement.thickness?.[face] ?? 1)]);
  return { ...refinement, thickness: { ...refinement.thickness, ...Object.fromEntries(changed) } };
}

/** A grazing wave returns as exp(-c thickness^2), and a steep one as exp(-c thickness). This lies between them. */
export const thicknessFor = (error: number, wanted: number): number =>
  (Math.log(wanted) / Math.log(Math.min(error, 0.3))) ** 0.75;

class Search {
  readonly #bench: Bench;
  readonly #frequency: number;
  readonly #target: number;
  readonly #usual: Grid;
  #lacksMemory = false;

  constructor(bench: Bench, frequency: number, target: number) {
    this.#bench = bench;
    this.#frequency = frequency;
    this.#target = target;
    const { open } = bench;
    const grid = { ...open.job.grid, layerThickness: undefined };
    this.#usual = gridAt({ ...open, job: { ...open.job, grid } }, frequency);
  }

  /** A loose target starts from thinner layers. */
  get start(): Refinement {
    const factor = Math.min(1, thicknessFor(0.01, Math.min(this.#target, 0.1)));
    return factor < 1 ? thickened({}, GROUPS.flat(), () => factor) : {};
  }

  trial = (refinement: Refinement): Trial =>
    new Trial(this.#bench, this.#frequency, this.#gridOf(refinement), this.#usual);

  async run(): Promise<Finding> {
    let refinement = this.start;
    for (let round = 1; ; round++) {
      const trial = this.trial(refinement);
      const { sides, echo } = await this.#quietSides(trial, refinement);
      const [curable, smoothing] = [Math.hypot(await trial.error(), echo), await trial.smoothingError()];
      const error = Math.hypot(curable, smoothing);
      const met =
        !(error > SHARES.accepted * this.#target) || curable < Math.max(smoothing / 2, SHARES.aimed * this.#target);
      const next = met || round === MOST_ROUNDS ? sides : await this.#improve(trial, sides);
      refinement = next;
      if (next !== sides) continue;

      const { nearField } = trial;
      const gridError = error > this.#target ? Math.min(curable, await trial.gridError()) : undefined;
      return {
        ...{ frequency: this.#frequency, refinement, grid: this.#gridOf(refinement), usual: this.#usual },
        estimate: Math.hypot(await trial.error(true), echo, smoothing),
        beyond: nearField === undefined ? undefined : { distance: nearField, estimate: error },
        missed:
          gridError === undefined
            ? undefined
            : {
                grid: gridError,
                layers: Math.sqrt(curable ** 2 - gridError ** 2),
                smoothing,
                memory: this.#lacksMemory,
              },
      };
    }
  }

  get #steersLayers(): boolean {
    const { job } = this.#bench.open;
    return job.grid?.layerThickness === undefined && job.grid?.scheme !== 'second-order';
  }

  #gridOf = (refinement: Refinement): Grid =>
    gridAt({ ...this.#bench.open, refinementAt: () => refinement }, this.#frequency);

  #fits(refinement: Refinement): boolean {
    const { open, resources } = this.#bench;
    const fits =
      fitsAt({ ...open, refinementAt: () => refinement }, resources, this.#frequency, this.#bench.inMemory) &&
      this.trial(refinement).plans.every(({ layout }) => layout.fits);
    this.#lacksMemory ||= !fits;
    return fits;
  }

  /** Thickens the layers at a volume's sides. That takes no further solve. */
  async #quietSides(trial: Trial, given: Refinement): Promise<{ sides: Refinement; echo: number }> {
    if (!this.#bench.open.domain.y) return { sides: given, echo: 0 };
    const echoOf = await trial.echoes();
    let sides = given;
    const echoes = (['x', 'y'] as const).map((axis) => {
      let echo = echoOf(this.#gridOf(sides), axis);
      for (const rung of this.#steersLayers ? THICKNESSES : []) {
        if (!(echo > 2 * SHARES.layers * this.#target)) break;
        const thicker = thickened(sides, FACES[axis], (now) => Math.max(now, rung));
        if (!this.#fits(thicker)) break;
        [sides, echo] = [thicker, echoOf(this.#gridOf(thicker), axis)];
      }
      return echo;
    });
    return { sides, echo: Math.hypot(...echoes) };
  }

  /** Gives the same refinement where nothing more can be done. */
  async #improve(trial: Trial, given: Refinement): Promise<Refinement> {
    const { open } = this.#bench;
    if (open.summary.densityRatio > HOPELESS_DENSITY_RATIO) return given;
    const allowed = SHARES.layers * this.#target;
    let best = given;
    for (const group of this.#steersLayers ? GROUPS : []) {
      const faces = group.filter((face) => hasLayer(open.boundaries[face]));
      const error = faces.length > 0 ? await trial.layerError(faces) : 0;
      const thicker = thickened(best, faces, (now) => rungFor(THICKNESSES, now * thicknessFor(error, 0.6 * allowed)));
      const grows = faces.some((face) => (thicker.thickness?.[face] ?? 1) > (best.thickness?.[face] ?? 1));
      if (error > allowed && grows && this.#fits(thicker)) best = thicker;
    }
    if (fixesSampling(open) || rings(open) || trial.isAllNear || isFinest(trial.grid)) return best;
    const [error, now] = [await trial.gridError(), given.sampling ?? 1];
    if (!(error > (best === given ? SHARES.aimed : 0.9 * SHARES.accepted) * this.#target)) return best;
    // The error falls about as the square of the spacing.
    const rungs = SAMPLINGS[open.domain.y ? 'volume' : 'flat'];
    const wanted = rungFor(rungs, now * Math.sqrt(error / (SHARES.aimed * this.#target)));
    const sampling = rungs.findLast((rung) => rung > now && rung <= wanted && this.#fits({ ...best, sampling: rung }));
    return sampling === undefined ? best : { ...best, sampling };
  }
}

export const searchAt = (bench: Bench, frequency: number, target: number): Promise<Finding> =>
  new Search(bench, frequency, target).run();

/** The first trial of a search, from which its cost can be told. */
export function firstTrial(bench: Bench, frequency: number, target: number): Trial {
  const search = new Search(bench, frequency, target);
  return search.trial(search.start);
}
