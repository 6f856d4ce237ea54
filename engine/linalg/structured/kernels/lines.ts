import { blockBytes, ComplexOps, type ComplexVec } from '../../../compute/complex-arithmetic.ts';
import { defineKernel, type Int } from '../../../compute/language.ts';

/**
 * Solves tridiagonal systems along z, a row of them at a time, from factors in the form
 * t[z] = pivot[z] input[z] - lower[z] t[z - 1] and output[z] = t[z] - upper[z] output[z + 1]. Item = y.
 */
export const solveLinesKernel = defineKernel(
  'solveLines',
  { input: 'int', output: 'int', pivot: 'int', lower: 'int', upper: 'int', rowBytes: 'int', ny: 'int', nz: 'int' },
  (k, args, item) => {
    const c = new ComplexOps(k);
    const planeBytes = k.times(args.rowBytes, args.ny);
    const setRow = (z: Int, value: (load: (vector: Int) => ComplexVec) => ComplexVec): void => {
      const start = k.at(k.times(item, args.rowBytes), z, planeBytes);
      const block = (offset: Int): void => {
        const result = value((vector) => c.load(k.plus(vector, start, offset)));
        c.store(k.plus(args.output, start, offset), result);
      };
      k.loop(0, args.rowBytes, block, blockBytes(k));
    };
    const [above, below] = [k.minus(args.output, planeBytes), k.plus(args.output, planeBytes)];
    setRow(0, (load) => c.mul(load(args.pivot), load(args.input)));
    k.loop(1, args.nz, (z) =>
      setRow(z, (load) => c.subProduct(c.mul(load(args.pivot), load(args.input)), load(args.lower), load(above))),
    );
    k.loop(1, args.nz, (done) =>
      setRow(k.minus(k.minus(args.nz, 1), done), (load) =>
        c.subProduct(load(args.output), load(args.upper), load(below)),
      ),
    );
  },
);
