import { InputError } from '../../engine/errors.ts';
import { FOOT, metresIn } from '../common/units.ts';
import { scaled } from '../formats/segy/trace-header.ts';
import type { Traces } from '../formats/segy/traces.ts';
import type { Station, StationFile, StationList } from './station.ts';

/** The distinct positions of one end of the traces, in the order in which they first appear. */
export function traceStations(traces: Traces, { file, options, role, notes }: StationFile): StationList {
  const metres = metresIn(options.units ?? '') ?? (traces.inFeet ? FOOT : 1);
  const found = new Map<string, Station>();
  for (let trace = 0; trace < traces.count; trace++) {
    const header = traces.header(trace);
    if (header.coordinateUnits >= 2 && header.coordinateUnits <= 4)
      throw new InputError(`${file} gives its ${role} as angles. Project them to metres first.`);
    const [east, north, depth] =
      role === 'sources'
        ? [header.sourceX, header.sourceY, header.sourceDepth - header.sourceElevation]
        : [header.receiverX, header.receiverY, 0 - header.receiverElevation];
    const [x, y] = [east, north].map((value) => metres * scaled(value, header.coordinateScalar));
    const z = options.z ?? metres * scaled(depth, header.elevationScalar);
    found.set(`${x} ${y} ${z}`, { x, y, z });
  }
  const stations = [...found.values()];
  const bytes = role === 'sources' ? '73 and 77' : '81 and 85';
  if (traces.count > 1 && role === 'receivers' && stations.length === 1 && stations[0].x === 0 && stations[0].y === 0)
    throw new InputError(
      `The trace headers of ${file} hold no positions at bytes ${bytes}. List the ${role} in a CSV file.`,
    );
  const depths = role === 'sources' ? 'depth (49) less surface elevation (45)' : 'minus the elevation (41)';
  notes.assumptions.push(
    `The ${role} of ${file} are taken from bytes ${bytes}${options.z === undefined ? `, with z as ${depths}` : ''}.`,
  );
  return { stations, onMap: true };
}
