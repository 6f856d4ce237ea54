/** Several methods on one matrix, quickest first. */
import { basename } from 'node:path';
import { ALGEBRAIC_NAMES, algebraicMethod } from '../../../engine/methods/algebraic/methods.ts';
import { examine } from '../../../engine/methods/algebraic/needs.ts';
import { UnsuitableMethod } from '../../../engine/methods/algebraic/solver.ts';
import { splitAt } from '../../jobs/schema/named-settings.ts';
import { parseChoice } from './choice.ts';
import type { MatrixInput } from './inputs.ts';
import { type LinsolveRecord, openSystem, type SystemOptions, solveWith } from './linsolve.ts';

export interface RankOptions extends SystemOptions {
  /** Each as `linsolve` takes it. Unless given, all that solve this kind of system. */
  methods?: string[];
  onStart?(name: string): void;
}

export interface RankedMethod extends LinsolveRecord {
  name: string;
  totalSeconds: number;
  /** Of the first right-hand side and those after it, as the method knew it. */
  history: { residual: number; seconds: number }[];
}

export interface Ranking {
  formatVersion: 1;
  title: string;
  tolerance: number;
  /** By total time, and those that missed the tolerance last. */
  methods: RankedMethod[];
  skipped: { name: string; reason: string }[];
}

export async function rankMethods(input: MatrixInput, options: RankOptions = {}): Promise<Ranking> {
  const asked = options.methods?.flatMap((text) => splitAt(text, ','));
  for (const name of asked ?? []) parseChoice(name);
  const system = await openSystem(input, options, 3000);
  const solves = !examine(system.matrix)(['square']);
  const [methods, skipped]: [RankedMethod[], Ranking['skipped']] = [[], []];
  for (const name of asked ??
    ALGEBRAIC_NAMES.filter((each) => algebraicMethod(each).needs.includes('square') === solves)) {
    options.onStart?.(name);
    const history: RankedMethod['history'] = [];
    try {
      const { solution: _, ...record } = solveWith(system, parseChoice(name), (residual, seconds) =>
        history.push({ residual, seconds }),
      );
      methods.push({ name, ...record, totalSeconds: record.setupSeconds + record.solveSeconds, history });
    } catch (cause) {
      if (!(cause instanceof UnsuitableMethod) || asked?.length === 1) throw cause;
      skipped.push({ name, reason: cause.reason });
    }
  }
  methods.sort((a, b) => Number(b.converged) - Number(a.converged) || a.totalSeconds - b.totalSeconds);
  const { rows, columns } = system.matrix;
  const title = `${typeof input === 'string' ? `${basename(input)}, ` : ''}${rows} x ${columns}`;
  return { formatVersion: 1, title, tolerance: system.limits.tolerance, methods, skipped };
}
