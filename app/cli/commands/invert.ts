import { join } from 'node:path';
import type { Command } from 'commander';
import { countOf, formatSeconds, roundTo } from '../../../engine/format.ts';
import { describeAccuracy } from '../../jobs/accuracy/describe.ts';
import type { InvertOptions } from '../../workflows/inversion/invert.ts';
import type { InversionEvent } from '../../workflows/inversion/progress.ts';
import {
  FILES,
  type InversionRecord,
  type InversionStep,
  named,
  type ParameterChange,
  withUnit,
} from '../../workflows/inversion/record.ts';
import { wholeNumber } from '../options/common.ts';
import { loadPlugIn, withFitOptions } from '../options/fit.ts';
import { EXIT, interruptSignal, printJson } from '../terminal/print.ts';
import { ProgressDisplay } from '../terminal/progress.ts';

interface Flags extends Omit<InvertOptions, 'misfit' | 'regulariser'> {
  misfit?: string;
  regulariser?: string;
  json?: boolean;
  quiet?: boolean;
}

function describeChange(name: string, { largestUpdate = 0, modelError }: Partial<ParameterChange> = {}): string {
  const parts = [
    largestUpdate > 0 && `update ${roundTo(largestUpdate)}`,
    modelError !== undefined && `error ${roundTo(modelError)}`,
  ];
  return parts.some(Boolean) ? [name, ...parts.filter(Boolean)].join(' ') : '';
}

function describeBounds({ parameters, bounds }: InversionRecord): string {
  const ranges = parameters.map((name) => {
    const { min, max } = (name !== 'vp' && bounds[name]) || bounds;
    return `${name} from ${min} to ${withUnit(max, name)}`;
  });
  return ranges.join(', ');
}

function describeStep(step: InversionStep): string {
  const parts = [
    `${String(step.iteration).padStart(4)}  misfit ${step.misfit.toExponential(3)} (${step.relativeMisfit.toFixed(4)})`,
    step.penalty !== 0 && `penalty ${roundTo(step.penalty)}`,
    step.heldOut && `held out ${step.heldOut.relativeMisfit.toFixed(4)}`,
    step.largestUpdate > 0 && `update ${roundTo(step.largestUpdate)} m/s`,
    step.modelError !== undefined && `error ${roundTo(step.modelError, 4)} m/s`,
    describeChange('density', step.density),
    describeChange('1/Q', step.q),
    formatSeconds(step.seconds),
  ];
  return parts.filter(Boolean).join('  ');
}

function reporter(display: ProgressDisplay, quiet: boolean): (event: InversionEvent) => void {
  let groups: InversionRecord['groups'] = [];
  let named = -1;
  return (event) => {
    if (event.type === 'warning') display.line(`Warning: ${event.message}`);
    if (quiet) return;
    if (event.type === 'started') {
      const { steps, assumptions, accuracy } = event.record;
      groups = event.record.groups;
      for (const assumption of assumptions) display.line(`Assumed: ${assumption}`);
      const resumed = steps.length ? ` ${countOf(steps.length, 'step')} done already.` : '';
      display.line(
        `${countOf(groups.length, 'group')} of frequencies, with ${describeBounds(event.record)}.${resumed}`,
      );
      if (accuracy) display.line(`Estimated error of modelling the start: ${describeAccuracy(accuracy)}.`);
    } else if (event.type === 'shots') {
      display.update(
        `iteration ${event.iteration}, ${event.done}/${event.total} shots`,
        event.fraction,
        event.secondsLeft,
      );
    } else if (event.type === 'step') {
      const { group } = event.step;
      if (group !== named)
        display.line(`Group ${group + 1}: ${groups[group].frequencies.map((f) => roundTo(f, 6)).join(', ')} Hz`);
      named = group;
      display.line(describeStep(event.step));
    }
  };
}

async function run(path: string, { json, quiet = false, misfit, regulariser, ...options }: Flags): Promise<void> {
  const { invert } = await import('../../workflows/inversion/invert.ts');
  const display = new ProgressDisplay();
  const { record } = await invert(path, {
    ...options,
    misfit: await loadPlugIn(misfit),
    regulariser: await loadPlugIn(regulariser),
    signal: interruptSignal(),
    onProgress: reporter(display, quiet),
  }).finally(() => display.close());
  if (record.error) {
    console.error(`${record.error} The iterations before it are kept.`);
    process.exitCode = EXIT.unconverged;
  }
  const { verdict } = record;
  if (verdict && verdict.grade !== 'good' && (json || quiet)) console.error(`Warning: ${verdict.text}`);
  if (json) return printJson(record);
  if (quiet || record.error) return;
  const stalled = record.groups.flatMap(({ ending }, index) => (ending === 'stalled' ? [index + 1] : []));
  if (stalled.length) console.log(`No lower misfit was found in group ${stalled.join(', ')}, which ended early.`);
  const ending =
    record.status === 'complete'
      ? `Done in ${formatSeconds(process.uptime())}.`
      : 'Paused: run the command again to go on.';
  const stems = record.parameters.map((name) => join(options.out, named('model', name)));
  console.log(`${ending} Model: ${stems.map((stem) => `${stem}.npy`).join(', ')}`);
  if (record.job.output?.pictures !== 0)
    console.log(
      `Pictures: ${[...stems.map((stem) => `${stem}.png`), join(options.out, FILES.phasePicture)].join(', ')}`,
    );
  if (verdict) console.log(verdict.text);
}

export function register(program: Command): void {
  const command = program
    .command('invert')
    .description('invert observed data for vp, density or Q; the same command resumes');
  withFitOptions(command)
    .option('--regulariser <module>', 'a JavaScript module whose default export is your own regulariser')
    .option('--steps <count>', 'pause after so many more iterations', wholeNumber)
    .action(run);
}
