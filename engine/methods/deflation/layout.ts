import type { Precision } from '../../compute/precision.ts';
import { canCoarsenMesh, coarsenMesh, type Grid, type Mesh, meshShape, resolvingLevels } from '../../grid/grid.ts';
import { vectorBytesOf } from '../../linalg/vector-space.ts';
import { COARSEST_RESTART, MIDDLE_RESTART } from './tuning.ts';

/** The meshes of all levels, finest first: as many as still resolve the slowest wave, or as asked for. */
export function levelMeshes(grid: Grid, most = Infinity): Mesh[] {
  // The second-order scheme's dispersion differs too much between levels below about 10 points per wavelength.
  const sampling = grid.scheme === 'compact' ? grid.pointsPerWavelength : grid.pointsPerWavelength / 3.5;
  const meshes: Mesh[] = [grid];
  while (meshes.length < Math.min(most, resolvingLevels(sampling)) && canCoarsenMesh(meshes[meshes.length - 1])) {
    meshes.push(coarsenMesh(meshes[meshes.length - 1]));
  }
  return meshes;
}

/** Vectors start on a cache line, and are set off against each other as the machine's allocations are. */
export const slotBytes = (mesh: Mesh, precision: Precision): number => vectorBytesOf(meshShape(mesh), precision);

const innerRestart = (isCoarsest: boolean): number => (isCoarsest ? COARSEST_RESTART : MIDDLE_RESTART);

/** A coarser level holds a right-hand side, a solution, the basis and the directions. */
export const innerVectors = (isCoarsest: boolean): number => 2 * innerRestart(isCoarsest) + 3;

/**
 * The scratch that one application of the preconditioner needs on the first of these meshes. The smoother runs after
 * the coarser levels have finished, so its buffer lies over their vectors.
 */
export function scratchBytes([mesh, ...coarser]: Mesh[], precision: Precision): number {
  if (coarser.length === 0) return 0;
  const below =
    innerVectors(coarser.length === 1) * slotBytes(coarser[0], precision) + scratchBytes(coarser, precision);
  return Math.max(slotBytes(mesh, precision), below);
}
