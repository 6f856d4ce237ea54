/**
 * Runs a list of operations over one tile of rows. The operations advance through z as a wavefront, each a plane behind the one
 * before, so all but the first find their data in cache.
 */

import { AHEAD_BYTES, blockBytes, ComplexOps, type ComplexVec } from '../../../compute/complex-arithmetic.ts';
import {
  type Arguments,
  type Builder,
  defineKernel,
  type Int,
  type Kernel,
  SLOT_BYTES,
} from '../../../compute/language.ts';
import { AIR_SIGNATURE, airSteps } from '../../topography/kernels/air.ts';
import { STENCIL_SIGNATURE, type StencilShape, stencilRow } from './stencil-row.ts';

/**
 * With A = K - kappa M and B = K - shift kappa M:
 *
 *     apply      output = Re(weight) A input
 *     mass       output = M input
 *     start      output = weight rhs + a floor
 *     relax      output = input + weight (rhs - B input)
 *     resume     output = input + weight (rhs - A input) + a floor, and shiftedRhs = rhs + (B - A) input
 *
 * Relaxing on the shifted right-hand side after `resume` adds to the input what a `start` from its residual would give.
 */
export const OPERATION_KINDS = ['apply', 'mass', 'start', 'relax', 'resume'] as const;

/** Slots of one operation's table. Operands index the table of addresses; a complex number takes two slots. */
export const OPERATION = {
  kind: 0,
  input: 1,
  rhs: 2,
  output: 3,
  shiftedRhs: 4,
  shift: 5,
  weight: 7,
  slots: 9,
} as const;
export const OPERANDS = ['input', 'rhs', 'output', 'shiftedRhs'] as const;
type Operand = (typeof OPERANDS)[number];

/** A tile is from and to in y, then in z, and how far each of these four moves with every operation. */
export const TILE_SLOTS = 8;

export const PROGRAM_SIGNATURE = {
  ...STENCIL_SIGNATURE,
  ...AIR_SIGNATURE,
  tiles: 'int',
  operations: 'int',
  operationCount: 'int',
  operands: 'int',
  kappaRe: 'int',
  kappaIm: 'int',
  /** 0 where all rows share one row of zeros. */
  kappaImStride: 'int',
} as const;

export type ProgramSignature = typeof PROGRAM_SIGNATURE;
type ProgramArguments = Arguments<ProgramSignature>;

/** One block of every operand. */
export interface Block {
  load(operand: Operand): ComplexVec;
  store(operand: Operand, value: ComplexVec): void;
  kappa(): ComplexVec;
}

/** A field that decays to nothing would pass through denormal numbers, which are slow on many processors. */
const floorOf = (k: Builder): number => (k.realBytes === 4 ? 1e-15 : 1e-100);

/** One operation on the rows from `yFrom` to `yTo` of the plane `z`. */
export interface Turn {
  z: Int;
  yFrom: Int;
  yTo: Int;
  thread: Int;
  /** The addresses of the whole vectors. */
  input: Int;
  output: Int;
  shift: ComplexVec;
  weight: ComplexVec;
  floored(value: ComplexVec): ComplexVec;
  is(kind: (typeof OPERATION_KINDS)[number]): Int;
  /** The address of a row of the input, and its blocks by their offset in bytes and their number. */
  rowAt(y: Int): { input: Int; blockAt(offset: Int, block: Int): Block };
}

function turnOf(
  k: Builder,
  args: ProgramArguments,
  operation: Int,
  rows: Pick<Turn, 'z' | 'yFrom' | 'yTo' | 'thread'>,
): Turn {
  const c = new ComplexOps(k);
  const realRow = k.times(args.blocks, k.vectorBytes);
  const bases = OPERANDS.map((name) =>
    k.loadInt(k.at(args.operands, k.loadInt(operation, OPERATION[name]), SLOT_BYTES)),
  );
  const kind = k.loadInt(operation, OPERATION.kind);
  const rowAt: Turn['rowAt'] = (y) => {
    const row = k.at(y, rows.z, args.ny);
    const start = k.times(row, k.plus(realRow, realRow));
    const kappa = { re: k.at(args.kappaRe, row, realRow), im: k.at(args.kappaIm, row, args.kappaImStride) };
    const starts = bases.map((base) => k.plus(base, start));
    const streamed = (operand: Operand, offset: Int): Int => {
      const address = k.plus(starts[OPERANDS.indexOf(operand)], offset);
      if (operand !== 'input') c.prefetch(address);
      return address;
    };
    const blockAt = (offset: Int, block: Int): Block => ({
      load: (operand) => c.load(streamed(operand, offset)),
      store: (operand, value) => c.store(streamed(operand, offset), value),
      kappa(): ComplexVec {
        k.prefetch(k.at(kappa.re, block, k.vectorBytes), AHEAD_BYTES / 2);
        return c.each((part) => k.load(k.at(kappa[part], block, k.vectorBytes)));
      },
    });
    return { input: starts[0], blockAt };
  };
  return {
    ...rows,
    rowAt,
    input: bases[OPERANDS.indexOf('input')],
    output: bases[OPERANDS.indexOf('output')],
    shift: c.loadSlots(operation, OPERATION.shift),
    weight: c.loadSlots(operation, OPERATION.weight),
    floored: (value) => c.each((part) => k.add(value[part], k.constant(floorOf(k)))),
    is: (name) => k.equal(kind, OPERATION_KINDS.indexOf(name)),
  };
}

