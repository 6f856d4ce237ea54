import { type Command, Option } from 'commander';
import { roundTo } from '../../../engine/format.ts';
import type { PlanOptions } from '../../jobs/plan/resources.ts';
import { SIZES, type Size } from '../../workflows/papers/experiment.ts';
import { chooseExperiments, PAPERS, type Row, reproduce } from '../../workflows/papers/reproduce.ts';
import { OUTCOMES, slackOf, summarise } from '../../workflows/papers/summary.ts';
import { withResources } from '../options/common.ts';
import { EXIT, interruptSignal, printJson } from '../terminal/print.ts';

const WIDTHS = [5, 56, 26, 6, 6, 8, 14];

/** Rows are printed as they finish, so the columns have fixed widths. */
const line = (...cells: string[]): string => cells.map((cell, i) => cell.padEnd(WIDTHS[i] ?? 0)).join('  ');

function describe(row: Row): string {
  const { table, setting, quantity, published, ours, range, verdict, explanation } = row;
  const accepted = range.map((end) => roundTo(end)).join(' to ');
  const figures = line(
    table,
    setting,
    quantity,
    String(published),
    ours === null ? '-' : String(roundTo(ours)),
    slackOf(row),
    accepted,
    OUTCOMES[verdict],
  );
  return explanation ? `${figures}\n       ${explanation}` : figures;
}

async function run(
  choices: string[],
  { size, json, ...options }: PlanOptions & { size: Size; json?: boolean; matrices?: string },
): Promise<void> {
  const rows: Row[] = [];
  const print = json ? console.error : console.log;
  for await (const row of reproduce(chooseExperiments(choices, size), { ...options, signal: interruptSignal() })) {
    if (row.paper !== rows.at(-1)?.paper) {
      print(
        `${PAPERS[row.paper]}\n${line('table', 'setting', 'figure', 'paper', 'ours', 'slack', 'accepted', 'verdict')}`,
      );
    }
    print(describe(row));
    rows.push(row);
  }
  if (json) printJson({ formatVersion: 1, rows });
  else console.log(`\n${summarise(rows)}`);
  if (rows.some(({ verdict }) => verdict === 'differs')) process.exitCode = EXIT.fault;
  else if (rows.some(({ verdict }) => verdict === 'not run')) process.exitCode = EXIT.incomplete;
}

export function register(program: Command): void {
  const command = program
    .command('reproduce')
    .description("run the papers' experiments, and print our figures beside theirs")
    .argument(
      '[tables...]',
      `a paper (${Object.keys(PAPERS).join(', ')}) or one table, as in chen:5.13; all unless given`,
    )
    .option('--matrices <dir>', 'the folder of the SuiteSparse matrices that some tables need')
    .addOption(
      new Option('--size <size>', 'the largest rows to run: seconds, up to a minute, or minutes and gigabytes each')
        .choices(SIZES)
        .default('large'),
    );
  withResources(command).option('--json', 'print the rows as JSON').action(run);
}
