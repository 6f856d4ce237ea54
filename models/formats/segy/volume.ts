import type { FloatArray } from '../../../engine/compute/precision.ts';
import { axesOf, withoutUndefined } from '../../common/layout.ts';
import { SLAB_CELLS } from '../../common/limits.ts';
import { azimuth } from '../../common/map-placement.ts';
import { emptyNotes, whole } from '../../common/notes.ts';
import { parseDescription } from '../../export/description.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type BlockReader, boxReader } from '../../volume/blocks.ts';
import { fillNearest } from '../../volume/fill.ts';
import { runReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import { depthSpacing, suAxes, timeAxis, warnOfDelay } from './depth-axis.ts';
import { findGrid } from './find-grid.ts';
import { cardsOf, descriptionIn } from './text-header.ts';
import type { LineRange, TraceGrid } from './trace-grid.ts';
import { TRACE_FIELDS } from './trace-header.ts';
import { binGeometryOf } from './trace-placement.ts';
import { firstHalf, isWeighted, type Traces, tracesOf, weightOf } from './traces.ts';

function blockReader(file: InputFile, traces: Traces, traceAt: (middle: number, slow: number) => number): BlockReader {
  if (!traces.lengths) {
    return runReader(file, traces.encoding, (middle, slow) => {
      const trace = traceAt(middle, slow);
      return trace < 0 ? -1 : traces.traceOffset(trace) + traces.headerBytes;
    });
  }
  return (start, count) => {
    const values = new Float64Array(count[0] * count[1] * count[2]).fill(Number.NaN);
    for (let run = 0; run < count[1] * count[2]; run++) {
      const trace = traceAt(start[1] + (run % count[1]), start[2] + Math.floor(run / count[1]));
      if (trace >= 0) values.set(traces.stored(trace).subarray(start[0], start[0] + count[0]), run * count[0]);
    }
    return values;
  };
}

/** Applies each trace's weighting factor, where any has one. */
function weighted(read: BlockReader, traces: Traces, traceAt: (middle: number, slow: number) => number): BlockReader {
  const hasWeight = (trace: number): boolean => traces.header(trace).weighting !== 0;
  if (!isWeighted(traces) || !evenPicks(traces.count, 200).some(hasWeight)) return read;
  const [words] = traces.columns([TRACE_FIELDS.weighting[0]]);
  return (start, count, borrowed) => {
    const values = read(start, count, borrowed);
    for (let run = 0; run < count[1] * count[2]; run++) {
      const trace = traceAt(start[1] + (run % count[1]), start[2] + Math.floor(run / count[1]));
      const weight = weightOf(firstHalf(traces, words[trace] ?? 0));
      for (let i = run * count[0]; i < (run + 1) * count[0]; i++) values[i] *= weight;
    }
    return values;
  };
}

/** Reports missing traces, and on request points each at its nearest neighbour. */
function coverHoles({ file, layout, notes }: ReadContext, grid: TraceGrid): ArrayLike<number> {
  if (grid.holes === 0) return grid.traceAt;
  const first = grid.traceAt.indexOf(-1);
  const [inline, crossline] = [
    grid.y.first + grid.y.step * Math.floor(first / grid.x.count),
    grid.x.first + grid.x.step * (first % grid.x.count),
  ];
  const where = grid.y.count > 1 ? `inline ${inline}, crossline ${crossline}` : `number ${crossline}`;
  const report = `${file.name} has holes: ${whole(grid.holes)} of ${whole(grid.traceAt.length)} traces are missing or dead, the first at ${where}.`;
  if (!layout.fill) {
    notes.warnings.push(`${report} Keep the domain clear of them, or add "fill": "nearest".`);
    return grid.traceAt;
  }
  notes.warnings.push(`${report} Each is filled from the nearest trace.`);
  const filled = Float64Array.from(grid.traceAt, (trace) => (trace < 0 ? Number.NaN : trace));
  fillNearest(filled, { x: grid.x.count, y: grid.y.count, z: 1 });
  return filled;
}

const describeLines = ({ first, step, count }: LineRange): object => ({
  first,
  last: first + step * (count - 1),
  step,
  count,
});

export function readSegy(context: ReadContext): StoredVolume {
  const { file, layout, quantity, notes } = context;
  const traces = tracesOf(file, layout, notes.warnings, quantity);
  const { grid, lines } = findGrid({ name: file.name, traces, layout, notes });
  const shape = { x: grid.x.count, y: grid.y.count, z: traces.samples };
  if (traces.lengths)
    notes.warnings.push(`The traces of ${file.name} differ in length; the shorter ones have no data at depth.`);

  const cards = cardsOf(traces.text?.text ?? '');
  const described = parseDescription(descriptionIn(cards), shape);
  const own = suAxes(traces);
  const bins = binGeometryOf(file.name, traces, grid, layout, described || own.x ? emptyNotes() : notes);
  const z = own.z ?? (described ? undefined : timeAxis(traces, layout, bins.spacing.x));
  const depthStep = described || z ? undefined : depthSpacing(file.name, traces, layout, notes);
  if (!described && !z) warnOfDelay(file.name, traces, layout, notes);
  if (own.x || own.z) notes.assumptions.push(`The steps of ${file.name} are taken from its d1 and d2.`);
  const isUnitSaid = layout.axisUnits ?? traces.measure ?? traces.said.down ?? traces.said.across;

  const traceAt = coverHoles(context, grid);
  const axes = axesOf(grid.xFastest ? 'zxy' : 'zyx');
  const [middleStride, slowStride] = grid.xFastest ? [1, shape.x] : [shape.x, 1];
  const traceOf = (middle: number, slow: number): number => traceAt[middle * middleStride + slow * slowStride];
  return {
    format: traces.kind,
    shape,
    axes,
    spacing: withoutUndefined({ ...bins.spacing, z: depthStep }),
    origin: {},
    namedAxes: { x: own.x, z },
    said: described ? undefined : traces.said,
    depthUnit: depthStep ? { metres: traces.metres.down, isGuess: !isUnitSaid } : undefined,
    indexMap: bins.indexMap,
    ...described,
    read: boxReader(axes, weighted(blockReader(file, traces, traceOf), traces, traceOf)),
    *samples(): Generator<FloatArray> {
      const readTraces = blockReader(file, traces, (trace) => trace);
      const step = Math.ceil(SLAB_CELLS / traces.samples);
      for (let first = 0; first < traces.count; first += step) {
        yield readTraces([0, first, 0], [traces.samples, Math.min(step, traces.count - first), 1]);
      }
    },
    details: {
      ...traces.details,
      byteOrder: traces.encoding.byteOrder,
      dtype: traces.encoding.type,
      traces: traces.count,
      samples: traces.samples,
      interval: traces.interval || traces.header(0).interval,
      coordinateScalar: traces.header(0).coordinateScalar,
      ...(lines && {
        inlines: describeLines(lines.y),
        crosslines: describeLines(lines.x),
        sorting: lines.xFastest ? 'inline' : 'crossline',
      }),
      ...((lines || grid.holes > 0) && { missingTraces: grid.holes }),
      ...(bins.indexMap && { xAzimuth: azimuth(bins.indexMap.xAxis) }),
      ...(bins.indexMap && shape.y > 1 && { yAzimuth: azimuth(bins.indexMap.yAxis) }),
      ...(traces.text && { textHeader: cards.map((card) => card.trimEnd()) }),
    },
  };
}
