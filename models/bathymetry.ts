import { perAxis } from '../engine/axes.ts';
import { InputError } from '../engine/errors.ts';
import type { Domain, Interval, Lattice } from '../engine/grid/geometry.ts';
import { cellIndex, type IndexBox, type Property } from '../engine/grid/property.ts';
import { latticeExtent } from './common/properties.ts';

/** The sea floor below the points of a domain. */
export interface SeaFloor {
  /** In metres, positive down; 0 or less on land. */
  depthAt(x: number, y: number): number;
  /** Metres between the samples that it comes from. */
  step: number;
  shallowest: number;
  deepest: number;
}

/** In m/s. Sea water is seldom faster, and sediment seldom slower. */
export const FASTEST_WATER = 1520;

const MOST_COLUMNS = { section: 20_000, volume: 500 };
const LEVELS = { section: 1000, volume: 200 };

function evenlyBetween([from, to]: Interval, count: number): number[] {
  return Array.from({ length: count + 1 }, (_, i) => from + ((to - from) * i) / Math.max(1, count));
}

/**
 * A property with water above the sea floor. Where it has samples of its own, each is water or rock by its node;
 * elsewhere it is given cells that are fine enough to follow the floor.
 */
export function underWater(
  rock: Property,
  lattice: Lattice | undefined,
  water: number,
  floor: SeaFloor,
  domain: Domain,
): Property {
  const kind = domain.y ? 'volume' : 'section';
  const extent = lattice && latticeExtent(lattice);
  const wet: Interval = [Math.max(domain.z[0], floor.shallowest), Math.min(domain.z[1], floor.deepest)];
  if (floor.deepest <= domain.z[0]) return rock;
  const interfaces = perAxis((axis) => {
    const range = axis === 'z' ? wet : domain[axis];
    if (!range || range[0] > range[1]) return rock.interfaces[axis];
    const count =
      axis === 'z' ? LEVELS[kind] : Math.min(MOST_COLUMNS[kind], Math.ceil((2 * (range[1] - range[0])) / floor.step));
    const own = lattice && lattice.shape[axis] > 1 ? extent?.[axis] : undefined;
    const added = evenlyBetween(range, count).filter((at) => !own || at < own[0] || at > own[1]);
    return Float64Array.from(new Set([...rock.interfaces[axis], ...added])).sort();
  });
  const centres = perAxis((axis) => {
    const edges = interfaces[axis];
    const step = lattice && lattice.shape[axis] > 1 ? lattice.spacing[axis] : 1e-3;
    if (edges.length === 0) return Float64Array.of(domain[axis]?.[0] ?? 0);
    return Float64Array.from(
      { length: edges.length + 1 },
      (_, i) => ((edges[i - 1] ?? edges[0] - step) + (edges[i] ?? edges[i - 1] + step)) / 2,
    );
  });
  const inRock = perAxis((axis) => Array.from(centres[axis], (centre) => cellIndex(rock.interfaces[axis], centre)));
  const inDomain = (position: number, [from, to]: Interval = [0, 0]): number => Math.min(to, Math.max(from, position));

  async function read({ start, shape }: IndexBox): Promise<Float64Array> {
    const first = perAxis((axis) => inRock[axis][start[axis]]);
    const size = perAxis((axis) => inRock[axis][start[axis] + shape[axis] - 1] - first[axis] + 1);
    const rocks = await rock.read({ start: first, shape: size });
    const values = new Float64Array(shape.x * shape.y * shape.z);
    for (let node = 0; node < shape.x * shape.y; node++) {
      const [x, y] = [start.x + (node % shape.x), start.y + Math.floor(node / shape.x)];
      const depth = floor.depthAt(inDomain(centres.x[x], domain.x), inDomain(centres.y[y], domain.y));
      if (Number.isNaN(depth)) {
        throw new InputError(
          `The bathymetry has no data near x = ${centres.x[x].toFixed(0)}, y = ${centres.y[y].toFixed(0)} m. Keep the domain clear of the gap, or add "fill": "nearest" to it.`,
        );
      }
      const column = (inRock.y[y] - first.y) * size.x + inRock.x[x] - first.x;
      for (let z = 0; z < shape.z; z++) {
        const isWater = depth > 0 && centres.z[start.z + z] < depth;
        values[z * shape.x * shape.y + node] = isWater
          ? water
          : rocks[(inRock.z[start.z + z] - first.z) * size.x * size.y + column];
      }
    }
    return values;
  }

  return { interfaces, slabAxis: lattice ? rock.slabAxis : domain.y ? 'y' : 'x', read };
}
