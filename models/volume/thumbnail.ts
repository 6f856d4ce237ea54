import { nodeCount, type PerAxis, perAxis } from '../../engine/axes.ts';
import type { IndexBox } from '../../engine/grid/property.ts';
import { wholeBox } from './blocks.ts';
import type { StoredVolume } from './stored-volume.ts';

/** Evenly picked samples, first to last along each axis, indexed [z, y, x]. */
export interface Thumbnail {
  shape: PerAxis<number>;
  values: Float32Array;
}

export type Sampled = Pick<StoredVolume, 'shape' | 'axes' | 'read' | 'chunked'>;

/** A read costs about as much as this many samples, before it has brought any. */
const READ_COST = 3000;
const LARGEST_PLANE = 2 ** 23;

export function evenPicks(length: number, most: number): number[] {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, i) => Math.round((i * (length - 1)) / Math.max(1, count - 1)));
}

/** The samples at every combination of the rising indices given, read by lines or by planes, whichever is cheaper. */
async function pickSamples(volume: Sampled, picks: PerAxis<number[]>): Promise<Thumbnail> {
  const [fast, middle, slow] = volume.axes;
  const shape = perAxis((axis) => picks[axis].length);
  const span = perAxis((axis) => picks[axis][shape[axis] - 1] - picks[axis][0] + 1);
  const plane = span[fast] * span[middle];
  const byPlanes = plane <= LARGEST_PLANE && (volume.chunked || plane < shape[middle] * (span[fast] + READ_COST));
  const values = new Float32Array(nodeCount(shape));

  for (let k = 0; k < shape[slow]; k++) {
    for (let j = 0; j < (byPlanes ? 1 : shape[middle]); j++) {
      const first = { x: 0, y: 0, z: 0, [middle]: j, [slow]: k };
      const count = { ...shape, [middle]: byPlanes ? shape[middle] : 1, [slow]: 1 };
      const start = perAxis((axis) => picks[axis][first[axis]]);
      const size = perAxis((axis) => (count[axis] > 1 ? span[axis] : 1));
      const block = await volume.read({ start, shape: size });
      for (let z = first.z; z < first.z + count.z; z++) {
        for (let y = first.y; y < first.y + count.y; y++) {
          const row = ((picks.z[z] - start.z) * size.y + picks.y[y] - start.y) * size.x - start.x;
          for (let x = first.x; x < first.x + count.x; x++)
            values[(z * shape.y + y) * shape.x + x] = block[row + picks.x[x]];
        }
      }
    }
  }
  return { shape, values };
}

export function thumbnailOf(
  volume: Sampled,
  maxSide: number,
  box: IndexBox = wholeBox(volume.shape),
): Promise<Thumbnail> {
  return pickSamples(
    volume,
    perAxis((axis) => evenPicks(box.shape[axis], maxSide).map((index) => index + box.start[axis])),
  );
}

/** A few thousand samples from all over a box: enough to infer units and trends. */
export function subsample(volume: Sampled, box?: IndexBox): Promise<Thumbnail> {
  return thumbnailOf(volume, volume.shape.y > 1 ? 16 : 64, box);
}
