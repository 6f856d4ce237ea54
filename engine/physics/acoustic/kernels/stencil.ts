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

const SIGNATURE = {
  ...STENCIL_SIGNATURE,
  tiles: 'int',
  operations: 'int',
  operationCount: 'int',
  operands: 'int',
  kappaRe: 'int',
  kappaIm: 'int',
  /** 0 where all rows share one row of zeros. */
  kappaImStride: 'int',
} as const;

export type ProgramSignature = typeof SIGNATURE;
type ProgramArguments = Arguments<ProgramSignature>;

/** One block of every operand. */
interface Block {
  load(operand: Operand): ComplexVec;
  store(operand: Operand, value: ComplexVec): void;
  kappa(): ComplexVec;
}

/** A field that decays to nothing would pass through denormal numbers, which are slow on many processors. */
const floorOf = (k: Builder): number => (k.realBytes === 4 ? 1e-15 : 1e-100);

function runOperation(
  k: Builder,
  args: ProgramArguments,
  shape: StencilShape,
  operation: Int,
  z: Int,
  yFrom: Int,
  yTo: Int,
): void {
  const c = new ComplexOps(k);
  const realRow = k.times(args.blocks, k.vectorBytes);
  const bases = OPERANDS.map((name) =>
    k.loadInt(k.at(args.operands, k.loadInt(operation, OPERATION[name]), SLOT_BYTES)),
  );
  const [shift, weight] = [c.loadSlots(operation, OPERATION.shift), c.loadSlots(operation, OPERATION.weight)];
  const floored = (value: ComplexVec): ComplexVec => c.each((part) => k.add(value[part], k.constant(floorOf(k))));

  const eachRow = (body: (blockAt: (offset: Int, block: Int) => Block, input: Int, y: Int) => void): void =>
    k.loop(yFrom, yTo, (y) => {
      const row = k.at(y, z, args.ny);
      const start = k.times(row, k.plus(realRow, realRow));
      const kappa = { re: k.at(args.kappaRe, row, realRow), im: k.at(args.kappaIm, row, args.kappaImStride) };
      const rows = bases.map((base) => k.plus(base, start));
      const streamed = (operand: Operand, offset: Int): Int => {
        const address = k.plus(rows[OPERANDS.indexOf(operand)], offset);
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
      body(blockAt, rows[0], y);
    });

  const stencil = (finish: (at: Block, stiffness: ComplexVec, mass: ComplexVec) => void): void =>
    eachRow((blockAt, input, y) =>
      stencilRow(k, args, shape, {
        input,
        y,
        z,
        finish: (stiffness, mass, offset, block) => finish(blockAt(offset, block), stiffness, mass),
      }),
    );

  const kinds: Record<(typeof OPERATION_KINDS)[number], () => void> = {
    apply: () =>
      stencil((at, stiffness, mass) =>
        at.store('output', c.scale(c.subProduct(stiffness, at.kappa(), mass), weight.re)),
      ),
    mass: () => stencil((at, _, mass) => at.store('output', mass)),
    start: () =>
      eachRow((blockAt) =>
        k.loop(0, args.blocks, (block) => {
          const at = blockAt(k.times(block, blockBytes(k)), block);
          at.store('output', floored(c.mul(weight, at.load('rhs'))));
        }),
      ),
    relax: () =>
      stencil((at, stiffness, mass) => {
        const residual = c.addProduct(c.sub(at.load('rhs'), stiffness), c.mul(shift, at.kappa()), mass);
        at.store('output', c.addProduct(at.load('input'), weight, residual));
      }),
    resume: () =>
      stencil((at, stiffness, mass) => {
        const inertia = c.mul(at.kappa(), mass);
        const sum = c.add(at.load('rhs'), inertia);
        at.store('output', floored(c.addProduct(at.load('input'), weight, c.sub(sum, stiffness))));
        at.store('shiftedRhs', c.subProduct(sum, shift, inertia));
      }),
  };
  const kind = k.loadInt(operation, OPERATION.kind);
  OPERATION_KINDS.forEach((name, code) => {
    k.when(k.equal(kind, code), kinds[name]);
  });
}

function stencilKernel(name: string, shape: StencilShape): Kernel<ProgramSignature> {
  return defineKernel(name, SIGNATURE, (k, args, item) => {
    const tile = k.at(args.tiles, item, TILE_SLOTS * SLOT_BYTES);
    const slots = Array.from({ length: TILE_SLOTS }, (_, slot) => k.loadInt(tile, slot));
    const [, , zFrom, zTo] = slots;
    k.loop(zFrom, k.at(zTo, args.operationCount, 2), (front) =>
      k.loop(0, args.operationCount, (index) => {
        const z = k.minus(front, index);
        const edge = (side: number): Int => k.at(slots[side], index, slots[4 + side]);
        k.when(k.within(z, edge(2), edge(3)), () =>
          runOperation(k, args, shape, k.at(args.operations, index, OPERATION.slots * SLOT_BYTES), z, edge(0), edge(1)),
        );
      }),
    );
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
