import { sweepKernels } from '../descriptions/sweep.ts';
import { mixPlanesKernel, prolongRowsKernel, restrictRowsKernel } from '../descriptions/transfer.ts';
import { combineKernel, innerProductsKernel } from '../descriptions/vectors.ts';
import type { Kernel } from '../language.ts';

export const kernels: Kernel[] = [
  ...Object.values(sweepKernels).flatMap((byDimension) => Object.values(byDimension)),
  innerProductsKernel,
  combineKernel,
  mixPlanesKernel,
  restrictRowsKernel,
  prolongRowsKernel,
];
