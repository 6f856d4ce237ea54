import type { Kernel } from '../../engine/compute/language.ts';
import { mapRunsKernel, transposeKernel } from '../../engine/grid/resample-kernels.ts';
import { crossLayersKernel, filterColumnKernel } from '../../engine/physics/acoustic/column-fit/kernels/layers.ts';
import { dampedStepKernel, pointRowsKernel } from '../../engine/physics/acoustic/column-fit/kernels/least-squares.ts';
import {
  anchorKernel,
  fieldsKernel,
  fitRowsKernel,
  normaliseKernel,
} from '../../engine/physics/acoustic/column-fit/kernels/recurrence.ts';

export const kernels: Kernel[] = [
  mapRunsKernel,
  transposeKernel,
  filterColumnKernel,
  crossLayersKernel,
  anchorKernel,
  normaliseKernel,
  fitRowsKernel,
  fieldsKernel,
  pointRowsKernel,
  dampedStepKernel,
];
