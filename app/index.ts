// The library's whole surface. What is named here is released; nothing under app imports this file.
export type { Complex } from '../engine/complex.ts';
export { InputError } from '../engine/errors.ts';
export type { Boundaries, Domain, Lattice, Point } from '../engine/grid/geometry.ts';
export {
  huber,
  leastSquares,
  logarithmic,
  type Misfit,
  type MisfitValue,
  phaseOnly,
  type ShotRecording,
} from '../engine/inversion/misfits.ts';
export {
  damping,
  type Penalty,
  type Regulariser,
  tikhonov,
  totalVariation,
} from '../engine/inversion/regularisers.ts';
export type { ModelValues } from '../engine/inversion/smoothing.ts';
export { type Smoother, type Smoothing, smoothModel } from '../engine/inversion/smoothing.ts';
export type { CompressedRows } from '../engine/linalg/assembled.ts';
export type { RawSolution } from '../engine/session/protocol.ts';
export { type Inspection, inspectFile } from '../models/inspect.ts';
export type { GridPlan, Plan } from './jobs/plan/describe.ts';
export type { Backend, PlanOptions, Shard } from './jobs/plan/resources.ts';
export type { GridRecord, Xyz } from './jobs/problem/geometry.ts';
export { loadJob } from './jobs/problem/load.ts';
export type { Accuracy } from './jobs/problem/open.ts';
export type { ResolvedJob } from './jobs/problem/resolved.ts';
export { type Receiver, spreadOf } from './jobs/problem/spreads.ts';
export { waveletSpectrum } from './jobs/problem/wavelet.ts';
export { openRun } from './jobs/results/open-run.ts';
export type { RunRecord, SolveRecord } from './jobs/results/record.ts';
export type { ReceiverValues, Run, Wavefield } from './jobs/results/run.ts';
export type { InversionSpec } from './jobs/schema/inversion.ts';
export { type Job, jobProblems } from './jobs/schema/job.ts';
export type { JobProblem } from './jobs/schema/problems.ts';
export type { TracesSpec } from './jobs/schema/traces.ts';
export type { WaveletSpec } from './jobs/schema/wavelet.ts';
export type { FolderOptions } from './jobs/store/folder.ts';
export {
  type CollectOptions,
  collect,
  type RunStatus,
  runStatus,
  type TaskStatus,
} from './workflows/cluster/status.ts';
export { type SubmitOptions, type Submitted, submit } from './workflows/cluster/submit.ts';
export { type ConvertOptions, convertModel } from './workflows/files/convert.ts';
export { type Exported, type ExportOptions, exportRun } from './workflows/files/export-run.ts';
export { type FrequencyData, gathersToFrequencies, type TransformOptions } from './workflows/gathers/from-gathers.ts';
export { type GatherOptions, type ShotGather, shotGather } from './workflows/gathers/gather.ts';
export { writeGathers } from './workflows/gathers/write-gathers.ts';
export {
  type Helmholtz,
  type HelmholtzCall,
  type HelmholtzOptions,
  openHelmholtz,
} from './workflows/helmholtz/open-helmholtz.ts';
export { exportInversion } from './workflows/inversion/export.ts';
export type { GradientOptions, GradientRecord } from './workflows/inversion/gradient.ts';
export { gradient } from './workflows/inversion/gradient.ts';
export type { InvertOptions } from './workflows/inversion/invert.ts';
export { invert } from './workflows/inversion/invert.ts';
export { modelObserved } from './workflows/inversion/model-observed.ts';
export { UnconvergedError } from './workflows/inversion/modelling.ts';
export type { FitOptions, Observed } from './workflows/inversion/observed.ts';
export type { DataFit, Inversion, ModelComparison } from './workflows/inversion/open-inversion.ts';
export { openInversion } from './workflows/inversion/open-inversion.ts';
export {
  type Operators,
  openOperators,
  type ParameterSamples,
  type Selection,
} from './workflows/inversion/operators.ts';
export { type InversionPlan, plan } from './workflows/inversion/plan.ts';
export type { InversionEvent } from './workflows/inversion/progress.ts';
export type { InversionGroup, InversionRecord, InversionStep, Verdict } from './workflows/inversion/record.ts';
export { type Resolution, type ResolutionOptions, resolution } from './workflows/inversion/resolution.ts';
export { startingModel } from './workflows/inversion/start.ts';
export { type ExportedMatrix, type ExportMatrixOptions, exportMatrix } from './workflows/matrices/export-matrix.ts';
export type { MatrixEntries, MatrixInput, Vectors } from './workflows/matrices/inputs.ts';
export { type LinsolveOptions, type LinsolveResult, linsolve } from './workflows/matrices/linsolve.ts';
export { type RankedMethod, type Ranking, type RankOptions, rankMethods } from './workflows/matrices/rank-methods.ts';
export { type ResonanceOptions, type Resonances, resonances } from './workflows/resonances/resonances.ts';
export type { ProgressDetail, ProgressEvent, ProgressTotals, Stage } from './workflows/solve/progress.ts';
export type { SolveOptions } from './workflows/solve/run-job.ts';
export { solve } from './workflows/solve/solve.ts';
export { openTomography } from './workflows/tomography/folder.ts';
export type { PickFit, Tomography, TomographyRecord } from './workflows/tomography/record.ts';
export { type TomographyOptions, tomography } from './workflows/tomography/tomography.ts';
export { type TraveltimeOptions, type Traveltimes, traveltimes } from './workflows/tomography/traveltimes.ts';
