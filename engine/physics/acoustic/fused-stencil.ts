import { type Axis, type PerAxis, perAxis } from '../../axes.ts';
import { type Complex, ONE } from '../../complex.ts';
import { type Kernel, SLOT_BYTES } from '../../compute/language.ts';
import type { Launch, Machine, Table } from '../../compute/machine.ts';
import { DECOUPLED, type DifferenceRow, isPlain, secondDifference } from '../../grid/differences.ts';
import { dimensionOf, type Mesh, meshShape, meshSize } from '../../grid/grid.ts';
import { type Vector, VectorSpace } from '../../linalg/vector-space.ts';
import { NO_AIR } from '../topography/kernels/air.ts';
import { OPERANDS, OPERATION, OPERATION_KINDS, type ProgramSignature, stencilKernels } from './kernels/stencil.ts';
import type { Stencil } from './stencil.ts';
import { Tiling } from './tiling.ts';

/** One operation of `OPERATION_KINDS`. Operands are places in the list of vectors that the program is run on. */
export interface Operation extends Partial<Record<(typeof OPERANDS)[number], number>> {
  kind: (typeof OPERATION_KINDS)[number];
  /** Never the input. */
  output: number;
  shift?: Complex;
  weight?: Complex;
}

export type Program = (...operands: Vector[]) => void;

/** Real and imaginary parts apart, in padded rows. A real kappa has one row of zeros for the latter, and stride 0. */
export interface KappaField {
  kappaRe: number;
  kappaIm: number;
  kappaImStride: number;
}

/** Another equation's kernel for the same operations: its own arguments, and how many rows it reaches along y. */
export interface OwnKernel {
  kernel: Kernel<ProgramSignature>;
  arguments: Record<string, number>;
  reach: number;
}

const MOST_OPERANDS = 8;

function encode(operation: Operation): number[] {
  const slots = new Array<number>(OPERATION.slots).fill(0);
  slots[OPERATION.kind] = OPERATION_KINDS.indexOf(operation.kind);
  for (const name of OPERANDS) slots[OPERATION[name]] = operation[name] ?? 0;
  for (const name of ['shift', 'weight'] as const) {
    const { re, im } = operation[name] ?? ONE;
    slots.splice(OPERATION[name], 2, re, im);
  }
  return slots;
}

/** The first run of groups in which every row is (-1, 2, -1). */
function plainRange(groups: DifferenceRow[][]): [number, number] {
  const plain = [...groups.map((rows) => rows.every(isPlain)), false];
  const from = Math.max(0, plain.indexOf(true));
  return [from, plain.indexOf(false, from)];
}

/** Along x, by block. Along the others, each row is a group. */
export function groupRows({ lanes }: Machine, axis: Axis, rows: DifferenceRow[]): DifferenceRow[][] {
  if (axis !== 'x') return rows.map((row) => [row]);
  return Array.from({ length: Math.ceil(rows.length / lanes) }, (_, block) =>
    Array.from({ length: lanes }, (_, lane) => rows[block * lanes + lane] ?? DECOUPLED),
  );
}

/** Gives the address of an axis's table. */
export const storeWeights = (machine: Machine, groups: DifferenceRow[][]): number =>
  machine.storeReals(
    groups.flatMap((rows) =>
      [0, 1, 2].flatMap((tap) => [...rows.map((row) => row[tap].re), ...rows.map((row) => row[tap].im)]),
    ),
  );

/** Runs lists of stencil operations on one mesh, fused in cache and split across the threads. */
export class FusedStencil {
  readonly space: VectorSpace;
  readonly differences: PerAxis<DifferenceRow[]>;
  /** The arguments of any kernel that is built on `stencilRow`. */
  readonly arguments: Omit<Record<keyof ProgramSignature, number>, 'tiles' | 'operations' | 'operationCount'>;
  readonly #nodes: number;
  readonly #tiling: Tiling;
  readonly #tiles: number[];
  readonly #operands: Table;
  readonly #launch: Launch<ProgramSignature>;

  constructor(machine: Machine, mesh: Mesh, stencil: Stencil, kappa: KappaField, own?: OwnKernel) {
    const space = new VectorSpace(machine, meshShape(mesh));
    this.space = space;
    this.#nodes = meshSize(mesh);
    this.differences = perAxis((axis) => secondDifference(mesh.axes[axis], mesh.step));
    this.#tiling = new Tiling(space.shape, space.rowBytes, machine.threads, own?.reach);
    this.#tiles = this.#tiling.phases.map((slots) => machine.table(slots).address);
    this.#operands = machine.table(MOST_OPERANDS);
    this.#launch = machine.bind(own?.kernel ?? stencilKernels[stencil.scheme][dimensionOf(mesh)]);

    const groups = perAxis((axis) => groupRows(machine, axis, this.differences[axis]));
    const weights = perAxis((axis) => storeWeights(machine, groups[axis]));
    const plain = perAxis((axis) => plainRange(groups[axis]));
    const { a, b, m1, m2, m3 } = stencil;
    this.arguments = {
      ...{ a, b, m1, m2, m3, ...kappa, ...NO_AIR, ...own?.arguments },
      ...{ blocks: space.blocksPerRow, ny: space.shape.y, nz: space.shape.z, operands: this.#operands.address },
      ...{ xWeights: weights.x, xPlainFrom: plain.x[0], xPlainTo: plain.x[1] },
      ...{ yWeights: weights.y, yPlainFrom: plain.y[0], yPlainTo: plain.y[1] },
      ...{ zWeights: weights.z, zPlainFrom: plain.z[0], zPlainTo: plain.z[1] },
    };
  }

  /** The operations take effect as if each ran over the whole mesh before the next. */
  program(operations: Operation[]): Program {
    const { machine } = this.space;
    const { address } = machine.table(operations.flatMap(encode));
    const groups = Math.ceil(operations.length / this.#tiling.depth);
    const firstOf = (group: number): number => Math.round((group * operations.length) / groups);
    const launches = Array.from({ length: groups }, (_, group) => {
      const operationCount = firstOf(group + 1) - firstOf(group);
      const table = address + firstOf(group) * OPERATION.slots * SLOT_BYTES;
      return this.#tiles.slice(0, operationCount > 1 ? 2 : 1).map((tiles, phase) => ({
        items: this.#tiling.tileCount(phase),
        args: { ...this.arguments, tiles, operations: table, operationCount },
      }));
    }).flat();
    const visits = this.#nodes * operations.filter(({ kind }) => kind !== 'start').length;
    return (...operands) => {
      this.#operands.values.set(operands);
      for (const { items, args } of launches) this.#launch(items, args);
      machine.visited += visits;
    };
  }
}
