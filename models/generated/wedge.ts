import { type GeneratedModel, sediment } from './generated-model.ts';

const [UPPER, MIDDLE, LOWER] = [sediment(2000, 100), sediment(1500, 100), sediment(3000, 100)];

export const wedge: GeneratedModel = {
  title: 'Wedge',
  description: 'Three layers, the middle one a slow wedge, as in Chen (2025). A section of 600 x 1000 m.',
  lattice: { shape: { x: 601, y: 1, z: 1001 }, spacing: { x: 1, y: 1, z: 1 }, origin: { x: 0, y: 0, z: 0 } },
  // Whole numbers decide the samples on an interface, which belong to the middle layer.
  column: (x) => (z) => (6 * z < 2400 + x ? UPPER : 3 * z > 2400 - x ? LOWER : MIDDLE),
};
