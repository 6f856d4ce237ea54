import { median } from '../../volume/statistics.ts';

export interface LineRange {
  first: number;
  step: number;
  count: number;
}

/** Which trace lies at each node of the surface grid. */
export interface TraceGrid {
  x: LineRange;
  y: LineRange;
  /** Indexed [y, x]; -1 at a hole. */
  traceAt: Int32Array;
  holes: number;
  /** Traces that share their node with an earlier one. */
  repeats: number;
  /** The first few of those, each with the earlier one. */
  repeated?: [trace: number, earlier: number][];
  /** Whether the next trace in the file is usually the next along x. */
  xFastest: boolean;
}

const MOST_COMPARED = 10_000;

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

function lineRange(numbers: Int32Array): LineRange {
  let [first, last, step] = [numbers[0], numbers[0], 0];
  for (let i = 1; i < numbers.length; i++) {
    first = Math.min(first, numbers[i]);
    last = Math.max(last, numbers[i]);
    if (step !== 1) step = greatestCommonDivisor(Math.abs(numbers[i] - numbers[0]), step);
  }
  return { first, step: step || 1, count: (last - first) / (step || 1) + 1 };
}

/** The grid that two numbers a trace describe, unless the traces would fill less than `leastFill` of it. */
export function gridFromNumbers(alongX: Int32Array, alongY: Int32Array, leastFill: number): TraceGrid | undefined {
  const [x, y] = [lineRange(alongX), lineRange(alongY)];
  const count = alongX.length;
  if (x.count * y.count * leastFill > count) return undefined;
  const traceAt = new Int32Array(x.count * y.count).fill(-1);
  const repeated: TraceGrid['repeated'] = [];
  let [repeats, sameRow] = [0, 0];
  for (let trace = 0; trace < count; trace++) {
    const node = ((alongY[trace] - y.first) / y.step) * x.count + (alongX[trace] - x.first) / x.step;
    if (traceAt[node] < 0) traceAt[node] = trace;
    else if (repeats++ < MOST_COMPARED) repeated.push([trace, traceAt[node]]);
    if (trace > 0 && alongY[trace] === alongY[trace - 1]) sameRow++;
  }
  return {
    x,
    y,
    traceAt,
    repeats,
    repeated,
    holes: traceAt.length - count + repeats,
    xFastest: 2 * sameRow >= count - 1,
  };
}

/** Traces in the order of the file, as rows of a grid. */
export function gridInFileOrder(nx: number, ny: number, xFastest = true): TraceGrid {
  const traceAt = new Int32Array(nx * ny).map((_, node) =>
    xFastest ? node : (node % nx) * ny + Math.floor(node / nx),
  );
  return {
    x: { first: 1, step: 1, count: nx },
    y: { first: 1, step: 1, count: ny },
    traceAt,
    holes: 0,
    repeats: 0,
    xFastest,
  };
}

/**
 * The grid that positions alone describe, with x along the first line of traces. Each trace is placed relative to the
 * one before, so the rounding of coordinates does not add up.
 */
export function gridFromPositions(east: Int32Array, north: Int32Array): TraceGrid | undefined {
  const count = east.length;
  if (count < 4) return undefined;
  const move = (to: number, from = to - 1): [number, number] => [east[to] - east[from], north[to] - north[from]];
  const early = Array.from({ length: Math.min(count - 1, 5000) }, (_, i) => move(i + 1));
  const typical = median(early.map((step) => Math.hypot(...step)));
  const usual = early.find((step) => Math.hypot(...step) === typical) ?? early[0];
  if (typical === 0) return undefined;

  // The longest straight stretch gives the direction more exactly than one step does.
  let [from, best] = [0, { from: 0, to: 1 }];
  early.forEach((step, i) => {
    if (Math.hypot(step[0] - usual[0], step[1] - usual[1]) > 0.25 * typical) from = i + 1;
    else if (i + 1 - from >= best.to - best.from) best = { from, to: i + 1 };
  });
  const [dx, dy] = move(best.to, best.from).map((distance) => distance / (best.to - best.from));
  const length = Math.hypot(dx, dy);
  const across = (trace: number): number => (move(trace)[1] * dx - move(trace)[0] * dy) / length;

  const turns: number[] = [];
  for (let trace = 1; trace < count; trace++)
    if (Math.abs(across(trace)) > Math.max(2, 0.04 * length)) turns.push(across(trace));
  if (turns.length === 0) return undefined;
  const lineStep = median(turns);
  const [alongX, alongY] = [new Int32Array(count), new Int32Array(count)];
  for (let trace = 1; trace < count; trace++) {
    const [e, n] = move(trace);
    const steps = [(e * dx + n * dy) / length ** 2, across(trace) / lineStep];
    if (steps.some((step) => !(Math.abs(step - Math.round(step)) < 0.3))) return undefined;
    alongX[trace] = alongX[trace - 1] + Math.round(steps[0]);
    alongY[trace] = alongY[trace - 1] + Math.round(steps[1]);
  }
  return gridFromNumbers(alongX, alongY, 0.4);
}

/** The line that positions alone describe, where each lies a whole number of steps beyond the one before. */
export function lineFromPositions(east: Int32Array, north: Int32Array): TraceGrid | undefined {
  const reach = Array.from(east, (_, i) => Math.hypot(east[i] - east[0], north[i] - north[0]));
  const moves = reach.slice(1).map((distance, i) => distance - reach[i]);
  const step = median(moves);
  const isWhole = (move: number): boolean => move >= 0 && Math.abs(move / step - Math.round(move / step)) < 0.15;
  if (!(step > 0) || !moves.every(isWhole)) return undefined;
  const numbers = new Int32Array(east.length).fill(1);
  for (const [i, move] of moves.entries()) numbers[i + 1] = numbers[i] + Math.round(move / step);
  return gridFromNumbers(numbers, new Int32Array(east.length), 0.5);
}
