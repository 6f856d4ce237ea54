import { InputError } from '../../engine/errors.ts';
import { quoted } from '../common/notes.ts';
import { FOOT } from '../common/quantities.ts';
import { metresIn } from '../common/units.ts';
import { parseNumber } from '../formats/text/dialect.ts';
import type { Station, StationFile, StationList } from './station.ts';

type Span = readonly [first: number, last: number];

/** Columns, counted from 1, of a point record in the two revisions of the format. */
const PLACE = { easting: [47, 55], northing: [56, 65], elevation: [66, 71] } as const;
const FIELDS = {
  '0': { line: [2, 17], point: [18, 25], index: [26, 26], depth: [33, 36], waterDepth: [43, 46], ...PLACE },
  '2.1': { line: [2, 11], point: [12, 21], index: [24, 24], depth: [31, 34], waterDepth: [41, 46], ...PLACE },
} as const;

export const cut = (line: string, [first, last]: Span): string => line.slice(first - 1, last).trim();

/** A point that was moved or shot again has an index above 1. */
export const pointName = (line: string, point: string, index: string): string =>
  `${line}/${point}${Number(index) > 1 ? `/${index}` : ''}`.replace(/[.,]0+\b/g, '');

const isPointRecord = (line: string): boolean => /^[RS][^,;\t]{45}[\d .,-]{18}\d/i.test(line);

export function looksLikeSps(text: string): boolean {
  const lines = text.slice(0, 2 ** 16).split('\n');
  return (
    lines.some((line) => /^H00\s*SPS/i.test(line)) ||
    2 * lines.filter(isPointRecord).length > lines.filter((line) => /^[^H#\s]/i.test(line)).length
  );
}

/** The record decides where the header names no revision. A date may follow SPS001, and look like one. */
function isRevision2(version: string, record: string): boolean {
  if (/SPS\s*0*[01]\b/i.test(version)) return false;
  return /(?<![\d.,])0*2[.,]\d(?!\d*[.,]\d)/.test(version) || /^.{20}\d {2}/.test(record);
}

export function spsStations(text: string, { file, options, role, notes }: StationFile): StationList {
  const lines = text.split('\n');
  const letter = role === 'sources' ? 'S' : 'R';
  const isRecord = (line: string): boolean =>
    line[0]?.toUpperCase() === letter && /\d[\s\d.,-]{8}/.test(line.slice(40));
  const isCut = (line: string): boolean => new RegExp(`^${letter}\\s*\\d[\\s\\d.]{12}`, 'i').test(line);
  const first = lines.find(isRecord);
  if (!first)
    throw new InputError(`${file} has no ${letter} records, which list ${role}. Check that it is the right SPS file.`);
  const header = (code: string): string | undefined => lines.find((line) => line.toUpperCase().startsWith(code));
  const isNewer = isRevision2(header('H00') ?? '', first);
  const fields = FIELDS[isNewer ? '2.1' : '0'];
  const metres = metresIn(options.units ?? '') ?? (/f(ee|oo)?t/i.test(header('H20 ')?.slice(32) ?? '') ? FOOT : 1);

  let onSeaFloor = 0;
  const stations = lines.flatMap((line, index): Station[] => {
    if (!isRecord(line) && !isCut(line)) return [];
    const number = (field: keyof typeof fields, blank?: number): number => {
      const cell = cut(line, fields[field]);
      const value = cell ? parseNumber(cell.replace(',', '.'), { decimal: '.', grouped: false }) : blank;
      if (value !== undefined && Number.isFinite(value) && (blank === 0 || line.length >= fields[field][1]))
        return value;
      throw new InputError(
        `Line ${index + 1} of ${file} has ${quoted(cell)} in columns ${fields[field].join(' to ')}, where SPS keeps the ${field}. Restore its fixed columns.`,
      );
    };
    const [depth, elevation, water] = [number('depth', 0), number('elevation', 0), number('waterDepth', 0)];
    const isBare = !options.vertical && depth === 0 && elevation === 0 && water > 0;
    const liesOnFloor = role === 'receivers' && (isBare || options.vertical === 'waterDepth');
    if (liesOnFloor) onSeaFloor++;
    const name = pointName(cut(line, fields.line), cut(line, fields.point), cut(line, fields.index));
    const z = metres * (liesOnFloor ? water : options.vertical === 'depth' ? depth || elevation : depth - elevation);
    return [{ x: metres * number('easting'), y: metres * number('northing'), z, name }];
  });
  if (options.z === undefined) {
    const floor = onSeaFloor ? `; ${onSeaFloor} receivers lie at their water depth` : '';
    notes.assumptions.push(
      `${file} is read as SPS revision ${isNewer ? '2.1' : '0'} in ${metres === FOOT ? 'feet' : 'metres'}, with z the point depth ${options.vertical === 'depth' ? 'or else the depth in the elevation field' : 'less the surface elevation'}${floor}.`,
    );
  }
  return { stations, onMap: true, elevated: options.vertical !== 'depth' };
}
