// Whether a start is close enough, and whether a result can be trusted, judged from the stored data alone.
import { formatHertz, roundTo } from '../../../engine/format.ts';
import {
  liveTraces,
  meanResidual,
  residualCoherence,
  type Skipping,
  skippingOf,
} from '../../../engine/inversion/fit-checks.ts';
import { alongTheLine, fitPanel } from './fit-panel.ts';
import type { Inversion } from './open-inversion.ts';
import type { InversionStep, Verdict } from './record.ts';

/** Of the traces: fewer than this at skipped offsets do not lead an inversion astray. */
const TOLERATED_SKIPPING = 0.1;
/** Residuals, as shares of the typical amplitude. A model that is unrelated to the data gives about 0.85. */
const RESIDUAL = { poor: 0.5, doubtful: 0.3, large: 0.15, negligible: 0.05 };
/** A residual that neighbouring traces share more of than this is not noise. */
const MOST_COHERENCE = 0.3;
/** Held-out traces that fit this much worse than the others show a model that is shaped by noise. */
const OVERFITTING = { ratio: 1.5, fewestTraces: 10 };
const MOST_AT_BOUNDS = 0.05;

const percent = (share: number): string => `${share < 0.1 ? roundTo(100 * share, 2) : Math.round(100 * share)}%`;

async function skippingAt(inversion: Inversion, { index, group }: InversionStep): Promise<Skipping | undefined> {
  const skipping = skippingOf(await fitPanel(inversion, index, inversion.record.groups[group].frequencies[0]));
  return skipping.share > TOLERATED_SKIPPING ? skipping : undefined;
}

/** For the step that begins a group. */
export async function skippingWarnings(inversion: Inversion, step: InversionStep): Promise<string[]> {
  const skipping = await skippingAt(inversion, step);
  if (!skipping) return [];
  const remedy =
    step.group === 0 ? 'Start from a lower frequency or a better model' : 'Add a lower frequency before it';
  return [
    `Cycle skipping is likely at ${formatHertz(inversion.record.groups[step.group].frequencies[0])}: for ` +
      `${percent(skipping.share)} of the traces, at offsets from ${roundTo(skipping.from)} m, the model is half a cycle ` +
      `or more from the data, or the data are noise. ${remedy}, or lower inversion.offsets.max.`,
  ];
}

interface Residuals {
  fitted: number;
  /** NaN where too few traces are held out to tell. */
  heldOut: number;
  /** Whether the residual varies at random from one trace to the next. */
  isNoise: boolean;
}

async function residualsAt(inversion: Inversion, { index }: InversionStep): Promise<Residuals> {
  const panel = alongTheLine(inversion, await fitPanel(inversion, index));
  const traces = liveTraces(panel);
  const [fitted, held] = [0, 1].map((isHeld) => traces.filter((i) => panel.heldOut[i] === isHeld));
  const phaseOnly = inversion.record.job.inversion?.misfit?.type === 'phase';
  return {
    fitted: meanResidual(panel, fitted, phaseOnly),
    heldOut: meanResidual(panel, held.length >= OVERFITTING.fewestTraces ? held : [], phaseOnly),
    isNoise: residualCoherence(panel, traces, panel.channels, phaseOnly) < MOST_COHERENCE,
  };
}

interface Outcome {
  hertz: string;
  before: Residuals;
  after: Residuals;
  beganSkipped: boolean;
  endsSkipped: boolean;
}

async function outcomeOf(inversion: Inversion, group: number): Promise<Outcome> {
  const steps = inversion.record.steps.filter((step) => step.group === group);
  const [first, last] = [steps[0], steps[steps.length - 1]];
  return {
    hertz: formatHertz(Math.max(...inversion.record.groups[group].frequencies)),
    before: await residualsAt(inversion, first),
    after: await residualsAt(inversion, last),
    beganSkipped: (await skippingAt(inversion, first)) !== undefined,
    endsSkipped: (await skippingAt(inversion, last)) !== undefined,
  };
}

