import type { FloatArray } from '../../../engine/compute/precision.ts';
import { axesOf, withoutUndefined } from '../../common/layout.ts';
import { SLAB_CELLS } from '../../common/limits.ts';
import { azimuth } from '../../common/map-placement.ts';
import { brief, emptyNotes, whole } from '../../common/notes.ts';
import { parseDescription } from '../../export/description.ts';
import type { InputFile } from '../../io/input-file.ts';
import { type BlockReader, boxReader } from '../../volume/blocks.ts';
import { fillNearest } from '../../volume/fill.ts';
import { runReader } from '../../volume/runs.ts';
import type { ReadContext, StoredVolume } from '../../volume/stored-volume.ts';
import { depthSpacing, suAxes, warnOfDelay } from './depth-axis.ts';
import { findGrid } from './find-grid.ts';
import { cardsOf, descriptionIn } from './text-header.ts';
import type { LineRange, TraceGrid } from './trace-grid.ts';
import { binGeometryOf } from './trace-placement.ts';
import { type Traces, tracesOf } from './traces.ts';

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
      if (trace >= 0) values.set(traces.read(trace).subarray(start[0], start[0] + count[0]), run * count[0]);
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
  const report = `${file.name} has holes: ${whole(grid.holes)} of ${whole(grid.traceAt.length)} traces are missing, the first at ${where}.`;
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
  const { file, layout, notes } = context;
  const traces = tracesOf(file, layout, notes.warnings);
  const { grid, lines } = findGrid({ name: file.name, traces, layout, notes });
  const shape = { x: grid.x.count, y: grid.y.count, z: traces.samples };
  if (traces.lengths)
    notes.warnings.push(`The traces of ${file.name} differ in length; the shorter ones have no data at depth.`);

  const cards = cardsOf(traces.text?.text ?? '');
  const described = parseDescription(descriptionIn(cards), shape);
  const own = suAxes(traces);
  const bins = binGeometryOf(file.name, traces, grid, layout, described || own.spacing.x ? emptyNotes() : notes);
  const depthStep = described?.spacing.z ?? own.spacing.z ?? depthSpacing(file.name, traces, layout, notes);
  if (!described && own.origin.z === undefined) warnOfDelay(file.name, traces, layout, notes);
  if (own.spacing.z || own.spacing.x) {
    const steps = Object.entries(own.spacing).map(([axis, step]) => `${brief(step)} m along ${axis}`);
    notes.assumptions.push(`The d1 and d2 of ${file.name} are taken as ${steps.join(' and ')}.`);
  }

  const traceAt = coverHoles(context, grid);
  const axes = axesOf(grid.xFastest ? 'zxy' : 'zyx');
  const [middleStride, slowStride] = grid.xFastest ? [1, shape.x] : [shape.x, 1];
  return {
    format: traces.kind,
    shape,
    axes,
    spacing: withoutUndefined({ ...bins.spacing, ...own.spacing, z: depthStep }),
    origin: own.origin,
    indexMap: bins.indexMap,
    ...described,
    read: boxReader(
      axes,
      blockReader(file, traces, (middle, slow) => traceAt[middle * middleStride + slow * slowStride]),
    ),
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
        missingTraces: lines.holes,
      }),
      ...(bins.indexMap && { xAzimuth: azimuth(bins.indexMap.xAxis) }),
      ...(bins.indexMap && shape.y > 1 && { yAzimuth: azimuth(bins.indexMap.yAxis) }),
      ...(traces.text && { textHeader: cards.map((card) => card.trimEnd()) }),
    },
  };
}
