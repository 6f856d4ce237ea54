import { bell, type GeneratedModel, type Rock, ramp, SEA_WATER, sediment } from './generated-model.ts';

const TRENCH = 85_000;

const crystalline = (vp: number, q: number): Rock => ({ vp, density: 1500 + 0.225 * vp, q });

/** The plate comes in from large x: two crustal layers over mantle. */
function oceanicPlate(depthInPlate: number): Rock {
  if (depthInPlate < 2000) return crystalline(4700 + 0.8 * depthInPlate, 200);
  if (depthInPlate < 7000) return crystalline(6600 + 0.1 * (depthInPlate - 2000), 400);
  return crystalline(7900 + 0.015 * (depthInPlate - 7000), 800);
}

function column(x: number): (z: number) => Rock {
  const inland = Math.max(0, TRENCH - x);
  const ridges = 130 * Math.sin(x / 900) * bell(inland - 14_000, 10_000);
  const seaFloor =
    4300 + 450 * bell(x - TRENCH, 9000) - 3900 * ramp(inland, 0, 62_000) + 650 * bell(inland - 46_000, 7000) + ridges;
  const seamount = 1100 * bell(x - 106_000, 3500);
  const plateTop = 5300 + 700 * ramp(x, 115_000, TRENCH) + 0.07 * inland + 2.6e-6 * inland ** 2 - seamount;
  const basinFloor = seaFloor + 300 + 2000 * bell(inland - 47_000, 9000);

  return (z) => {
    if (z < Math.min(seaFloor, plateTop)) return SEA_WATER;
    if (z >= plateTop) return oceanicPlate(z - plateTop);
    const burial = z - seaFloor;
    if (inland === 0 || z < basinFloor) return sediment(1700 + 0.75 * burial, 60);
    // Sediment carried down on the plate stays slow.
    if (plateTop - z < 700) return sediment(2300 + 0.2 * burial, 80);
    const thrustSheets = 170 * Math.sin((x + 1.8 * z) / 900);
    const prism = 1900 + 2900 * (1 - Math.exp(-burial / 4200)) + thrustSheets * ramp(burial, 0, 1200);
    const crust = 4600 + 1500 * (1 - Math.exp(-burial / 3000)) + 0.04 * burial;
    if (z > 22_000 - 0.08 * (inland - 70_000)) return crystalline(7600, 500);
    const backstop = ramp(inland + 1.5 * burial, 38_000, 56_000);
    return sediment(prism + backstop * (crust - prism), 90 + 310 * backstop);
  };
}

export const subductionZone: GeneratedModel = {
  title: 'Subduction zone',
  description: 'An oceanic plate sinking under an accretionary prism and a forearc basin. A section of 120 x 30 km.',
  lattice: { shape: { x: 1201, y: 1, z: 301 }, spacing: { x: 100, y: 100, z: 100 }, origin: { x: 0, y: 0, z: 0 } },
  column,
};
