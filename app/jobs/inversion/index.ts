export {
  huber,
  leastSquares,
  logarithmic,
  type Misfit,
  type MisfitValue,
  phaseOnly,
  type ShotRecording,
} from '../../../engine/inversion/misfits.ts';
export {
  damping,
  type Penalty,
  type Regulariser,
  tikhonov,
  totalVariation,
} from '../../../engine/inversion/regularisers.ts';
export { type Smoothing, smoothModel } from '../../../engine/inversion/smoothing.ts';
export { UnconvergedError } from './experiment.ts';
export { exportInversion } from './export.ts';
export { gradient } from './gradient.ts';
export { invert } from './invert.ts';
export { modelObserved } from './model-observed.ts';
export { openInversion } from './open-inversion.ts';
export { type Operators, openOperators, type Selection } from './operators.ts';
export type { InversionSpec } from './schema.ts';
export { startingModel } from './start.ts';
export type * from './types.ts';
