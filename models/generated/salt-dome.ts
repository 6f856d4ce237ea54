import { bell, type GeneratedModel, type Rock, ramp, SEA_WATER, sediment } from './generated-model.ts';

const SALT: Rock = { vp: 4480, density: 2160, q: 500 };
const CREST = 720;

/** Beds by the depth of their base before the salt moved, and their departure from the compaction trend. */
const BEDS = [
  [420, -40],
  [560, 70],
  [740, -50],
  [880, 140],
  [1080, -70],
  [1230, 170],
  [1420, 10],
  [1600, -150],
  [1790, 210],
  [2000, -40],
  [2190, 260],
  [2400, 20],
  [Infinity, 240],
] as const;

/** Radius of the diapir at a depth: a rounded cap that overhangs a narrow stem, which flares into the source layer. */
function diapirRadius(z: number): number {
  if (z <= CREST) return 0;
  const cap = 1080 * Math.sqrt(Math.max(0, 1 - ((z - CREST - 520) / 520) ** 2));
  if (z < CREST + 520) return cap;
  return 1080 - 640 * ramp(z, CREST + 520, 1900) + 1250 * Math.max(0, (z - 1950) / 750) ** 2;
}

function column(x: number, y: number): (z: number) => Rock {
  const [east, north] = [x - 3100, y - 3000];
  const seaFloor = 230 + 0.018 * x + 25 * Math.sin(y / 900) - 55 * bell(Math.hypot(east, north), 1200);
  const bearing = Math.atan2(north, east);
  const lobes =
    1 + 0.09 * Math.sin(2 * bearing + 0.8) + 0.05 * Math.sin(3 * bearing - 0.5) + 0.025 * Math.sin(7 * bearing);
  const radius = Math.hypot(east, north) / lobes;
  // Beds are dragged up beside the stem, and sink in a ring where the salt has withdrawn.
  const uplift = 520 * bell(radius, 1250) - 130 * bell(radius - 2000, 650) - 0.025 * east + 0.012 * north;
  const saltBase = 2800 + 0.012 * east;
  const saltTop = saltBase - 230 + 150 * bell(radius - 2000, 650);
  const faultTrace = 900 + 0.12 * north;

  return (z) => {
    if (z < seaFloor) return SEA_WATER;
    if (z > saltBase) return sediment(4050 + 0.5 * (z - saltBase), 250);
    const lean = 0.1 * (2000 - z) * Math.cos(bearing);
    if (z > saltTop || radius - lean * ramp(radius, 0, 400) < diapirRadius(z)) return SALT;
    const burial = z - seaFloor;
    const faultThrow = x < faultTrace - 0.45 * (z - 900) ? 110 * ramp(burial, 0, 700) : 0;
    const bedDepth = z + uplift * ramp(burial, -100, 900) - faultThrow;
    let bed = 0;
    while (BEDS[bed][0] < bedDepth) bed++;
    return sediment(1720 + 0.3 * burial + 0.38 * (bedDepth - 250) + BEDS[bed][1], 60 + 0.05 * burial);
  };
}

export const saltDome: GeneratedModel = {
  title: 'Salt dome',
  description: 'A salt diapir with an overhang, rising through faulted marine sediments. 6 x 6 x 3 km.',
  lattice: { shape: { x: 241, y: 241, z: 121 }, spacing: { x: 25, y: 25, z: 25 }, origin: { x: 0, y: 0, z: 0 } },
  column,
};
