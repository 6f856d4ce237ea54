// Stands in for a ship: makes up a sea bed, and records noisy streamer gathers over it in SEG-Y.
//     node examples/streamer/record.mjs DIR [THREADS]
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { solve } from 'helmwave';

const [dir = 'tutorial/streamer', threads] = process.argv.slice(2);
const SEA_FLOOR = 110;
/** The RMS of the noise, over that of the farthest channel. */
const NOISE = 0.3;

const bell = (x, z, width, height) => Math.exp(-((x / width) ** 2) - (z / height) ** 2);
const trend = (z) => (z < SEA_FLOOR ? 1500 : 1700 + 1.2 * (z - SEA_FLOOR));

/** Folded beds, a pocket of gas and a fast reef, about a steady rise with depth. */
function velocity(x, z) {
  if (z < SEA_FLOOR) return trend(z);
  const beds = Math.tanh(2 * Math.sin((z + 70 * bell(x - 2400, 0, 700, 1) - 0.02 * x) / 38));
  return trend(z) * (1 + 0.04 * beds) - 330 * bell(x - 2400, z - 290, 330, 65) + 420 * bell(x - 1450, z - 420, 300, 90);
}

/** Gardner's rule holds only to a few percent. */
const density = (x, z) =>
  z < SEA_FLOOR ? 1025 : 310 * velocity(x, z) ** 0.25 * (1 + 0.03 * Math.sin(z / 55 + x / 900));

function sampled(property, spacing) {
  const shape = { x: 4000 / spacing + 1, z: 700 / spacing + 1 };
  const at = (i) => property(spacing * (i % shape.x), spacing * Math.floor(i / shape.x));
  return { values: Float32Array.from({ length: shape.x * shape.z }, (_, i) => at(i)), shape, spacing };
}

/** A pulse and its bubble. */
function wavelet(t) {
  const ricker = (peak, delay) => {
    const square = (Math.PI * peak * (t - delay)) ** 2;
    return (1 - 2 * square) * Math.exp(-square);
  };
  return 1000 * (ricker(5, 0.25) - 0.4 * ricker(4, 0.41));
}

let seed = 1;
function gaussian() {
  const uniform = () => {
    seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
    return (seed + 1) / 2 ** 32;
  };
  return Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** Helmwave writes traces of big-endian IEEE floats, each after a header of 240 bytes. */
function addNoise(file, channels) {
  const samples = file.readUInt16BE(3220);
  const traces = (file.length - 3600) / (240 + 4 * samples);
  const place = (trace, n) => 3600 + trace * (240 + 4 * samples) + 240 + 4 * n;
  let squares = 0;
  for (let trace = channels - 1; trace < traces; trace += channels)
    for (let n = 0; n < samples; n++) squares += file.readFloatBE(place(trace, n)) ** 2;
  const size = NOISE * Math.sqrt((squares * channels) / traces / samples);
  for (let trace = 0; trace < traces; trace++)
    for (let n = 0; n < samples; n++)
      file.writeFloatBE(file.readFloatBE(place(trace, n)) + size * gaussian(), place(trace, n));
  return file;
}

const vp = sampled(velocity, 4);
const job = {
  model: { vp, density: sampled(density, 4) },
  boundaries: { top: 'free' },
  sources: { line: { from: { x: 2000, z: 10 }, to: { x: 3900, z: 10 }, count: 20 } },
  receivers: { line: { from: { x: -100, z: 15 }, to: { x: -2000, z: 15 }, count: 77 }, relativeTo: 'source' },
  wavelet: {
    type: 'samples',
    samples: Array.from({ length: 200 }, (_, n) => wavelet(0.004 * n)),
    sampleInterval: 0.004,
  },
  time: { length: 2.4, sampleInterval: 0.008, maxFrequency: 14 },
  grid: { spacing: 12 },
  output: { wavefield: [], pictures: 0 },
};
const out = join(dir, 'modelled');
mkdirSync(dir, { recursive: true });
const { record } = await solve(job, { out, overwrite: true, threads: threads && Number(threads) });
if (record.status !== 'complete') throw new Error('Some solves missed their tolerance.');
writeFileSync(join(dir, 'gathers.sgy'), addNoise(readFileSync(join(out, record.files.gathers)), 77));
rmSync(out, { recursive: true });
writeFileSync(join(dir, 'true-vp.bin'), vp.values);
writeFileSync(join(dir, 'start-vp.bin'), sampled((_, z) => trend(z), 20).values);
copyFileSync(new URL('invert.job.json', import.meta.url), join(dir, 'invert.job.json'));
console.log(`Wrote gathers.sgy, start-vp.bin, true-vp.bin and invert.job.json in ${dir}.`);
