// Makes a job measure its own error at a few frequencies, and choose its grids by it.

import { formatHertz, formatPercent, roundTo } from '../../../engine/format.ts';
import type { Face } from '../../../engine/grid/geometry.ts';
import { FACES } from '../../../engine/grid/geometry.ts';
import { type Grid, thicknessAt } from '../../../engine/grid/grid.ts';
import { summariseModel } from '../../../engine/grid/model-summary.ts';
import type { EarthModel } from '../../../engine/grid/property.ts';
import type { Refinement } from '../../../engine/grid/request.ts';
import type { Resources } from '../plan/resources.ts';
import { type PlanOptions, resourcesOf } from '../plan/resources.ts';
import { fitsAt } from '../plan/schedule.ts';
import { type Accuracy, type OpenJob, withJob } from '../problem/open.ts';
import { type Runner, withRunner } from '../runner/runner.ts';
import type { Job } from '../schema/job.ts';
import { DEFAULT_ACCURACY } from './describe.ts';
import { type Finding, firstTrial, fixesSampling, isFinest, searchAt, thicknessFor } from './search.ts';
import { evenly, sectionsOf } from './section.ts';
import type { Bench } from './trial.ts';

const MOST_FREQUENCIES = 3;
/** `plan` gives the estimate up where one solve, or all of them together, would have more unknowns than this. */
const CHEAP_UNKNOWNS = { each: 400_000, all: 1_500_000 };
const TOO_COSTLY = new Error('The estimate would take too long for a plan.');

interface SteerOptions {
  signal?: AbortSignal;
  /** Its threads are used, and left running. */
  runner?: Runner;
  onlyIfCheap?: boolean;
  inMemory?: boolean;
  /** Gives the model that will be solved, where that is not the job's own. */
  solved?(open: OpenJob): EarthModel | undefined;
}

/** The lowest quarter of a wavelet's band carries little of a trace. */
function triedFrequencies({ frequencies, job }: OpenJob): number[] {
  const rising = [...new Set(frequencies)].sort((a, b) => a - b);
  return evenly(rising.slice(job.time ? Math.floor(rising.length / 4) : 0), MOST_FREQUENCIES);
}

/** The findings on either side of a frequency, or the one at or nearest to it. */
function around(findings: Finding[], frequency: number): Finding[] {
  const below = findings.findLast((finding) => finding.frequency <= frequency);
  const above = findings.find((finding) => finding.frequency >= frequency);
  return [...new Set([below, above])].filter((finding) => finding !== undefined);
}

function strictest(findings: Finding[]): Refinement {
  const refinements = findings.map(({ refinement }) => refinement);
  const faces = refinements.flatMap(({ thickness = {} }) => Object.keys(thickness) as Face[]);
  return {
    sampling: Math.max(...refinements.map(({ sampling = 1 }) => sampling)),
    thickness: Object.fromEntries(
      faces.map((face) => [face, Math.max(...refinements.map(({ thickness }) => thickness?.[face] ?? 1))]),
    ),
  };
}

function accuracyAt({ domain }: OpenJob, findings: Finding[], frequency: number): Accuracy {
  const near = around(findings, frequency);
  const worst = near.reduce((a, b) => (b.estimate > a.estimate || Number.isNaN(b.estimate) ? b : a));
  if (Number.isNaN(worst.estimate)) return { frequency, estimate: null, method: 'none: a trial solve failed' };
  const tried = domain.y
    ? "vertical sections on a finer grid, and the side layers' echoes"
    : 'a finer grid with thicker layers';
  const { estimate, beyond } = worst;
  return {
    frequency,
    estimate: roundTo(estimate, 2),
    method: worst.frequency === frequency ? tried : `as at ${formatHertz(worst.frequency)}`,
    beyond: beyond && { distance: roundTo(beyond.distance), estimate: roundTo(beyond.estimate, 2) },
  };
}

function remedyFor(
  open: OpenJob,
  { grid, usual, missed }: Required<Pick<Finding, 'grid' | 'usual' | 'missed'>>,
  target: number,
): string {
  const { job } = open;
  const smoothed = missed.smoothing > Math.hypot(missed.grid, missed.layers);
  if (smoothed || (isFinest(grid) && missed.grid > missed.layers)) {
    const cause = smoothed
      ? 'Most of it comes from suppressing the spurious shear wave of anelliptic rock, whatever the grid.'
      : `A finer grid would carry the spurious shear wave of the anelliptic rock${grid.anisotropy?.place}.`;
    return open.domain.y ? cause : `${cause} If no source or receiver lies in such rock, set grid.shearWave to "keep".`;
  }
  // The error falls at least as the square of the spacing, and much faster below 6 points a wavelength.
  const coarse = grid.scheme === 'compact' && grid.pointsPerWavelength < 5.9;
  const finer = coarse ? 6 / grid.pointsPerWavelength : Math.sqrt(missed.grid / (0.6 * target));
  const thickest = (mesh: Grid): number =>
    Math.max(
      ...Object.values(FACES)
        .flat()
        .map((face) => thicknessAt(mesh, face)),
    );
  const thickness = Math.max(thickest(grid) * thicknessFor(missed.layers, target / 5), 1.5 * thickest(usual));
  const settings = [
    ...(missed.grid > target / 2
      ? [
          job.grid?.spacing
            ? `grid.spacing to ${roundTo(grid.step / finer, 2)}`
            : `grid.pointsPerWavelength to ${Math.ceil(grid.pointsPerWavelength * finer - 1e-6)}`,
        ]
      : []),
    ...(missed.layers > target / 2 && missed.layers > missed.grid / 2
      ? [`grid.layerThickness to ${roundTo(thickness, 2)}`]
      : []),
  ].join(' and ');
  if (missed.memory)
    return `A better grid does not fit in memory. Allow more (solver.maxMemory), or crop the domain and set ${settings}.`;
  const fixed = (fixesSampling(open) && job.grid?.scheme !== 'second-order') || job.grid?.layerThickness !== undefined;
  return `Set ${settings}${fixed ? ', or leave the choice to Helmwave' : ''}.`;
}

