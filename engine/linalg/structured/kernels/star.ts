/** The 5- or 7-point operator with any tridiagonal matrix along each axis, and damped Jacobi on it. */

import { blockBytes, ComplexOps, type ComplexVec } from '../../../compute/complex-arithmetic.ts';
import { type Arguments, type Builder, defineKernel, type Int, type Kernel } from '../../../compute/language.ts';
import { clamp, eachRow, ROWS } from './rows.ts';

const STAR = {
  ...ROWS,
  input: 'int',
  rhs: 'int',
  diagonal: 'int',
  /** The weights of the previous and of the next node: two rows of blocks for x, and a pair for each y and each z. */
  xLinks: 'int',
  yLinks: 'int',
  zLinks: 'int',
  relaxation: 'real',
} as const;

export type StarSignature = typeof STAR;
type Finish = (
  k: Builder,
  at: { image: ComplexVec; own: ComplexVec; diagonal: ComplexVec; rhs: () => ComplexVec },
  args: Arguments<StarSignature>,
) => ComplexVec;

function starKernel(name: string, finish: Finish): Kernel<StarSignature> {
  return defineKernel(name, STAR, (k, args, item) => {
    const c = new ComplexOps(k);
    const allRows = (axes: ('y' | 'z')[]): void =>
      eachRow(k, args, item, (row) => {
        const neighbours = axes.flatMap((axis) =>
          [-1, 1].map((side, tap) => {
            const at = { ...row, [axis]: clamp(k, k.plus(row[axis], side), args[`n${axis}`]) };
            return {
              start: k.at(args.input, k.at(at.y, at.z, args.ny), row.bytes),
              weight: c.loadSplat(k.at(args[`${axis}Links`], row[axis], 4 * k.realBytes), tap),
            };
          }),
        );
        const input = k.plus(args.input, row.offset);
        const last = k.minus(row.bytes, blockBytes(k));
        const [before, own] = [c.variable(c.zero()), c.variable(c.load(input))];
        const block = (offset: Int): void => {
          const here = k.plus(row.offset, offset);
          const after = c.load(k.plus(input, k.min(k.plus(offset, blockBytes(k)), last)));
          const left = c.each((part) => k.shuffle(before[part], own[part], (lane) => lane + k.lanes - 1));
          const right = c.each((part) => k.shuffle(own[part], after[part], (lane) => lane + 1));
          const diagonal = c.load(k.plus(args.diagonal, here));
          let alongX = c.mul(diagonal, own);
          alongX = c.addProduct(alongX, c.load(k.plus(args.xLinks, offset)), left);
          alongX = c.addProduct(alongX, c.load(k.plus(args.xLinks, row.bytes, offset)), right);
          const across = neighbours.reduce(
            (sum, { start, weight }) => c.addProduct(sum, weight, c.load(k.plus(start, offset))),
            c.zero(),
          );
          const rhs = (): ComplexVec => c.load(k.plus(args.rhs, here));
          c.store(k.plus(args.output, here), finish(k, { image: c.add(alongX, across), own, diagonal, rhs }, args));
          c.set(before, own);
          c.set(own, after);
        };
        k.loop(0, row.bytes, block, blockBytes(k));
      });
    k.when(
      k.equal(args.ny, 1),
      () => allRows(['z']),
      () => allRows(['y', 'z']),
    );
  });
}

export const starKernels = {
  apply: starKernel('starApply', (_, { image }) => image),
  residual: starKernel('starResidual', (k, { image, rhs }) => new ComplexOps(k).sub(rhs(), image)),
  relax: starKernel('starRelax', (k, { image, own, diagonal, rhs }, { relaxation }) => {
    const c = new ComplexOps(k);
    return c.add(own, c.scale(quotient(k, c.sub(rhs(), image), diagonal), relaxation));
  }),
};

function quotient(k: Builder, a: ComplexVec, b: ComplexVec): ComplexVec {
  const c = new ComplexOps(k);
  const inverse = k.div(k.constant(1), k.addProduct(k.mul(b.re, b.re), b.im, b.im));
  return c.scale(c.mul(a, { re: b.re, im: k.sub(k.constant(0), b.im) }), inverse);
}

/** output = relaxation * input / diagonal. */
export const divideKernel = defineKernel(
  'divideNodes',
  { ...ROWS, input: 'int', diagonal: 'int', relaxation: 'real' },
  (k, args, item) => {
    const c = new ComplexOps(k);
    eachRow(k, args, item, (row) => {
      const block = (offset: Int): void => {
        const load = (vector: Int): ComplexVec => c.load(k.plus(vector, row.offset, offset));
        const value = c.scale(quotient(k, load(args.input), load(args.diagonal)), args.relaxation);
        c.store(k.plus(args.output, row.offset, offset), value);
      };
      k.loop(0, row.bytes, block, blockBytes(k));
    });
  },
);
