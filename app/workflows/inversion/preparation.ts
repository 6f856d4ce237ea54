// All that is settled before an inversion's first solve. `invert` goes on from here, and `plan` stops here.
import { countOf, formatHertz } from '../../../engine/format.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import type { Regulariser } from '../../../engine/inversion/regularisers.ts';
import type { OpenJob } from '../../jobs/problem/open.ts';
import { resolvedJob } from '../../jobs/problem/resolved.ts';
import { chooseForData, chooseForRecords, describeChoices, NEAR_CELLS } from './choices.ts';
import { DataMisfit } from './data-misfit.ts';
import { dataWarnings, type Fitting, withModelling } from './fitting.ts';
import { FrequencyGroup, summaryOf } from './frequency-group.ts';
import { groupsOf } from './groups.ts';
import { type FitOptions, loadObserved, observedPath } from './observed.ts';
import type { InversionChoices, InversionRecord } from './record.ts';
import { reachOf } from './record-ends.ts';
import { type Start, startOf } from './start.ts';

export interface Preparation {
  fitting: Fitting;
  start: Start;
  /** Of the starting model. */
  summary: ModelSummary;
  groups: FrequencyGroup[];
  /** The record of an inversion that has yet to take a step. */
  blank: InversionRecord;
}

function nearFieldWarnings({ open, modelling, data }: Fitting, summary: ModelSummary, lowest: number): string[] {
  const distance = Math.ceil(NEAR_CELLS.warned * modelling.gridAt(summary, lowest).step);
  const count = open.shots.reduce((sum, _, shot) => sum + data.countWithin([lowest, shot], distance), 0);
  if (count === 0) return [];
  return [
    `${countOf(count, 'value is', 'values are')} recorded within ${distance} m of the source, which the grid of ` +
      `${formatHertz(open.frequencies[lowest])} cannot model. Leave them out with "offsets": {"min": ${distance}} in ` +
      '"inversion", or set a finer grid.spacing.',
  ];
}

function reachWarnings({ recordEnd, reach }: InversionChoices): string[] {
  if (reach === undefined) return [];
  return [
    `The records end at ${recordEnd} s, before any echo returns from below ${reach} m. The inversion will take that ` +
      'silence for the earth, and may spoil the model, also above that depth. Use longer records.',
  ];
}

/** An inversion that goes on from an `earlier` record keeps that record's choices, and makes none of its own. */
export async function withPreparation<T>(
  given: OpenJob,
  options: FitOptions & { regulariser?: Regulariser },
  earlier: InversionRecord | undefined,
  work: (preparation: Preparation) => Promise<T>,
): Promise<T> {
  const formatVersion = earlier?.formatVersion ?? 2;
  const wanted = groupsOf(given, formatVersion);
  const frequencies = [...new Set(wanted.flatMap((group) => group.frequencies))];
  const early = earlier?.choices ?? (await chooseForRecords(given, observedPath(given, options), frequencies));
  const open = { ...given, damping: given.job.damping ?? early.damping ?? given.damping };
  return withModelling(open, options, async (modelling) => {
    const observed = await loadObserved(open, options);
    const start = await startOf(open);
    modelling.modelBytes = start.bytes;
    const summary = await summaryOf(start, start.model);
    const reach = early.recordEnd && reachOf(open, start, early.recordEnd);
    const choices = earlier ? early : { ...early, ...chooseForData(open, observed, summary), reach };
    const fitting = { open, modelling, data: new DataMisfit(open, observed, options.misfit, choices) };
    const groups = wanted.map((group) => new FrequencyGroup(fitting, start, group, options.regulariser));
    const used = frequencies.map((frequency) => open.frequencies.indexOf(frequency));
    const lowest = open.frequencies.indexOf(Math.min(...frequencies));
    const blank: InversionRecord = {
      formatVersion,
      status: 'incomplete',
      job: resolvedJob(open),
      frequencies: open.frequencies,
      shots: open.shots,
      lattice: start.lattice,
      map: open.opened.map,
      parameters: start.space.parameters.map(({ name }) => name),
      choices,
      bounds: start.bounds,
      hasTrueModel: start.trueModels.vp !== undefined,
      groups: wanted,
      steps: [],
      accuracy: open.accuracy,
      assumptions: [...open.assumptions, ...describeChoices(open, observed, choices, lowest)],
      warnings: [
        ...open.warnings,
        ...dataWarnings(fitting),
        ...modelling.check(summary, used),
        ...nearFieldWarnings(fitting, summary, lowest),
        ...reachWarnings(choices),
      ],
    };
    return work({ fitting, start, summary, groups, blank });
  });
}