function start(k: Builder, args: ProgramArguments, { yFrom, yTo, rowAt, weight, floored }: Turn): void {
  const c = new ComplexOps(k);
  k.loop(yFrom, yTo, (y) => {
    const { blockAt } = rowAt(y);
    k.loop(0, args.blocks, (block) => {
      const at = blockAt(k.times(block, blockBytes(k)), block);
      at.store('output', floored(c.mul(weight, at.load('rhs'))));
    });
  });
}

/** `write` gives the code of every kind of operation but `start`, which needs no stencil. */
export function programKernel<S extends ProgramSignature>(
  name: string,
  signature: S,
  write: (k: Builder, args: Arguments<S>, turn: Turn) => void,
): Kernel<S> {
  return defineKernel(name, signature, (k, all, item, thread) => {
    const args = all as ProgramArguments;
    const tile = k.at(args.tiles, item, TILE_SLOTS * SLOT_BYTES);
    const slots = Array.from({ length: TILE_SLOTS }, (_, slot) => k.loadInt(tile, slot));
    const [, , zFrom, zTo] = slots;
    k.loop(zFrom, k.at(zTo, args.operationCount, 2), (front) =>
      k.loop(0, args.operationCount, (index) => {
        const z = k.minus(front, index);
        const edge = (side: number): Int => k.at(slots[side], index, slots[4 + side]);
        k.when(k.within(z, edge(2), edge(3)), () => {
          const operation = k.at(args.operations, index, OPERATION.slots * SLOT_BYTES);
          const turn = turnOf(k, args, operation, { z, yFrom: edge(0), yTo: edge(1), thread });
          k.when(
            turn.is('start'),
            () => start(k, args, turn),
            () => write(k, all, turn),
          );
          k.when(k.less(z, args.airPlanes), () => {
            const steps = airSteps(k, args, turn, turn);
            for (const kind of OPERATION_KINDS) k.when(turn.is(kind), steps[kind]);
          });
        });
      }),
    );
  });
}

function stencilKernel(name: string, shape: StencilShape): Kernel<ProgramSignature> {
  return programKernel(name, PROGRAM_SIGNATURE, (k, args, { z, yFrom, yTo, shift, weight, floored, is, rowAt }) => {
    const c = new ComplexOps(k);
    const stencil = (finish: (at: Block, stiffness: ComplexVec, mass: ComplexVec) => void) => (): void =>
      k.loop(yFrom, yTo, (y) => {
        const { input, blockAt } = rowAt(y);
        stencilRow(k, args, shape, {
          input,
          y,
          z,
          finish: (stiffness, mass, offset, block) => finish(blockAt(offset, block), stiffness, mass),
        });
      });
    const apply = stencil((at, stiffness, mass) =>
      at.store('output', c.scale(c.subProduct(stiffness, at.kappa(), mass), weight.re)),
    );
    const mass = stencil((at, _, value) => at.store('output', value));
    const relax = stencil((at, stiffness, mass) => {
      const residual = c.addProduct(c.sub(at.load('rhs'), stiffness), c.mul(shift, at.kappa()), mass);
      at.store('output', c.addProduct(at.load('input'), weight, residual));
    });
    const resume = stencil((at, stiffness, mass) => {
      const inertia = c.mul(at.kappa(), mass);
      const sum = c.add(at.load('rhs'), inertia);
      at.store('output', floored(c.addProduct(at.load('input'), weight, c.sub(sum, stiffness))));
      at.store('shiftedRhs', c.subProduct(sum, shift, inertia));
    });
    k.when(is('apply'), apply);
    k.when(is('mass'), mass);
    k.when(is('relax'), relax);
    k.when(is('resume'), resume);
  });
}

export const stencilKernels = {
  compact: {
    2: stencilKernel('stencilCompact2d', { dimension: 2, compact: true }),
    3: stencilKernel('stencilCompact3d', { dimension: 3, compact: true }),
  },
  'second-order': {
    2: stencilKernel('stencilPlain2d', { dimension: 2, compact: false }),
    3: stencilKernel('stencilPlain3d', { dimension: 3, compact: false }),
  },
};
