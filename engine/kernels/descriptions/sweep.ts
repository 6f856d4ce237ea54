/**
 * Runs a list of steps over one tile of rows. The steps advance through z as a wavefront, each a plane behind the one
 * before, so all but the first find their data in cache.
 */
import { type Arguments, type Builder, defineKernel, type Int, type Kernel, SLOT_BYTES } from '../language.ts';
import { blockBytes, ComplexOps, type ComplexVec } from './complex.ts';
import { STENCIL_SIGNATURE, type StencilShape, stencilRow } from './stencil-row.ts';

/**
 * With A = K - kappa M, B = K - shift kappa M and the real scaling S = 1 / (s0 + s1 |Re kappa| + s2 |Im kappa|):
 *
 *     apply      output = A input
 *     mass       output = M input
 *     start      output = S rhsWeight rhs + a floor
 *     recur      output = S (rhsWeight rhs + operatorWeight B input) + inputWeight input + previousWeight previous
 */
export const STEP_KINDS = ['apply', 'mass', 'start', 'recur'] as const;

/** Slots of one step's table. Operands index the table of addresses; a complex number takes two slots. */
export const STEP = {
  kind: 0,
  input: 1,
  rhs: 2,
  previous: 3,
  output: 4,
  shift: 5,
  scaling: 7,
  rhsWeight: 10,
  operatorWeight: 12,
  inputWeight: 13,
  previousWeight: 15,
  slots: 17,
} as const;

/** A tile is from and to in y, then in z, and how far each of these four moves with every step. */
export const TILE_SLOTS = 8;

const SIGNATURE = {
  ...STENCIL_SIGNATURE,
  tiles: 'int',
  steps: 'int',
  stepCount: 'int',
  operands: 'int',
  kappaRe: 'int',
  kappaIm: 'int',
  /** 0 where all rows share one row of zeros. */
  kappaImStride: 'int',
} as const;

export type SweepSignature = typeof SIGNATURE;
type SweepArguments = Arguments<SweepSignature>;

/** A field that decays to nothing would pass through denormal numbers, which are slow on many processors. */
const floorOf = (k: Builder): number => (k.realBytes === 4 ? 1e-15 : 1e-100);

function runStep(k: Builder, args: SweepArguments, shape: StencilShape, step: Int, z: Int, yFrom: Int, yTo: Int): void {
  const c = new ComplexOps(k);
  const realRow = k.times(args.blocks, k.vectorBytes);

  /** Loops over the rows, and gives the body each row's addresses. */
  const eachRow = (
    operands: ('input' | 'rhs' | 'previous' | 'output')[],
    body: (addresses: Int[], kappa: (block: Int) => ComplexVec, y: Int) => void,
  ): void => {
    const bases = operands.map((name) => k.loadInt(k.at(args.operands, k.loadInt(step, STEP[name]), SLOT_BYTES)));
    k.loop(yFrom, yTo, (y) => {
      const row = k.at(y, z, args.ny);
      const start = k.times(row, k.plus(realRow, realRow));
      const kappa = { re: k.at(args.kappaRe, row, realRow), im: k.at(args.kappaIm, row, args.kappaImStride) };
      const addresses = bases.map((base) => k.plus(base, start));
      body(addresses, (block) => c.each((part) => k.load(k.at(kappa[part], block, k.vectorBytes))), y);
    });
  };

  const loadScaling = (): ((value: ComplexVec, kappa: ComplexVec) => ComplexVec) => {
    const [s0, s1, s2] = [0, 1, 2].map((i) => k.loadReal(step, STEP.scaling + i));
    return (value, kappa) =>
      c.scale(value, k.div(k.constant(1), k.addProduct(k.addProduct(s0, s1, k.abs(kappa.re)), s2, k.abs(kappa.im))));
  };

  const product = (combine: (stiffness: ComplexVec, mass: ComplexVec, kappa: () => ComplexVec) => ComplexVec): void =>
    eachRow(['input', 'output'], ([input, output], kappaAt, y) =>
      stencilRow(k, args, shape, {
        input,
        y,
        z,
        finish: (stiffness, mass, offset, block) =>
          c.store(
            k.plus(output, offset),
            combine(stiffness, mass, () => kappaAt(block)),
          ),
      }),
    );

  const kinds: Record<(typeof STEP_KINDS)[number], () => void> = {
    apply: () => product((stiffness, mass, kappa) => c.subProduct(stiffness, kappa(), mass)),
    mass: () => product((_, mass) => mass),
    start(): void {
      const scaled = loadScaling();
      const weight = c.loadSlots(step, STEP.rhsWeight);
      const floor = c.each(() => k.constant(floorOf(k)));
      eachRow(['rhs', 'output'], ([rhs, output], kappaAt) =>
        k.loop(0, args.blocks, (block) => {
          const offset = k.times(block, blockBytes(k));
          const value = scaled(c.mul(weight, c.load(k.plus(rhs, offset))), kappaAt(block));
          c.store(k.plus(output, offset), c.add(value, floor));
        }),
      );
    },
    recur(): void {
      const scaled = loadScaling();
      const operatorWeight = k.loadReal(step, STEP.operatorWeight);
      const [shift, rhsWeight, inputWeight, previousWeight] = [
        STEP.shift,
        STEP.rhsWeight,
        STEP.inputWeight,
        STEP.previousWeight,
      ].map((slot) => c.loadSlots(step, slot));
      eachRow(['input', 'rhs', 'previous', 'output'], ([input, rhs, previous, output], kappaAt, y) =>
        stencilRow(k, args, shape, {
          input,
          y,
          z,
          finish(stiffness, mass, offset, block): void {
            const kappa = kappaAt(block);
            const shifted = c.subProduct(stiffness, c.mul(shift, kappa), mass);
            let sum = scaled(
              c.addProduct(c.scale(shifted, operatorWeight), rhsWeight, c.load(k.plus(rhs, offset))),
              kappa,
            );
            sum = c.addProduct(sum, inputWeight, c.load(k.plus(input, offset)));
            c.store(k.plus(output, offset), c.addProduct(sum, previousWeight, c.load(k.plus(previous, offset))));
          },
        }),
      );
    },
  };
  const kind = k.loadInt(step, STEP.kind);
  STEP_KINDS.forEach((name, code) => {
    k.when(k.equal(kind, code), kinds[name]);
  });
}

function sweepKernel(name: string, shape: StencilShape): Kernel<SweepSignature> {
  return defineKernel(name, SIGNATURE, (k, args, item) => {
    const tile = k.at(args.tiles, item, TILE_SLOTS * SLOT_BYTES);
    const slots = Array.from({ length: TILE_SLOTS }, (_, slot) => k.loadInt(tile, slot));
    const [, , zFrom, zTo] = slots;
    k.loop(zFrom, k.at(zTo, args.stepCount, 2), (front) =>
      k.loop(0, args.stepCount, (index) => {
        const z = k.minus(front, index);
        const edge = (side: number): Int => k.at(slots[side], index, slots[4 + side]);
        k.when(k.within(z, edge(2), edge(3)), () =>
          runStep(k, args, shape, k.at(args.steps, index, STEP.slots * SLOT_BYTES), z, edge(0), edge(1)),
        );
      }),
    );
  });
}

export const sweepKernels = {
  compact: {
    2: sweepKernel('sweepCompact2d', { dimension: 2, compact: true }),
    3: sweepKernel('sweepCompact3d', { dimension: 3, compact: true }),
  },
  'second-order': {
    2: sweepKernel('sweepPlain2d', { dimension: 2, compact: false }),
    3: sweepKernel('sweepPlain3d', { dimension: 3, compact: false }),
  },
};
