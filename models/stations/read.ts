import { InputError } from '../../engine/errors.ts';
import { fromMap, type MapPlacement } from '../common/map-placement.ts';
import type { Notes } from '../common/notes.ts';
import { looksLikeSegy, looksLikeSu } from '../formats/segy/structure.ts';
import { tracesOf } from '../formats/segy/traces.ts';
import { hasUnknownEncoding, isText, textHead, textOf } from '../formats/text/decode.ts';
import { FileSet } from '../io/file-set.ts';
import type { InputFile } from '../io/input-file.ts';
import { unpack } from '../io/unpack.ts';
import { csvStations } from './csv.ts';
import { looksLikeSps, spsStations } from './sps.ts';
import type { Role, Station, StationList, StationOptions } from './station.ts';
import { traceStations } from './trace-headers.ts';

interface Frame {
  role: Role;
  dimensions: 2 | 3;
  map?: MapPlacement;
}

function listIn(file: InputFile, options: StationOptions, frame: Frame, notes: Notes): StationList {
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
function inModelMetres(
  name: string,
  { stations, onMap }: StationList,
  options: StationOptions,
  { map }: Frame,
  notes: Notes,
): Station[] {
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
