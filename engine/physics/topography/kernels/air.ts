/**
 * What the air does to an operation of a plain stencil, after it has run on the same rows. The planes that hold air have a
 * block of weights for each block of a vector: a scale, which is 0 in the air, and then a term of the diagonal.
 */
import { blockBytes, ComplexOps, type ComplexVec } from '../../../compute/complex-arithmetic.ts';
import {
  type Arguments,
  type Builder,
  defineKernel,
  type Int,
  SLOT_BYTES,
  type Vec,
} from '../../../compute/language.ts';

/** `airRanges` holds the first block and the end of those that each row has to visit. `airSplits` is VTI's. */
export const AIR_SIGNATURE = { airPlanes: 'int', airWeights: 'int', airSplits: 'int', airRanges: 'int' } as const;
export type AirArguments = Record<keyof typeof AIR_SIGNATURE, number>;
export const NO_AIR: AirArguments = { airPlanes: 0, airWeights: 0, airSplits: 0, airRanges: 0 };

const SIGNATURE = { ...AIR_SIGNATURE, blocks: 'int', ny: 'int' } as const;

/** Some rows of one plane. */
export interface Rows {
  z: Int;
  yFrom: Int;
  yTo: Int;
}

interface Weights {
  scale: Vec;
  diagonal: Vec;
  /** 0 in the air, and otherwise 1. */
  ground(): Vec;
}

/** Visits the blocks of a row that hold air or cut rows, with their offsets in a vector and their numbers in the row. */
export function eachAirBlock(
  k: Builder,
  args: Arguments<typeof SIGNATURE>,
  { y, z }: Record<'y' | 'z', Int>,
  visit: (weights: Weights, offset: Int, block: Int) => void,
): void {
  const row = k.at(y, z, args.ny);
  const range = k.at(args.airRanges, row, 2 * SLOT_BYTES);
  k.loop(k.loadInt(range), k.loadInt(range, 1), (block) => {
    const offset = k.times(k.at(block, row, args.blocks), blockBytes(k));
    const { re: scale, im: diagonal } = new ComplexOps(k).load(k.plus(args.airWeights, offset));
    visit({ scale, diagonal, ground: () => k.div(scale, k.add(scale, k.constant(1e-30))) }, offset, block);
  });
}

/** Replaces each of those blocks of the output. */
function rewrite(
  k: Builder,
  args: Arguments<typeof SIGNATURE>,
  { z, yFrom, yTo }: Rows,
  output: Int,
  value: (plain: ComplexVec, weights: Weights, offset: Int) => ComplexVec,
): void {
  const c = new ComplexOps(k);
  k.loop(yFrom, yTo, (y) =>
    eachAirBlock(k, args, { y, z }, (weights, offset) => {
      const address = k.plus(output, offset);
      c.store(address, value(c.load(address), weights, offset));
    }),
  );
}

/** For each kind of operation, what follows it. Steps are scaled, so that no diagonal that grew leaves the plain spectrum. */
export function airSteps(
  k: Builder,
  args: Arguments<typeof SIGNATURE>,
  rows: Rows,
  { input, output, weight }: { input: Int; output: Int; weight: ComplexVec },
): Record<'apply' | 'mass' | 'start' | 'relax' | 'resume', () => void> {
  const c = new ComplexOps(k);
  const step = (value: (plain: ComplexVec, weights: Weights, given: () => ComplexVec) => ComplexVec) => (): void =>
    rewrite(k, args, rows, output, (plain, weights, offset) =>
      value(plain, weights, () => c.load(k.plus(input, offset))),
    );
  const relax = step((plain, { scale, diagonal }, given) => {
    const before = given();
    return c.addScaled(before, c.subProduct(c.sub(plain, before), c.scale(weight, diagonal), before), scale);
  });
  return {
    apply: step((plain, { diagonal, ground }, given) =>
      c.addScaled(c.scale(plain, ground()), given(), k.mul(weight.re, diagonal)),
    ),
    mass: step((plain, { ground }, given) => {
      const kept = ground();
      return c.addScaled(c.scale(plain, kept), given(), k.sub(k.constant(1), kept));
    }),
    start: step((plain, { scale }) => c.scale(plain, scale)),
    relax,
    resume: relax,
  };
}

/** Sets a vector to zero in the air, a plane to each item. */
export const clearAirKernel = defineKernel('clearAir', { ...SIGNATURE, vector: 'int' }, (k, args, z) => {
  const c = new ComplexOps(k);
  rewrite(k, args, { z, yFrom: 0, yTo: args.ny }, args.vector, (plain, { ground }) => c.scale(plain, ground()));
});
