import type { Kernel } from '../compute/language.ts';
import type { Machine } from '../compute/machine.ts';
import type { Mapping, Transfer } from '../linalg/operator.ts';
import type { VectorSpace } from '../linalg/vector-space.ts';
import { once } from '../once.ts';
import { coarseOffset, fold, type GridAxis, isFlat, type Tap } from './axis.ts';
import type { Mesh } from './grid.ts';
import { type AxisMap, mergeTaps } from './resample.ts';
import {
  HALO,
  mixPlanesKernel,
  prolongRowsKernel,
  type RowTransferSignature,
  restrictRowsKernel,
} from './transfer-kernels.ts';

/** The weight of a coarse node on the fine nodes at distance 0, 1, 2 and so on. */
export type Interpolation = readonly number[];

export interface MeshSpace {
  mesh: Mesh;
  space: VectorSpace;
}

const PLANE_CHUNK_BYTES = 16 * 1024;
const ROW_ITEM_BYTES = 128 * 1024;

/** For an output node, the input nodes that reach it, before the ends fold them back. */
type Reach = (node: number, fine: GridAxis) => Tap[];

const spread = (weights: Interpolation): Tap[] =>
  Array.from({ length: 2 * weights.length - 1 }, (_, i) => i - weights.length + 1)
    .map((index) => ({ index, weight: weights[Math.abs(index)] }))
    .filter(({ weight }) => weight !== 0);

const restrictionReach =
  (weights: Interpolation): Reach =>
  (node, fine) =>
    spread(weights).map(({ index, weight }) => ({ index: 2 * node + coarseOffset(fine) + index, weight: weight / 2 }));

const prolongationReach =
  (weights: Interpolation): Reach =>
  (node, fine) =>
    spread(weights)
      .map(({ index, weight }) => ({ index: (node - coarseOffset(fine) + index) / 2, weight }))
      .filter(({ index }) => Number.isInteger(index));

function axisMap(reach: Reach, fine: GridAxis, from: GridAxis, to: GridAxis, factor = 1): AxisMap {
  if (isFlat(fine)) return [[{ index: 0, weight: factor }]];
  return Array.from({ length: to.count }, (_, node) =>
    mergeTaps(
      reach(node, fine).map(({ index, weight }) => {
        const image = fold(from, index);
        return { index: image.index, weight: factor * weight * image.weight * fold(to, node).weight };
      }),
    ),
  );
}

function storeTaps(machine: Machine, taps: Tap[], stride: number): number {
  return machine.table([taps.length, ...taps.flatMap(({ index, weight }) => [index * stride, weight])]).address;
}

function storeMap(machine: Machine, map: AxisMap, stride: number): number {
  return machine.table(map.map((taps) => storeTaps(machine, taps, stride))).address;
}

function planePass(coarse: VectorSpace, map: AxisMap): Mapping {
  const { machine } = coarse;
  const planeBytes = coarse.rowBytes * coarse.shape.y;
  const chunks = Math.ceil(planeBytes / PLANE_CHUNK_BYTES);
  const groups = Math.ceil((4 * machine.threads) / chunks);
  const lists = storeMap(machine, map, planeBytes);
  const launch = machine.bind(mixPlanesKernel);
  const args = { lists, planes: map.length, planeBytes, chunkBytes: PLANE_CHUNK_BYTES, groups };
  return (input, output) => launch(chunks * groups, { ...args, input, output });
}

function rowPass(
  kernel: Kernel<RowTransferSignature>,
  reach: Reach,
  fine: MeshSpace,
  from: MeshSpace,
  to: MeshSpace,
): Mapping {
  const { machine } = fine.space;
  const { lanes, realBytes } = machine;
  const { axes } = fine.mesh;
  const source = from.mesh.axes.x;
  const beyond = [1, 2, 3, 4, 5, 6].flatMap((distance) => [-distance, source.count - 1 + distance]);
  const mirrors = beyond.flatMap((index) => {
    const image = fold(source, index);
    return [index * realBytes, image.index * realBytes, image.weight];
  });
  const target = to.mesh.axes.x;
  const mask = Array.from({ length: to.space.blocksPerRow * lanes }, (_, x) =>
    x < target.count ? fold(target, x).weight : 0,
  );
  const scratchRowBytes = (fine.space.blocksPerRow * lanes + 2 * HALO) * realBytes;
  const planes = fine.space.shape.z;
  const planesPerItem = Math.ceil(ROW_ITEM_BYTES / (fine.space.rowBytes * fine.space.shape.y));
  const args = {
    inputBlocks: from.space.blocksPerRow,
    outputBlocks: to.space.blocksPerRow,
    inputRows: from.space.shape.y,
    outputRows: to.space.shape.y,
    planes,
    planesPerItem,
    lists: storeMap(machine, axisMap(reach, axes.y, from.mesh.axes.y, to.mesh.axes.y), from.space.rowBytes),
    mirrors: machine.table([beyond.length, ...mirrors]).address,
    evenTaps: storeTaps(machine, reach(0, axes.x), realBytes),
    oddTaps: storeTaps(machine, reach(1, axes.x), realBytes),
    mask: machine.storeReals(mask),
    scratch: machine.allocate(2 * machine.threads * scratchRowBytes),
    scratchRowBytes,
  };
  const launch = machine.bind(kernel);
  return (input, output) => launch(Math.ceil(planes / planesPerItem), { ...args, input, output });
}

/** Z along each axis, and factor * Z^T / 2 along each. Operators carry h^2, so a residual takes the factor 4. */
export function transferBetween(fine: MeshSpace, coarse: MeshSpace, weights: Interpolation, factor = 4): Transfer {
  const [down, up] = [restrictionReach(weights), prolongationReach(weights)];
  const [z, coarseZ] = [fine.mesh.axes.z, coarse.mesh.axes.z];
  const own = once(() => fine.space.allocate());
  const inTurn =
    (first: Mapping, second: Mapping): Transfer['restrict'] =>
    (input, output, between = own()) => {
      first(input, between);
      second(between, output);
    };
  return {
    restrict: inTurn(
      rowPass(restrictRowsKernel, down, fine, fine, coarse),
      planePass(coarse.space, axisMap(down, z, z, coarseZ, factor)),
    ),
    prolong: inTurn(
      planePass(coarse.space, axisMap(up, z, coarseZ, z)),
      rowPass(prolongRowsKernel, up, fine, coarse, fine),
    ),
  };
}

/** The tables and scratch of both transfers between a mesh and the next coarser one. */
export function transferBytes({ axes }: Mesh, threads: number): number {
  return 400 * (axes.y.count + axes.z.count) + 32 * (threads + 1) * (axes.x.count + 3 * HALO) + 16 * 1024;
}
