import { type FlatSamples, scattered } from './flat-samples.ts';

const SEGMENTS = 96;
const SEGMENT_LENGTH = 256;

/** The mean absolute difference between the segments that begin at `firsts`, and those `lag` samples on. */
function meanDifference(samples: FlatSamples, firsts: number[], lag: number, length: number): number {
  let [sum, count] = [0, 0];
  for (const first of firsts) {
    const [here, there] = [samples.segment(first, length), samples.segment(first + lag, length)];
    for (let i = 0; i < length; i++) {
      const difference = Math.abs(here[i] - there[i]);
      if (!(difference < Infinity)) continue;
      sum += difference;
      count++;
    }
  }
  return sum / count;
}

/** The mean difference between samples that lie `lag` apart. It dips where the lag is one row, or one plane. */
function lagDifference(samples: FlatSamples, lag: number): number {
  const length = Math.min(SEGMENT_LENGTH, samples.count - lag);
  if (length < 1) return Number.NaN;
  return meanDifference(samples, scattered(samples.count - lag - length + 1, SEGMENTS), lag, length);
}

/** The mean step from the last sample of one stretch of `unit * length` samples to the first of the next. */
function seamStep(samples: FlatSamples, length: number, unit: number, except = Infinity): number {
  const width = Math.min(unit, SEGMENT_LENGTH);
  const lasts = scattered(samples.count / (unit * length) - 1, 240)
    .map((seam) => (seam + 1) * unit * length + ((seam * 7919) % (unit - width + 1)))
    .filter((first) => first % except !== 0)
    .map((first) => first - unit);
  return meanDifference(samples, lasts, unit, width);
}

function divisors(count: number): number[] {
  const found: number[] = [];
  for (let small = 2; small * small <= count; small++) {
    if (count % small === 0) found.push(small, count / small);
  }
  return [...new Set(found)].filter((length) => length >= 3 && length <= 100_000).sort((a, b) => a - b);
}

/**
 * The length of the next stored axis, counted in `unit`s (samples, or rows). Two things betray it: a jump where one
 * row ends and the next begins, and rows that resemble each other better than when shifted by a little.
 */
function nextLength(samples: FlatSamples, unit: number, within?: number): number | undefined {
  const ordinaryStep = lagDifference(samples, unit);
  const tiny = 1e-3 * ordinaryStep;
  if (!(ordinaryStep > 0)) return undefined;
  const candidates = (within ? [...divisors(within), within] : divisors(samples.count / unit)).map((length) => ({
    length,
    difference: lagDifference(samples, unit * length),
  }));
  const evidence = candidates.map(({ length, difference }) => {
    const shift = Math.min(3, length >> 1);
    const shifted = Math.min(
      lagDifference(samples, unit * (length - shift)),
      lagDifference(samples, unit * (length + shift)),
    );
    const seam = seamStep(samples, length, unit) / ordinaryStep;
    return { length, difference, dip: shifted / (difference + tiny), seam };
  });
  const likely = evidence.filter(({ dip, seam }) => dip > 1.5 || (dip > 1.02 && seam > 3));
  const least = Math.min(...likely.map(({ difference }) => difference));
  // A whole plane is a multiple of a row, and may be the more alike; the row is the shortest length that explains it.
  const best = likely.find(({ difference }) => difference <= least * 1.05 + tiny);
  return (
    best &&
    likely.find(
      ({ length, dip, seam }) =>
        best.length % length === 0 && (length === best.length || seam > 0.6 * best.seam || dip > 1.5),
    )?.length
  );
}

/** The lengths of the stored axes, fastest first, as the values suggest them. */
export function guessLengths(samples: FlatSamples): number[] | undefined {
  const row = nextLength(samples, 1);
  if (row === undefined) return undefined;
  const rows = nextLength(samples, row);
  return rows === undefined ? [row, samples.count / row] : [row, rows, samples.count / row / rows];
}

/** Whether the values bear out these lengths. It costs far less than a search of every length. */
export function confirmsLengths(samples: FlatSamples, [row, rows, planes]: readonly number[]): boolean {
  return nextLength(samples, 1, row) === row && (planes === 1 || nextLength(samples, row, rows) === rows);
}

/** Whether the values jump where rows of this length end, as between true rows, and not only where rival rows end. */
export function hasSeams(samples: FlatSamples, row: number, rival?: number): boolean {
  return seamStep(samples, row, 1, rival) > 2 * lagDifference(samples, 1);
}

/** Whether samples that follow one another are much more alike than distant ones, in whatever layout. */
export function isSmooth(samples: FlatSamples): boolean {
  const distant = scattered(samples.count >> 1, 5).map((lag) => lagDifference(samples, lag));
  return lagDifference(samples, 1) < (0.3 * distant.reduce((a, b) => a + b, 0)) / distant.length;
}