async function shareAtBounds(inversion: Inversion): Promise<number> {
  const { bounds, parameters } = inversion.record;
  if (!parameters.includes('vp')) return 0;
  const [start, { values }] = [await inversion.model(0), await inversion.model()];
  const isDriven = (value: number, i: number): boolean =>
    value !== start.values[i] && (value <= bounds.min || value >= bounds.max);
  return values.filter(isDriven).length / values.length;
}

type Reasons = (string | false | undefined)[];

function faultsOf({ record }: Inversion, outcomes: Outcome[]): Reasons {
  const { after, endsSkipped } = outcomes[outcomes.length - 1];
  const wasSkipped = outcomes.some(({ beganSkipped }) => beganSkipped);
  const [first = 0, last = 0] = [record.steps[0].modelError, record.steps.at(-1)?.modelError];
  return [
    after.fitted > (wasSkipped ? RESIDUAL.doubtful : RESIDUAL.poor) && 'the model does not explain the data',
    endsSkipped && 'its waves are still half a cycle or more from the data at some offsets',
    first > 0 && last > 1.05 * first && `its error rose from ${roundTo(first)} to ${roundTo(last)} m/s`,
  ];
}

function doubtsOf({ record: { choices, groups } }: Inversion, outcomes: Outcome[], atBounds: number): Reasons {
  const { before, after } = outcomes[outcomes.length - 1];
  const unexplained = outcomes.slice(0, -1).find((outcome) => outcome.after.fitted > RESIDUAL.poor);
  const skipped = outcomes.find(({ beganSkipped }) => beganSkipped);
  const hasGained = outcomes.some((outcome) => outcome.after.fitted < 0.9 * outcome.before.fitted);
  const remedy = groups.at(-1)?.ending === 'iterations' ? ', which more iterations may find' : '';
  const isLarge = (residual: number): boolean => residual > RESIDUAL.negligible;
  return [
    after.isNoise
      ? after.fitted > RESIDUAL.doubtful && 'that is more than the noise of good data'
      : after.fitted > RESIDUAL.large &&
        `it does not look like noise, so the model lacks waves that the data hold${remedy}`,
    unexplained && `the data at ${unexplained.hertz} were not explained`,
    skipped && `cycles may have been skipped at ${skipped.hertz}`,
    !hasGained && isLarge(after.fitted) && 'the fit is hardly better than at the start',
    isLarge(after.heldOut - after.fitted) &&
      after.heldOut > Math.min(before.heldOut, OVERFITTING.ratio * after.fitted) &&
      'the held-out traces did not gain as the others did, so the model fits noise or too few data',
    choices?.reach !== undefined && `the records are too short to hold echoes from below ${choices.reach} m`,
    atBounds > MOST_AT_BOUNDS && `${percent(atBounds)} of the samples were driven to a bound`,
  ];
}

/** For an inversion that is complete. */
export async function verdictOf(inversion: Inversion): Promise<Verdict> {
  const outcomes: Outcome[] = [];
  for (const group of inversion.record.groups.keys()) outcomes.push(await outcomeOf(inversion, group));
  const last = outcomes[outcomes.length - 1];
  const { fitted, heldOut } = last.after;
  const figures =
    `At ${last.hertz} the residual is ${percent(fitted)} of the data` +
    (Number.isNaN(heldOut) ? '' : `, and ${percent(heldOut)} on held-out traces`);
  const [faults, doubts] = [
    faultsOf(inversion, outcomes),
    doubtsOf(inversion, outcomes, await shareAtBounds(inversion)),
  ].map((reasons) => reasons.filter(Boolean).join('; '));
  if (faults) {
    const advice =
      'Check the wavelet, the free surface and the geometry, and start from lower frequencies or a better model.';
    return { grade: 'poor', text: `Poor fit: do not trust this model. ${figures}: ${faults}. ${advice}` };
  }
  if (doubts) return { grade: 'doubtful', text: `Doubtful fit. ${figures}: ${doubts}.` };
  if (fitted <= RESIDUAL.large) return { grade: 'good', text: `Good fit. ${figures}.` };
  return { grade: 'good', text: `Good fit, to noisy data. ${figures}: it varies from trace to trace as noise does.` };
}
