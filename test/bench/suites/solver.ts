import type { Measurement } from '../measurement.ts';
import { medians, referenceOf, runCase } from '../reference-case.ts';

export default async function (): Promise<Measurement[]> {
  const [two, one] = await medians(
    [2, 1].map((threads) => () => runCase('salt-3d', ['--backend', 'native', '--threads', `${threads}`])),
  );
  const [wasm, obs] = await medians(
    [() => runCase('salt-3d', ['--backend', 'wasm']), () => runCase('obs-3d', ['--backend', 'native'])],
    3,
  );
  const low = await runCase('salt-3d', [], { frequencies: [2.5] });
  const fine = await runCase('salt-3d', [], { frequencies: [2.5], grid: { pointsPerWavelength: 12 } });
  const about = ({ solve, error }: typeof two) =>
    `${(solve.unknowns / 1e6).toFixed(1)} M unknowns, ${solve.iterations} iterations, error ${(100 * error).toFixed(2)}%`;
  const errorShare = Math.max(two.error, wasm.error) / referenceOf('salt-3d').limit;
  return [
    { name: 'salt-3d, native', value: two.seconds, unit: 's', atMost: 4, note: about(two) },
    { name: 'salt-3d, WebAssembly', value: wasm.seconds, unit: 's', atMost: 10, note: about(wasm) },
    { name: 'obs-3d, native', value: obs.seconds, unit: 's', atMost: 15, note: about(obs) },
    {
      name: 'worst error over its limit',
      value: Math.max(errorShare, obs.error / referenceOf('obs-3d').limit),
      unit: '',
      atMost: 1,
    },
    { name: 'salt-3d, outer iterations', value: two.solve.iterations, unit: '', atMost: 14 },
    {
      name: 'iterations at 5 Hz over those at 2.5 Hz',
      value: two.solve.iterations / low.solve.iterations,
      unit: '',
      atMost: 1.5,
    },
    {
      name: 'levels at 12 points per wavelength',
      value: fine.solve.levels,
      unit: '',
      atLeast: 3,
      note: `${fine.solve.iterations} iterations`,
    },
    {
      name: 'two threads against one',
      value: one.seconds / two.seconds,
      unit: 'times',
      atLeast: 1.8,
      note: `one takes ${one.seconds.toFixed(2)} s`,
    },
    { name: 'two threads against one, the solve alone', value: one.solve.seconds / two.solve.seconds, unit: 'times' },
    { name: 'salt-3d, peak memory', value: two.peakBytes / two.solve.unknowns, unit: 'B/unknown', atMost: 110 },
    { name: 'obs-3d, peak memory', value: obs.peakBytes / obs.solve.unknowns, unit: 'B/unknown', atMost: 110 },
  ];
}
