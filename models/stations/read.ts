import { InputError } from '../../engine/errors.ts';
import { fromMap, type MapPlacement } from '../common/map-placement.ts';
import type { Notes } from '../common/notes.ts';
import { looksLikeSegy, looksLikeSu } from '../formats/segy/structure.ts';
import { floorWarning, traceEnds } from '../formats/segy/trace-ends.ts';
import { type Traces, tracesOf } from '../formats/segy/traces.ts';
import { hasUnknownEncoding, isText, textHead, textOf } from '../formats/text/decode.ts';
import { FileSet } from '../io/file-set.ts';
import type { InputFile } from '../io/input-file.ts';
import { unpack } from '../io/unpack.ts';
import { csvStations } from './csv.ts';
import { looksLikeSps, spsStations } from './sps.ts';
import type { Role, Station, StationFile, StationList, StationOptions } from './station.ts';

/** The distinct positions of one end of the traces, in the order in which they first appear. */
function traceStations(traces: Traces, { file, options, role, notes }: StationFile): StationList {
  const ends = traceEnds(file, traces, options);
  const found = new Map<string, Station>();
  for (let trace = 0; trace < traces.count; trace++) {
    const { x, y, z: own } = ends.of(traces.header(trace))[role === 'sources' ? 'source' : 'receiver'];
    const z = options.z ?? own;
    found.set(`${x} ${y} ${z}`, { x, y, z });
  }
  const stations = [...found.values()];
  const bytes = role === 'sources' ? '73 and 77' : '81 and 85';
  if (traces.count > 1 && role === 'receivers' && stations.length === 1 && stations[0].x === 0 && stations[0].y === 0)
    throw new InputError(
      `The trace headers of ${file} hold no positions at bytes ${bytes}. List the ${role} in a CSV file.`,
    );
  if (ends.isFloorGuessed && role === 'receivers' && options.z === undefined) notes.warnings.push(floorWarning(file));
  notes.assumptions.push(
    `The ${role} of ${file} are taken from bytes ${bytes}${options.z === undefined ? `, with z as ${ends.depths[role]}` : ''}.`,
  );
  return { stations, onMap: true, elevated: options.vertical !== 'depth' };
}

export interface Frame {
  role: Role;
  dimensions: 2 | 3;
  map?: MapPlacement;
  /** The elevation of z = 0. */
  datum?: number;
}

export function listIn(file: InputFile, options: StationOptions, frame: Frame, notes: Notes): StationList {
  const { format } = options;
  const list = { file: file.name, options, role: frame.role, notes };
  const hasTraces = format
    ? format === 'segy' || format === 'su'
    : !isText(textHead(file)) && (looksLikeSegy(file) || looksLikeSu(file));
  if (hasTraces) {
    const traces = tracesOf(file, format === 'segy' || format === 'su' ? { format } : {}, []);
    return traceStations(traces, list);
  }
  const text = textOf(file);
  if (hasUnknownEncoding(file))
    notes.warnings.push(
      `${file.name} is not in UTF-8, and is read as Latin-1. If its names come out wrong, save it as UTF-8.`,
    );
  const isSps = format ? format === 'sps' : looksLikeSps(text);
  return isSps ? spsStations(text, list) : csvStations(text, list, frame.dimensions);
}

/** Map coordinates are far larger than a model's own, so a reading that lands ten times nearer the model wins. */
export function inModelMetres(
  name: string,
  { stations: given, onMap, elevated }: StationList,
  options: StationOptions,
  { map, datum }: Frame,
  notes: Notes,
): Station[] {
  const stations = datum && elevated ? given.map((station) => ({ ...station, z: station.z + datum })) : given;
  if (stations !== given && options.z === undefined)
    notes.assumptions.push(`The elevations in ${name} are measured from the surface's datum of ${datum} m.`);
  if (options.coordinates === 'model') return stations;
  if (!map || map.geographic) {
    if (options.coordinates === 'map') {
      throw new InputError(
        `${name} is in map coordinates, but the model's file does not say where it lies on a map in metres. Give the model's own x and y.`,
      );
    }
    if (onMap)
      notes.assumptions.push(`The model has no place on a map, so ${name} is taken to be in the model's own metres.`);
    return stations;
  }
  const moved = stations.map((station) => ({ ...station, ...fromMap(map, station.x, station.y ?? map.origin[1]) }));
  if (options.coordinates === 'map') return moved;
  const reach = (list: Station[]): number => list.reduce((most, { x, y = 0 }) => Math.max(most, Math.hypot(x, y)), 0);
  const isFar =
    Math.hypot(...map.origin) > 10 * Math.min(reach(moved), reach(stations)) && Math.hypot(...map.origin) > 1e5;
  const useMap = isFar ? reach(moved) < reach(stations) : onMap;
  if (useMap || onMap) {
    const reading = useMap ? 'map coordinates' : "the model's own metres";
    notes.assumptions.push(`${name} is taken to be in ${reading}; "coordinates" says otherwise.`);
  }
  return useMap ? moved : stations;
}

/** Sources or receivers from a CSV or SPS table, or from SEG-Y or SU trace headers, in the model's metres. */
export async function readStations(
  path: string,
  options: StationOptions,
  frame: Frame,
  notes: Notes,
): Promise<Station[]> {
  const files = new FileSet();
  try {
    const { file } = await unpack(path, files, {}, notes);
    const stations = inModelMetres(file.name, listIn(file, options, frame, notes), options, frame, notes);
    return stations.map((station) => ({ ...station, z: options.z ?? station.z + 0 }));
  } finally {
    files.close();
  }
}
