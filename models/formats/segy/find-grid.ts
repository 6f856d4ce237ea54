import { InputError } from '../../../engine/errors.ts';
import { axesOf, describeShape, type FileLayout } from '../../common/layout.ts';
import { whole } from '../../common/notes.ts';
import type { ReadContext } from '../../volume/stored-volume.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import { gridFromNumbers, gridFromPositions, gridInFileOrder, type TraceGrid } from './trace-grid.ts';
import type { Traces } from './traces.ts';

type BytePair = readonly [number, number];

const STANDARD_LINES: BytePair = [189, 193];
/** Where programs older than revision 1 put the inline and the crossline number. */
const OTHER_LINES: readonly BytePair[] = [
  [9, 21],
  [5, 21],
  [9, 13],
  [17, 21],
  [221, 21],
  [17, 13],
  [9, 17],
];
/** Midpoint, source and receiver coordinates. */
const POSITIONS: readonly BytePair[] = [
  [181, 185],
  [73, 77],
  [81, 85],
];
const ENSEMBLE_BYTE = 21;

export function positionBytes(traces: Traces, { traceBytes }: FileLayout): readonly BytePair[] {
  if (traceBytes?.x !== undefined || traceBytes?.y !== undefined) return [[traceBytes.x ?? 181, traceBytes.y ?? 185]];
  // SU keeps its own fields from byte 181 on.
  return traces.kind === 'su' ? POSITIONS.slice(1) : POSITIONS;
}

type TraceFile = Pick<ReadContext, 'layout' | 'notes'> & { name: string; traces: Traces };

const isVolume = (grid: TraceGrid | undefined): grid is TraceGrid =>
  grid !== undefined && grid.x.count > 1 && grid.y.count > 1;
const isSound = (grid: TraceGrid | undefined): boolean => grid !== undefined && grid.repeats === 0;

/** A single crossline is a section too. */
const asSection = (grid: TraceGrid): TraceGrid =>
  grid.x.count === 1 ? { ...grid, x: grid.y, y: grid.x, xFastest: true } : grid;

/** Whether a header word differs anywhere in a sample of the traces, which saves reading all of those that do not. */
function varies(traces: Traces): (byte: number) => boolean {
  const views = [...evenPicks(traces.count, 200), ...evenPicks(Math.min(traces.count, 8), 8)].map((index) =>
    traces.headerView(index),
  );
  return (byte) => views.some((view) => view.getInt32(byte - 1) !== views[0].getInt32(byte - 1));
}

function gridWithoutStandardLines({ name, traces, layout, notes }: TraceFile): TraceGrid | undefined {
  const changing = varies(traces);
  for (const pair of OTHER_LINES.filter((bytes) => bytes.every(changing))) {
    const [inline, crossline] = traces.columns(pair);
    const grid = gridFromNumbers(crossline, inline, 0.55);
    if (!isVolume(grid) || !isSound(grid)) continue;
    notes.assumptions.push(
      `${name} has no line numbers at bytes 189 and 193; those at ${pair[0]} (inline) and ${pair[1]} (crossline) form a grid and are used. "traceBytes" picks others.`,
    );
    return grid;
  }
  for (const pair of positionBytes(traces, layout).filter((bytes) => bytes.every(changing))) {
    const [east, north] = traces.columns(pair);
    const grid = gridFromPositions(east, north);
    if (!isVolume(grid) || !isSound(grid)) continue;
    notes.assumptions.push(
      `${name} has no line numbers; its grid is found from the coordinates at bytes ${pair.join(' and ')}, with x along its first line of traces.`,
    );
    return grid;
  }
  return undefined;
}

function gridFromHeaders(file: TraceFile): TraceGrid | undefined {
  const { name, traces, layout } = file;
  const given = layout.traceBytes?.inline !== undefined || layout.traceBytes?.crossline !== undefined;
  const bytes = [layout.traceBytes?.inline ?? STANDARD_LINES[0], layout.traceBytes?.crossline ?? STANDARD_LINES[1]];
  const [inline, crossline, ensemble] = traces.columns([...bytes, ENSEMBLE_BYTE]);
  const standard = gridFromNumbers(crossline, inline, given ? 0.01 : 0.1);
  if (given && (!standard || standard.repeats > 0)) {
    throw new InputError(
      `The numbers at bytes ${bytes.join(' and ')} of ${name} do not give each trace its own place on a grid. Correct "traceBytes".`,
    );
  }
  if (standard && (given || (isVolume(standard) && isSound(standard)))) return asSection(standard);
  if (standard && standard.x.count > 1 && standard.y.count > 1) return standard;

  const other = gridWithoutStandardLines(file);
  if (other) return other;
  if (standard && standard.traceAt.length > 1) return asSection(standard);
  const byEnsemble = gridFromNumbers(ensemble, new Int32Array(traces.count), 0.5);
  return isSound(byEnsemble) ? byEnsemble : undefined;
}

function gridOfShape({ name, traces, layout, notes }: TraceFile, found?: TraceGrid): TraceGrid | undefined {
  const { shape, order } = layout;
  if (order && order[0] !== 'z') {
    throw new InputError(
      `Traces run down, so the "order" of ${name} must start with z. Give "zxy" or "zyx", or leave it out.`,
    );
  }
  if (!shape) return undefined;
  const ny = shape.y ?? 1;
  if (!order && found?.repeats === 0 && found.x.count === shape.x && found.y.count === ny && shape.z === traces.samples)
    return found;
  if (shape.x * ny !== traces.count || shape.z !== traces.samples) {
    throw new InputError(
      `${name} has ${whole(traces.count)} traces of ${traces.samples} samples, which is not the "shape" ${describeShape(shape)}. Correct it or leave it out.`,
    );
  }
  if (isVolume(found) && !order) {
    notes.warnings.push(
      `The line numbers of ${name} give ${found.x.count} traces along x and ${found.y.count} along y. The "shape" given is used instead, on the traces in file order.`,
    );
  }
  return gridInFileOrder(shape.x, ny, axesOf(order ?? 'zx')[1] === 'x');
}

/** The grid that the traces lie on; without any sign of one, a section in file order. */
export function findGrid(file: TraceFile): { grid: TraceGrid; lines?: TraceGrid } {
  const { name, traces, layout, notes } = file;
  const lines = gridFromHeaders(file);
  const shaped = gridOfShape(file, lines);
  if (shaped) return { grid: shaped, lines };
  if (lines?.repeats === 0) {
    const turned = layout.order?.length === 3 && isVolume(lines) && (layout.order[1] === 'x') !== lines.xFastest;
    if (turned)
      throw new InputError(
        `The line numbers of ${name} contradict "order": "${layout.order}". Leave it out, or give "shape" with it to use the traces in file order.`,
      );
    return { grid: lines, lines };
  }
  if (lines) {
    notes.problems.push(
      `${name} has several traces at one inline and crossline (${whole(lines.repeats)} too many), as gathers do, so it is no model. If its line numbers lie elsewhere, give "traceBytes"; or give "shape".`,
    );
  } else if (traces.count > 1) {
    notes.assumptions.push(
      `${name} has no line numbers that form a grid, so its traces are taken in file order as a section. For a volume, give "traceBytes" or "shape".`,
    );
  }
  return { grid: gridInFileOrder(traces.count, 1), lines };
}
