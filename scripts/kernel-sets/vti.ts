import type { Kernel } from '../../engine/compute/language.ts';
import { isByLaw } from '../../engine/physics/acoustic/column-fit/kernels/law.ts';
import { vtiLaw } from '../../engine/physics/vti/kernels/column-law.ts';
import { vtiKernels } from '../../engine/physics/vti/kernels/stencil.ts';
import { kernels as columnKernels } from './columns.ts';

export const kernels: Kernel[] = [
  ...Object.values(vtiKernels).flatMap((byDimension) => Object.values(byDimension)),
  ...columnKernels.filter(isByLaw).map((kernel) => kernel.under(vtiLaw)),
];
