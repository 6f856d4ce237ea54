// What a real DEM costs, by the whole command, beside the same job under a flat top.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, sharedPath, timeCommand } from '../command.ts';
import type { Measurement } from '../measurement.ts';

const SUMMIT = -3900;
const REPEATS = 2;

function measure(surface?: object) {
  const at = (x: number, y: number, belowSurface: number) => ({ x, y, belowSurface });
  const job = {
    model: { vp: 4800, q: 200, surface },
    domain: { x: [2000, 60000], y: [2000, 46000], z: [SUMMIT, 10000] },
    boundaries: { top: 'free' },
    frequencies: [4],
    // On one grid, so that the ratio does not depend on how far either is refined.
    grid: { pointsPerWavelength: 6, layerThickness: 2600 },
    sources: [at(25130, 24870, 600)],
    receivers: { line: { from: at(28000, 22000, 300), to: at(52000, 30000, 300), count: 100 } },
    output: { wavefield: [] },
  };
  const dir = scratchFolder();
  writeFileSync(join(dir, 'job.json'), JSON.stringify(job));
  const runs = Array.from({ length: REPEATS }, (_, i) =>
    timeCommand('solve', join(dir, 'job.json'), '--out', join(dir, `${i}`)),
  );
  const [solve] = JSON.parse(readFileSync(join(dir, '0', 'run.json'), 'utf8')).solves;
  return { ...runs.reduce((a, b) => (b.seconds < a.seconds ? b : a)), solve };
}

export default function (): Measurement[] {
  const land = measure({ file: sharedPath('data', 'formats', 'geotiff', 'elev_vinschgau.tif'), fill: 'nearest' });
  const flat = measure();
  const noteOf = ({ solve, peakBytes }: typeof land) =>
    `${(solve.unknowns / 1e6).toFixed(1)} M unknowns, ${solve.iterations} iterations in ${solve.seconds.toFixed(2)} s, ${Math.round(peakBytes / 2 ** 20)} MiB`;
  return [
    { name: 'Under a flat top', value: flat.seconds, unit: 's', note: noteOf(flat) },
    { name: 'Under the Vinschgau DEM', value: land.seconds, unit: 's', note: noteOf(land) },
    { name: 'The DEM over the flat top', value: land.seconds / flat.seconds, unit: 'x', atMost: 1.5 },
  ];
}
