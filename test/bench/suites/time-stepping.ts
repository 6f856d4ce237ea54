import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { packagePath } from '../../../engine/package-root.ts';
import { relativeError } from '../../support/engine.ts';
import { sharedPath, Unavailable } from '../command.ts';
import { errorAgainstTime } from '../error-plot.ts';
import type { Measurement } from '../measurement.ts';
import { medians, referenceOf, runCase } from '../reference-case.ts';

const EIGHT_FREQUENCIES = [1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5];
/** Spacing, sponge and record length. At 75 m a thinner sponge or a shorter record loses more than it saves. */
const PEER_SETTINGS = [
  [75, 1050, 6.5],
  [60, 1500, 8],
  [50, 2000, 9],
];

function devito(python: string, setting: number[], frequencies = [5]) {
  const args = [packagePath('test/bench/peers/time_stepping.py'), sharedPath('cases', 'salt-3d.job.json')];
  const run = spawnSync(python, [...args, ...[...setting, ...frequencies].map(String)], {
    encoding: 'utf8',
    env: { ...process.env, OMP_NUM_THREADS: '2' },
  });
  if (run.status !== 0) throw new Error(`Devito failed:\n${run.stderr}`);
  const { seconds, values } = JSON.parse(run.stdout);
  return {
    label: `${setting[0]} m`,
    seconds: seconds as number,
    error: relativeError(values, referenceOf('salt-3d').values),
  };
}

async function helmwave(label: string, changes: object = {}) {
  const { seconds, error } = await runCase('salt-3d', [], changes);
  return { label, seconds, error };
}

export default async function (): Promise<Measurement[]> {
  const python = ['python3', '/usr/bin/python3'].find((name) => spawnSync(name, ['-c', 'import devito']).status === 0);
  if (!python) throw new Unavailable('needs a Python that can import Devito');
  const [usual, coarsest] = await medians([() => helmwave('default'), () => devito(python, PEER_SETTINGS[0])], 3);
  const peer = [coarsest, ...PEER_SETTINGS.slice(1).map((setting) => devito(python, setting))];
  const loose = (tolerance: number) => helmwave(`tolerance ${tolerance}`, { solver: { tolerance } });
  const ours = [await loose(0.01), await loose(0.001), usual];
  const sweep = await helmwave('sweep', { frequencies: EIGHT_FREQUENCIES });
  const peerSweep = devito(python, PEER_SETTINGS[0], EIGHT_FREQUENCIES).seconds;

  const peerName = 'Devito, stepping alone';
  const series = [
    { name: peerName, points: peer },
    { name: 'Helmwave, whole command', points: ours },
  ];
  mkdirSync(packagePath('out'), { recursive: true });
  writeFileSync(packagePath('out', 'error-against-time.png'), await errorAgainstTime('The salt job at 5 Hz', series));
  return [
    ...series.flatMap(({ name, points }) =>
      points.map(({ label, seconds, error }) => ({
        name: `${name}, ${label}`,
        value: seconds,
        unit: 's',
        note: `error ${(100 * error).toFixed(2)}%`,
      })),
    ),
    {
      name: 'our default over Devito at 75 m',
      value: usual.seconds / coarsest.seconds,
      unit: 'times',
      note: 'plot: out/error-against-time.png',
    },
    { name: 'eight frequencies, Helmwave', value: sweep.seconds, unit: 's' },
    { name: `eight frequencies, ${peerName}, 75 m`, value: peerSweep, unit: 's' },
  ];
}
