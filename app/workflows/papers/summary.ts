/** The rows of `reproduce` in words. A figure outside its slack is a miss, whether or not its reason is known. */
import { roundTo } from '../../../engine/format.ts';
import { PAPERS, type Row } from './reproduce.ts';

export const OUTCOMES: Record<Row['verdict'], string> = {
  matches: 'within slack',
  explained: 'MISSED, explained',
  differs: 'MISSED',
  'not run': 'not run',
};

const distinct = <T>(values: T[]): T[] => [...new Set(values)];

/** How far from the paper's figure ours may lie. */
export function slackOf({ published, range: [least, most] }: Row, asShare = false): string {
  const [below, above] = [published - least, most - published].map((gap) =>
    asShare ? `${roundTo((100 * gap) / published)}%` : `${roundTo(gap)}`,
  );
  if (least === 0 && most > published) return `+${above}`;
  if (below === above) return `±${above}`;
  return most === published ? 'at most' : `-${below}, +${above}`;
}

/** As amounts, or as shares of the paper's figures where that takes fewer. */
function slacksOf(rows: Row[]): string {
  const [amounts, shares] = [false, true].map((asShare) => distinct(rows.map((row) => slackOf(row, asShare))));
  return (shares.length < amounts.length ? shares : amounts).join(' or ');
}

function tally(rows: Row[]): string {
  const count = (wanted: Row['verdict']): number => rows.filter(({ verdict }) => verdict === wanted).length;
  const missed = `missed: ${count('differs') + count('explained')} (${count('explained')} explained)`;
  return `within slack: ${count('matches')}, ${missed}, not run: ${count('not run')}`;
}

/** A line for each table, and one for them all. */
export function summarise(rows: Row[]): string {
  const titleOf = ({ paper, table }: Row): string => PAPERS[paper] + (table && `, table ${table}`);
  const tables = distinct(rows.map(titleOf)).map((title) => {
    const own = rows.filter((row) => titleOf(row) === title);
    return `${title}, slack ${slacksOf(own)}; ${tally(own)}`;
  });
  return [...tables, `In all, ${tally(rows)}`].join('\n');
}
