// What a new inversion does about data that its model cannot explain, where the job is silent. It says each of these.
import { countOf, formatHertz, roundTo } from '../../../engine/format.ts';
import type { ModelSummary } from '../../../engine/grid/model-summary.ts';
import { gridAt, type OpenJob } from '../../jobs/problem/open.ts';
import type { ObservedData } from './observed.ts';
import type { InversionChoices } from './record.ts';
import { truncationOf } from './record-ends.ts';
import { distancesOf } from './trace-layout.ts';

/** Within this many cells of a source the field is that of the grid, and it is strong enough to outweigh the rest. */
export const NEAR_CELLS = { leftOut: 5, warned: 2 };
const HOLD_OUT = { share: 0.05, fewestTraces: 40 };

/** To be made before the gathers are transformed. `frequencies` are those that will be inverted. */
export async function chooseForRecords(
  { job }: OpenJob,
  path: string | undefined,
  frequencies: number[],
): Promise<InversionChoices> {
  if (job.damping !== undefined) return {};
  const { damping, longestOffset, end } = (await truncationOf(path, frequencies, job.traces)) ?? {};
  return {
    damping: (!job.time && damping) || undefined,
    longestOffset: job.inversion?.offsets?.max === undefined ? longestOffset : undefined,
    recordEnd: end && roundTo(end),
  };
}

/** Of the traces that have data at a frequency. */
function recordedDistances(open: OpenJob, { data, weights }: ObservedData, frequencyIndex: number): Float32Array {
  const distances = distancesOf(open);
  const first = frequencyIndex * distances.length;
  return distances.filter((_, trace) => !Number.isNaN(data[2 * (first + trace)]) && weights?.[trace] !== 0);
}

/** Never more than half of the traces, since on a short spread all are near at the lowest frequencies. */
function nearFieldOf(open: OpenJob, observed: ObservedData, summary: ModelSummary): number[] {
  return open.frequencies.map((frequency, index) => {
    const distances = recordedDistances(open, observed, index).sort();
    const { step } = gridAt({ ...open, summary }, frequency);
    return Math.min(Math.floor(distances[(distances.length - 1) >> 1] ?? 0), Math.ceil(NEAR_CELLS.leftOut * step));
  });
}

export function chooseForData(open: OpenJob, observed: ObservedData, summary: ModelSummary): InversionChoices {
  const { offsets, sourceEstimation, holdOut } = open.job.inversion ?? {};
  return {
    nearField: offsets?.min === undefined ? nearFieldOf(open, observed, summary) : undefined,
    sourceEstimation: (sourceEstimation === undefined && observed.unknownWavelet !== undefined) || undefined,
    holdOut: holdOut === undefined && open.spreads.traces >= HOLD_OUT.fewestTraces ? HOLD_OUT.share : undefined,
  };
}

/** One sentence for each choice that has an effect. `lowest` is the index of the lowest frequency that is inverted. */
export function describeChoices(
  open: OpenJob,
  observed: ObservedData,
  choices: InversionChoices,
  lowest: number,
): string[] {
  const { damping, longestOffset, nearField, sourceEstimation, holdOut } = choices;
  const radius = nearField?.[lowest] ?? 0;
  const near = recordedDistances(open, observed, lowest).filter((distance) => distance < radius).length;
  const sentences = [
    near > 0 &&
      `${countOf(near, 'trace')} within ${radius} m of the source ${near === 1 ? 'is' : 'are'} left out at ` +
        `${formatHertz(open.frequencies[lowest])}, and fewer as the grids get finer: no grid models the field so close. ` +
        'inversion.offsets.min overrides this.',
    damping &&
      `The records end before the waves do, so the data and the modelling are both damped by ${damping}/s. ` +
        '"damping" overrides this.',
    longestOffset &&
      `Traces more than ${longestOffset} m from the source are left out, as their records end too early. ` +
        'inversion.offsets.max overrides this.',
    sourceEstimation && "Each shot's source is estimated. inversion.sourceEstimation overrides this.",
    holdOut &&
      `${roundTo(100 * holdOut)}% of the traces are held out, to check the fit by. inversion.holdOut overrides this.`,
  ];
  return sentences.filter((sentence) => typeof sentence === 'string');
}
