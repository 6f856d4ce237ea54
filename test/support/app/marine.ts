import { writeSegy } from '../../../models/formats/segy/write.ts';

export const WATER = { velocity: 1500, depth: 410 };
const BIN = 20;
/** The lines run 30 degrees north of east. */
const [COS, SIN] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];

export const onMap = (x: number, y: number) => [431_000 + COS * x - SIN * y, 6_477_000 + SIN * x + COS * y];

/** Water over two flat layers, 2400 by 1000 m. Crosslines count from 500 in twos, and inlines from 100. */
export function writeMarineModel(path: string, inlines = 1) {
  const velocityAt = (depth) => (depth < WATER.depth ? WATER.velocity : depth < 750 ? 2200 : 3100);
  const values = Array.from({ length: 51 }, (_, sample) => velocityAt(BIN * sample));
  const traces = Array.from({ length: 121 * inlines }, (_, trace) => {
    const [i, j] = [trace % 121, Math.floor(trace / 121)];
    const [cdpX, cdpY] = onMap(BIN * i, BIN * j).map((metres) => Math.round(100 * metres));
    return { header: { cdpX, cdpY, coordinateScalar: -100, inline: 100 + j, crossline: 500 + 2 * i }, values };
  });
  return writeSegy(path, { text: ['Velocity in depth'], samples: values.length, interval: 1000 * BIN, traces });
}
