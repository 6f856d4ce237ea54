import { InputError } from '../../engine/errors.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import { listed, type Notes, parseHeading, quoted } from '../common/notes.ts';
import { metresIn } from '../common/units.ts';
import type { DecimalMark } from '../formats/text/dialect.ts';
import type { Table } from '../formats/text/table.ts';

export const SECONDS_IN = { s: 1, ms: 1e-3, us: 1e-6 } as const;
export type TimeUnit = keyof typeof SECONDS_IN;

export interface PickOptions {
  /** The station files of a pick table. By default shots.geo and receivers.geo beside it. */
  sources?: string;
  receivers?: string;
  /** Of the times and their errors. By default what the columns' names say, or else seconds. */
  timeUnit?: TimeUnit;
  /** In seconds, for every pick. By default the file's own errors, or else 1 ms. */
  error?: number;
  /** By default 2 for stations along one line. */
  dimensions?: 2 | 3;
  decimal?: DecimalMark;
}

/** One row of a file of picks, in metres with z down, and seconds. Picks at one station share its very object. */
export interface ListedPick {
  source: Point;
  receiver: Point;
  time: number;
  error?: number;
}

export interface Listing {
  picks: ListedPick[];
  /** Stations that shape the ground even if no pick names them. */
  stations: Point[];
}

export interface Reading {
  file: string;
  options: PickOptions;
  notes: Notes;
}

/** A table's columns, found by their names. */
export class Columns {
  readonly names: string[];
  readonly #units: (string | undefined)[];
  readonly #file: string;

  constructor(file: string, { columns = [] }: Pick<Table, 'columns'>) {
    const headings = columns.map((column) =>
      parseHeading(column.replace(/^#\s*/, '').replace(/[\s_/-]+(s|ms|us|sec|msec)$/i, ' ($1)')),
    );
    this.#file = file;
    this.names = headings.map(({ name }) => name);
    this.#units = headings.map(({ unit }) => unit);
  }

  /** Undefined where no name fits. */
  find(fits: RegExp | ((name: string) => boolean)): number | undefined {
    const found = this.names.filter((name) => (fits instanceof RegExp ? fits.test(name) : fits(name)));
    if (found.length > 1)
      throw new InputError(
        `The columns ${listed(found)} of ${this.#file} mean the same. Remove or rename all but one.`,
      );
    return found.length ? this.names.indexOf(found[0]) : undefined;
  }

  metres(column: number): number {
    return metresIn(this.#units[column] ?? 'm') ?? this.#refuseUnit(column, 'm, km or ft');
  }

  /** Undefined where the name gives no unit. */
  seconds(column: number): number | undefined {
    const unit = this.#units[column]
      ?.replace(/^milli/, 'm')
      .replace(/^(micro|μ)/, 'u')
      .replace(/sec(ond)?s?$/, 's');
    if (unit === undefined) return undefined;
    return Object.hasOwn(SECONDS_IN, unit) ? SECONDS_IN[unit as TimeUnit] : this.#refuseUnit(column, 's, ms or us');
  }

  #refuseUnit(column: number, known: string): never {
    throw new InputError(
      `The column ${quoted(this.names[column])} of ${this.#file} is in ${quoted(this.#units[column] ?? '')}, and not in ${known}. Convert it.`,
    );
  }
}
