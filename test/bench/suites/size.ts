import type { Measurement } from '../measurement.ts';
import { medians, runCase } from '../reference-case.ts';

export default async function (): Promise<Measurement[]> {
  const [base] = await medians([() => runCase('salt-3d')], 3);
  const salt = await runCase('salt-3d', [], { frequencies: [10] });
  const obs = await runCase('obs-3d', [], { frequencies: [2.5] });
  const about = ({ solve, seconds, peakBytes }: typeof base) =>
    `${seconds.toFixed(0)} s, ${(solve.unknowns / 1e6).toFixed(0)} M unknowns, ${solve.iterations} iterations, ${(peakBytes / 1e9).toFixed(1)} GB`;
  return [
    {
      name: 'salt at 10 Hz against 5 Hz',
      value: salt.seconds / base.seconds,
      unit: 'times',
      atMost: 16,
      note: about(salt),
    },
    { name: 'extruded GO_3D_OBS at 2.5 Hz', value: obs.seconds, unit: 's', atMost: 600, note: about(obs) },
    { name: 'its peak memory', value: obs.peakBytes / 1e9, unit: 'GB', atMost: 16 },
  ];
}
