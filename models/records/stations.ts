import { InputError } from '../../engine/errors.ts';
import { LIMITS } from '../common/limits.ts';
import { type Notes, whole } from '../common/notes.ts';
import { isFloorWarning } from '../formats/segy/trace-ends.ts';
import { type Frame, inModelMetres } from '../stations/read.ts';
import type { Component, ShotStation, Station, StationOptions } from '../stations/station.ts';
import type { TraceEnd } from './field-trace.ts';
import { type Records, withRecords } from './open.ts';

interface Options extends StationOptions {
  perShot?: boolean;
  /** Leaves out the traces that are known to be of another. */
  component?: Component;
}

const keyOf = ({ x, y, z }: TraceEnd): string => `${x} ${y} ${z}`;

/** The distinct sources, and for each of them, or for all, the distinct receivers. */
function listEnds(records: Records, options: Options, notes: Notes): { shots: Station[]; spreads: ShotStation[][] } {
  const shots = new Map<string, Station>();
  const spreads = new Map<string, Map<string, ShotStation>>();
  let [count, isNumbered, isGuessed] = [0, false, false];
  for (const trace of records.traces()) {
    const { source, receiver, component = options.component ?? trace.likelyComponent } = trace;
    if (options.component && component !== options.component) continue;
    isNumbered ||= trace.isNumbered === true;
    isGuessed ||= !trace.component && !options.component && component !== 'p';
    if (!shots.has(keyOf(source))) shots.set(keyOf(source), source);
    const owner = options.perShot ? keyOf(source) : '';
    const spread = spreads.get(owner) ?? new Map<string, ShotStation>();
    const key = `${keyOf(receiver)} ${component}`;
    if (!spread.has(key) && ++count > LIMITS.points)
      throw new InputError(
        `${records.name} has more than ${whole(LIMITS.points)} receivers. Split its shots between jobs.`,
      );
    spreads.set(owner, spread.set(key, component === 'p' ? receiver : { ...receiver, component }));
  }
  if (count === 0)
    throw new InputError(
      `${records.name} has no live ${options.component ?? 'seismic'} trace. Check that it is the right file.`,
    );
  if (isNumbered) {
    notes.warnings.push(
      `The positions in ${records.name} repeat its station numbers, so they may not be metres. If not, list the surveyed points in the job.`,
    );
  }
  if (isGuessed)
    notes.assumptions.push(
      `${records.name} does not name its sensors, which are taken as geophones; "component" says otherwise.`,
    );
  return { shots: [...shots.values()], spreads: [...spreads.values()].map((spread) => [...spread.values()]) };
}

/** The sources or the receivers of shot records, in the model's metres. */
export function recordStations(path: string, options: Options, frame: Frame, notes: Notes): Promise<ShotStation[]> {
  const isSources = frame.role === 'sources';
  // How the samples are timed and scaled is of no concern to their positions.
  const unheard: Notes = { ...notes, warnings: [], assumptions: [] };
  return withRecords(path, options, unheard, (records) => {
    const { shots, spreads } = listEnds(records, options, isSources ? { ...notes, assumptions: [] } : notes);
    const receivers = isSources ? [] : spreads.flat();
    if (!isSources && options.z === undefined) notes.warnings.push(...new Set(unheard.warnings.filter(isFloorWarning)));
    if (!isSources && [...shots, ...receivers].every(({ x, y }) => x === 0 && y === 0))
      throw new InputError(`The trace headers of ${records.name} hold no positions. List the points in a CSV file.`);
    const placed = inModelMetres(
      records.name,
      { stations: [...shots, ...receivers], onMap: true, elevated: options.vertical !== 'depth' },
      options,
      frame,
      notes,
    );
    const atDepth = (station: Station): Station => ({ ...station, z: options.z ?? station.z + 0 });
    if (isSources) return placed.map(atDepth);
    const owners = spreads.flatMap((spread, shot) => spread.map(() => placed[shot]));
    return placed
      .slice(shots.length)
      .map((station, i) => ({ ...atDepth(station), ...(options.perShot && { shot: owners[i] }) }));
  });
}
