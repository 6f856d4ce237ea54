import { bell, type GeneratedModel, type Rock, ramp, SEA_WATER, sediment } from './generated-model.ts';

const SEA_FLOOR = 385;

/** Beds by the depth of their base below the sea floor, with vp, epsilon and delta. The sands are isotropic. */
const BEDS = [
  [260, 1700, 0.04, 0.02],
  [640, 1950, 0.16, 0.07],
  [820, 2350, 0, 0],
  [1380, 2250, 0.22, 0.11],
  [1600, 2850, 0, 0],
  [2150, 2700, 0.15, 0.08],
  [Infinity, 3500, 0.05, 0.03],
] as const;

function column(x: number): (z: number) => Rock {
  const uplift = 420 * bell(x - 6200, 2000) - 160 * bell(x - 2200, 1700);
  return (z) => {
    if (z < SEA_FLOOR) return SEA_WATER;
    const burial = z - SEA_FLOOR;
    const bedDepth = burial + uplift * ramp(burial, -200, 1400);
    const [, vp, epsilon, delta] = BEDS.find(([base]) => bedDepth < base) ?? BEDS[0];
    return { ...sediment(vp + 0.08 * burial, 70 + 0.05 * burial), epsilon, delta };
  };
}

export const shaleBasin: GeneratedModel = {
  title: 'Shale basin',
  description:
    'Anisotropic shales and isotropic sands, folded into an anticline under the sea. A section of 10 x 3 km.',
  lattice: { shape: { x: 1001, y: 1, z: 301 }, spacing: { x: 10, y: 10, z: 10 }, origin: { x: 0, y: 0, z: 0 } },
  column,
};
