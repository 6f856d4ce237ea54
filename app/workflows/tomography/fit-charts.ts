// The picks against their fit, as lines and dots that the pictures and the app draw alike.
import type { Interval, Point } from '../../../engine/grid/geometry.ts';
import { rangeOf, sampleOf } from '../../../engine/tomography/picks.ts';
import { distanceBetween } from '../../../engine/traveltime/ground.ts';
import type { Tomography } from './record.ts';

export interface Trace {
  colour: string;
  /** Of its dots. Without one, the points are joined by a line. */
  radius?: number;
  points: [x: number, y: number][];
}

export interface FitChart {
  title: string;
  x: { label: string; range: Interval };
  y: { label: string; range: Interval };
  traces: Trace[];
}

const COLOURS = ['#1c7ed6', '#e8590c', '#0ca678', '#ae3ec9', '#c99700', '#d6336c', '#7b8494'];
const MOST_DOTS = 10_000;
const MOST_SHOTS = 32;

const padded = (label: string, [from, to]: Interval): FitChart['x'] => ({
  label,
  range: [from - 0.03 * (to - from), to + 0.03 * (to - from)],
});

/** The times, and the residuals: of one source, or of all. */
export function fitCharts({ record, fit }: Tomography, only?: number): [FitChart, FitChart] {
  const receiverOf = (pick: number): Point => record.receivers[fit.receiver[pick]];
  const offsets = fit.observed.map((_, pick) => distanceBetween(record.sources[fit.source[pick]], receiverOf(pick)));
  const residuals = fit.observed.map((time, pick) => time - fit.predicted[pick]);
  // Along a line each shot has its curve. Over a map, or down a borehole, times are told apart by distance.
  const isLine =
    record.dimensions === 2 && new Set(record.receivers.map(({ x }) => x)).size > record.receivers.length / 2;
  const places = isLine ? offsets.map((_, pick) => receiverOf(pick).x) : offsets;
  const picksOf = (source: number): number[] => [...places.keys()].filter((pick) => fit.source[pick] === source);
  const shown = only === undefined ? sampleOf(offsets.length, MOST_DOTS) : picksOf(only);
  const radius = shown.length > 3000 ? 1 : 2.2;
  const pointsOf = (picks: number[], seconds: Float64Array, along = places): Trace['points'] =>
    picks.map((pick) => [along[pick], 1000 * seconds[pick]]);
  const shotTraces = (source: number, index: number): Trace[] => {
    const own = picksOf(source).sort((a, b) => places[a] - places[b]);
    const [{ x }, colour] = [record.sources[source], COLOURS[index % COLOURS.length]];
    const sides = [own.filter((pick) => places[pick] <= x), own.filter((pick) => places[pick] >= x)];
    return [
      ...sides.map((side) => ({ colour, points: pointsOf(side, fit.predicted) })),
      { colour, radius, points: pointsOf(own, fit.observed) },
    ];
  };
  const every = only === undefined ? Math.ceil(record.sources.length / MOST_SHOTS) : 1;
  const sources = only === undefined ? [...record.sources.keys()].filter((source) => source % every === 0) : [only];
  const distance = padded('Distance from the source (m)', rangeOf(offsets));
  const time = padded('Time (ms)', [0, 1000 * rangeOf(fit.observed)[1]]);
  const times: FitChart = isLine
    ? {
        title: `Picks (dots) and their fit (lines)${every > 1 ? `, of one shot in ${every}` : ''}`,
        x: padded('x (m)', rangeOf(places)),
        y: time,
        traces: sources.flatMap(shotTraces),
      }
    : {
        title: 'Picks (blue) and their fit (orange)',
        x: distance,
        y: time,
        traces: [
          { colour: COLOURS[0], radius: radius + 0.6, points: pointsOf(shown, fit.observed) },
          { colour: COLOURS[1], radius: radius / 2, points: pointsOf(shown, fit.predicted) },
        ],
      };
  const largest = 1000 * Math.max(rangeOf(residuals.map(Math.abs))[1], rangeOf(fit.errors)[0]);
  const traces: Trace[] = [
    { colour: `${COLOURS[0]}90`, radius, points: pointsOf(shown, residuals, offsets) },
    { colour: COLOURS[6], points: distance.range.map((end) => [end, 0]) },
  ];
  return [times, { title: 'Pick minus fit', x: distance, y: padded('Residual (ms)', [-largest, largest]), traces }];
}
