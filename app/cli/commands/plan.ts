import type { Command } from 'commander';
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatBytes, formatCount, formatHertz, formatSeconds, roundTo } from '../../../engine/format.ts';
import { describeAccuracy } from '../../jobs/accuracy/describe.ts';
import type { GridPlan, Plan } from '../../jobs/plan/describe.ts';
import type { PlanOptions } from '../../jobs/plan/resources.ts';
import type { InversionPlan } from '../../workflows/inversion/plan.ts';
import { withResources } from '../options/common.ts';
import { formatTable, printJson, warn } from '../terminal/print.ts';
import { formatShape } from '../terminal/solve-report.ts';

const MOST_ROWS = 12;

function rowOf(grid: GridPlan): string[] {
  return [
    formatHertz(grid.frequency),
    `${roundTo(grid.spacing.x)} m`,
    formatShape(grid.shape),
    formatCount(grid.unknowns),
    grid.method,
    `${grid.sessions} x ${grid.threadsPerSession}`,
    formatBytes(grid.peakMemoryBytes),
  ];
}

function describe(plan: Plan): string {
  const domain = Object.entries(plan.domain).map(
    ([axis, [from, to]]) => `${axis} ${roundTo(from, 7)} to ${roundTo(to, 7)} m`,
  );
  const rows = plan.grids.map(rowOf);
  if (rows.length > MOST_ROWS)
    rows.splice(
      MOST_ROWS / 2,
      rows.length - MOST_ROWS,
      rows[0].map(() => '...'),
    );
  const survey = [
    countOf(plan.grids.length, 'frequency', 'frequencies'),
    countOf(plan.sources.length, 'source'),
    `${plan.traces < plan.shots * plan.channels ? 'up to ' : ''}${countOf(plan.channels, 'receiver')}`,
    countOf(plan.traces, 'trace'),
  ];
  const facts = [
    ['Domain', domain.join(', ')],
    ['Survey', survey.join(', ') + (plan.damping ? `, damping ${plan.damping}/s` : '')],
    ['Solves', `${plan.solves}${plan.reciprocity ? ', from the receivers by reciprocity' : ''}`],
    ['Memory', `${formatBytes(plan.peakMemoryBytes)} at the peak, of ${formatBytes(plan.availableMemoryBytes)}`],
    ['Disk', formatBytes(plan.diskBytes)],
    ['Time', `roughly ${formatSeconds(plan.seconds)} on ${countOf(plan.threads, 'thread')}`],
    ...(plan.accuracy ? [['Error', `estimated at ${describeAccuracy(plan.accuracy)}`]] : []),
    ...plan.assumptions.map((assumption) => ['Assumed', assumption]),
  ];
  const heading = ['frequency', 'spacing', 'nodes', 'unknowns', 'method', 'solves x threads', 'memory'];
  return `${formatTable(facts)}\n\n${formatTable([heading, ...rows])}`;
}

function describeInversion(plan: InversionPlan, { threads, assumptions }: Plan): string {
  const facts = [
    [
      'Inversion',
      `${plan.parameters.join(', ')} on ${countOf(plan.samples, 'sample')}, ${formatCount(plan.freeSamples)} of them free`,
    ],
    ['Solves', `up to about ${formatCount(roundTo(plan.solves, 2))}`],
    ['Memory', `${formatBytes(plan.peakMemoryBytes)} at the peak`],
    ['Disk', `up to ${formatBytes(plan.diskBytes)}`],
    ['Time', `roughly ${formatSeconds(plan.seconds)} on ${countOf(threads, 'thread')}, with every iteration`],
    ...plan.assumptions.filter((one) => !assumptions.includes(one)).map((assumption) => ['Assumed', assumption]),
  ];
  const rows = plan.groups.map((group) => [
    `${group.frequencies.map((frequency) => roundTo(frequency, 6)).join(', ')} Hz`,
    String(group.iterations),
    formatCount(group.unknowns),
    formatBytes(group.peakMemoryBytes),
    formatSeconds(group.seconds),
  ]);
  return `${formatTable(facts)}\n\n${formatTable([['group', 'iterations', 'unknowns', 'memory', 'time'], ...rows])}`;
}

export function register(program: Command): void {
  const command = program
    .command('plan')
    .description('check a job, and predict its grids, memory, disk and time, and those of its inversion')
    .argument('<job>', 'the job file, JSON or YAML')
    .option('--observed <data>', 'plan an inversion of these data, and check them against the job');
  withResources(command)
    .option('--json', 'print the plan as JSON')
    .action(async (path: string, { json, ...options }: PlanOptions & { json?: boolean; observed?: string }) => {
      const { plan } = await import('../../workflows/inversion/plan.ts');
      const planned = await plan(path, options);
      if (json) printJson(planned);
      else console.log(describe(planned));
      if (!json && planned.inversion) console.log(`\n${describeInversion(planned.inversion, planned)}`);
      if (!planned.fits) throw new InputError(planned.warnings[0]);
      if (!json)
        for (const warning of new Set([...planned.warnings, ...(planned.inversion?.warnings ?? [])])) warn(warning);
    });
}