function warningsOf(open: OpenJob, findings: Finding[], target: number): string[] {
  const errorOf = ({ beyond, estimate }: Finding): number => beyond?.estimate ?? estimate;
  const failed = findings.find(({ estimate }) => Number.isNaN(estimate));
  if (failed) {
    return [
      `At ${formatHertz(failed.frequency)} the error could not be estimated, since a trial solve failed. Check the result on a finer grid.`,
    ];
  }
  const [worst] = findings.filter(({ missed }) => missed).sort((a, b) => errorOf(b) - errorOf(a));
  if (!worst?.missed) return [];
  return [
    `At ${formatHertz(worst.frequency)} the estimated error is ${formatPercent(errorOf(worst))}, ${roundTo(errorOf(worst), 2) > target ? 'above' : 'just above'} the target of ${formatPercent(target)}. ` +
      remedyFor(open, { ...worst, missed: worst.missed }, target),
  ];
}

async function steerOn(bench: Bench, target: number, onlyIfCheap = false): Promise<OpenJob> {
  const { open, resources } = bench;
  const tried = triedFrequencies(open);
  const highest = tried[tried.length - 1];
  // Such a job is about to be refused.
  if (!fitsAt(open, resources, highest, bench.inMemory)) return open;
  const { plans } = firstTrial(bench, highest, target);
  if (onlyIfCheap && plans.some(({ grid }) => grid.unknowns > CHEAP_UNKNOWNS.each)) throw TOO_COSTLY;
  if (plans.some(({ layout }) => !layout.fits)) {
    return {
      ...open,
      accuracy: open.frequencies.map((frequency) => ({
        frequency,
        estimate: null,
        method: 'none: it does not fit in memory',
      })),
      warnings: [
        ...open.warnings,
        'The error was not estimated, since that takes a finer grid than fits in memory. Allow more (solver.maxMemory), or set grid.accuracy to false.',
      ],
    };
  }
  const findings: Finding[] = [];
  for (const frequency of tried) findings.push(await searchAt(bench, frequency, target));
  return {
    ...open,
    refinementAt: (frequency) => strictest(around(findings, frequency)),
    accuracy: open.frequencies.map((frequency) => accuracyAt(open, findings, frequency)),
    warnings: [...open.warnings, ...warningsOf(open, findings, target)],
  };
}

/** The same job, with its error estimate and the grids that meet its target. */
export async function steer(
  open: OpenJob,
  resources: Resources,
  { signal, runner, onlyIfCheap, inMemory = false, solved }: SteerOptions = {},
): Promise<OpenJob> {
  const target = open.job.grid?.accuracy ?? DEFAULT_ACCURACY;
  if (target === false) return open;
  const model = solved?.(open);
  if (model) {
    const tried = { ...open, model, summary: await summariseModel(model, open.domain) };
    const steered = await steer(tried, resources, { signal, runner, onlyIfCheap, inMemory });
    return { ...steered, model: open.model, summary: open.summary };
  }
  let spent = 0;
  const trials = { memoryBytes: 0, seconds: 0 };
  const charge: Bench['charge'] = ({ grid: { unknowns }, layout }) => {
    trials.memoryBytes = Math.max(trials.memoryBytes, layout.memoryBytes);
    trials.seconds += layout.seconds;
    spent += unknowns;
    if (onlyIfCheap && (unknowns > CHEAP_UNKNOWNS.each || spent > CHEAP_UNKNOWNS.all)) throw TOO_COSTLY;
  };
  const on = (threads: Runner): Promise<OpenJob> =>
    steerOn({ open, resources, runner: threads, inMemory, charge, sections: sectionsOf(open) }, target, onlyIfCheap);
  try {
    return { ...(await (runner ? on(runner) : withRunner(resources, signal, on))), trials };
  } catch (cause) {
    if (cause !== TOO_COSTLY) throw cause;
    const later =
      'The error will be estimated when the job is solved, and the grids may then be refined, which takes more memory and time than this plan says.';
    return { ...open, trials, assumptions: [...open.assumptions, later] };
  }
}

/** Holds a job's files open, with its grids chosen, while `work` runs. */
export const withSteeredJob = <T>(
  job: Job | string,
  options: PlanOptions & Pick<SteerOptions, 'onlyIfCheap' | 'solved'>,
  work: (open: OpenJob) => T | Promise<T>,
): Promise<T> =>
  withJob(job, options, async (open) => work(await steer(open, resourcesOf(options, open.settings), options)));
