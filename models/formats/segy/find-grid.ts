import { InputError } from '../../../engine/errors.ts';
import { countOf } from '../../../engine/format.ts';
import { axesOf, describeShape, type FileLayout } from '../../common/layout.ts';
import { whole } from '../../common/notes.ts';
import { bytesOf } from '../../io/samples.ts';
import type { ReadContext } from '../../volume/stored-volume.ts';
import { evenPicks } from '../../volume/thumbnail.ts';
import {
  gridFromNumbers,
  gridFromPositions,
  gridInFileOrder,
  lineFromPositions,
  type TraceGrid,
} from './trace-grid.ts';
import type { Traces } from './traces.ts';
import { firstHalf } from './traces.ts';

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
const KIND_BYTE = 29;
/** The standard's codes for dead and dummy traces. */
const DEAD_KINDS = [2, 3];

export function positionBytes(traces: Traces, { traceBytes }: FileLayout): readonly BytePair[] {
  if (traceBytes?.x !== undefined || traceBytes?.y !== undefined) return [[traceBytes.x ?? 181, traceBytes.y ?? 185]];
  // SU keeps its own fields from byte 181 on.
  return traces.kind === 'su' ? POSITIONS.slice(1) : POSITIONS;
}

type TraceFile = Pick<ReadContext, 'layout' | 'notes'> & { name: string; traces: Traces };

const isVolume = (grid: TraceGrid | undefined): grid is TraceGrid =>
  grid !== undefined && grid.x.count > 1 && grid.y.count > 1;
const isSound = (grid: TraceGrid | undefined): boolean => grid !== undefined && grid.repeats === 0;

/** A few traces that come twice are a fault in a model. Many are gathers, or no numbering at all. */
const isNearlySound = (grid: TraceGrid): boolean => 4 * grid.repeats < grid.traceAt.length;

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

/** Where traces have no numbers, only their coordinates show that some are missing or come twice. */
function lineWithFaults({ traces, layout }: TraceFile): TraceGrid | undefined {
  const changing = varies(traces);
  const pair = layout.shape ? undefined : positionBytes(traces, layout).find((bytes) => bytes.some(changing));
  const [east, north] = pair ? traces.columns(pair) : [];
  const line = east && lineFromPositions(east, north);
  return line && isNearlySound(line) && line.holes + line.repeats > 0 ? line : undefined;
}

const lineBytes = ({ traceBytes }: FileLayout): number[] => [
  traceBytes?.inline ?? STANDARD_LINES[0],
  traceBytes?.crossline ?? STANDARD_LINES[1],
];

function gridFromHeaders(file: TraceFile, [inline, crossline, ensemble]: Int32Array[]): TraceGrid | undefined {
  const { name, traces, layout } = file;
  const given = layout.traceBytes?.inline !== undefined || layout.traceBytes?.crossline !== undefined;
  const standard = gridFromNumbers(crossline, inline, given ? 0.01 : 0.1);
  if (given && (!standard || standard.repeats > 0)) {
    throw new InputError(
      `The numbers at bytes ${lineBytes(layout).join(' and ')} of ${name} do not give each trace its own place on a grid. Correct "traceBytes".`,
    );
  }
  if (standard && (given || (isVolume(standard) && isSound(standard)))) return asSection(standard);
  if (standard && standard.x.count > 1 && standard.y.count > 1) return standard;

  const other = gridWithoutStandardLines(file);
  if (other) return other;
  if (standard && standard.traceAt.length > 1) return asSection(standard);
  const byEnsemble = gridFromNumbers(ensemble, new Int32Array(traces.count), 0.5);
  return byEnsemble && isNearlySound(byEnsemble) ? byEnsemble : lineWithFaults(file);
}

/** A trace that comes again with the same samples is read once. */
function withoutCopies({ name, traces, layout, notes }: TraceFile, grid?: TraceGrid): TraceGrid | undefined {
  if (!grid || !isNearlySound(grid) || grid.repeats === 0 || grid.repeated?.length !== grid.repeats) return grid;
  if (layout.shape && layout.shape.x * (layout.shape.y ?? 1) === traces.count) return grid;
  if (!grid.repeated.every((pair) => bytesOf(traces.read(pair[0])).equals(bytesOf(traces.read(pair[1]))))) return grid;
  notes.warnings.push(`${name} repeats ${countOf(grid.repeats, 'trace')} with the same samples; each is read once.`);
  return { ...grid, repeats: 0 };
}

/** Dead traces are holes, unless so many are flagged that the flag means nothing. */
function withoutDead({ traces, layout }: TraceFile, grid: TraceGrid, kinds: Int32Array): TraceGrid {
  const isDead = (word: number): boolean => DEAD_KINDS.includes(firstHalf(traces, word));
  const dead = kinds.reduce((count, word) => count + Number(word !== 0 && isDead(word)), 0);
  if (dead === 0 || 2 * dead > traces.count || layout.checkLayout === false) return grid;
  const traceAt = grid.traceAt.map((trace) => (trace >= 0 && isDead(kinds[trace]) ? -1 : trace));
  return { ...grid, traceAt, holes: traceAt.filter((trace) => trace < 0).length };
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

function chooseGrid(file: TraceFile, lines?: TraceGrid): TraceGrid {
  const { name, traces, layout, notes } = file;
  const shaped = gridOfShape(file, lines);
  if (shaped) return shaped;
  if (lines?.repeats === 0) {
    const turned = layout.order?.length === 3 && isVolume(lines) && (layout.order[1] === 'x') !== lines.xFastest;
    if (turned)
      throw new InputError(
        `The line numbers of ${name} contradict "order": "${layout.order}". Leave it out, or give "shape" with it to use the traces in file order.`,
      );
    return lines;
  }
  if (lines && isNearlySound(lines)) {
    notes.problems.push(
      `${name} repeats ${countOf(lines.repeats, 'position')} with other samples, first at trace ${(lines.repeated?.[0][0] ?? 0) + 1}. Remove the duplicates, or give "shape" to use the traces in file order.`,
    );
  } else if (lines) {
    notes.problems.push(
      `${name} has several traces at one inline and crossline (${whole(lines.repeats)} too many), as gathers do, so it is no model. If its line numbers lie elsewhere, give "traceBytes"; or give "shape".`,
    );
  } else if (traces.count > 1) {
    notes.assumptions.push(
      `${name} has no line numbers that form a grid, so its traces are taken in file order as a section. For a volume, give "traceBytes" or "shape".`,
    );
  }
  return gridInFileOrder(traces.count, 1);
}

/** The grid that the traces lie on; without any sign of one, a section in file order. */
export function findGrid(file: TraceFile): { grid: TraceGrid; lines?: TraceGrid } {
  const [kinds, ...numbers] = file.traces.columns([KIND_BYTE, ...lineBytes(file.layout), ENSEMBLE_BYTE]);
  const lines = withoutCopies(file, gridFromHeaders(file, numbers));
  return { grid: withoutDead(file, chooseGrid(file, lines), kinds), lines };
}
