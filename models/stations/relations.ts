// The X records of SPS, each of which ties a run of channels of one shot to a run of receiver points.
import { basename } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import { LIMITS } from '../common/limits.ts';
import { quoted, whole } from '../common/notes.ts';
import { LINE_END, readTextFile } from '../formats/text/decode.ts';
import { cut, pointName } from './sps.ts';
import type { ShotStation, Station } from './station.ts';

const FIELDS = {
  '0': {
    line: [14, 29],
    point: [30, 37],
    first: [39, 42],
    last: [43, 46],
    step: [47, 47],
    cable: [48, 63],
    from: [64, 71],
    to: [72, 79],
  },
  '2.1': {
    line: [18, 27],
    point: [28, 37],
    first: [39, 43],
    last: [44, 48],
    step: [49, 49],
    cable: [50, 59],
    from: [60, 69],
    to: [70, 79],
  },
} as const;
const INDICES = { source: [38, 38], receiver: [80, 80] } as const;

type Fields = (typeof FIELDS)[keyof typeof FIELDS];

/** 101.50 and 101.5 name one point. */
const plain = (name: string): string =>
  name
    .split('/')
    .map((part) => (Number.isFinite(Number(part)) ? Number(part) : part))
    .join('/');

/** Each channel of a record with the name of its receiver; undefined if the columns make no sense. */
function channelsOf(record: string, fields: Fields): [channel: number, receiver: string][] | undefined {
  const [first, last, from, to] = [fields.first, fields.last, fields.from, fields.to].map((span) =>
    Number(cut(record, span) || Number.NaN),
  );
  const step = Number(cut(record, fields.step)) || 1;
  const gaps = (last - first) / step;
  if (!(Number.isInteger(gaps) && gaps >= 0 && Number.isFinite(from + to))) return undefined;
  return Array.from({ length: gaps + 1 }, (_, i) => {
    const point = Number((from + ((to - from) * i) / Math.max(1, gaps)).toFixed(2));
    return [
      first + i * step,
      plain(pointName(cut(record, fields.cable), String(point), cut(record, INDICES.receiver))),
    ];
  });
}

/** The receivers of each shot that a relation file lists, in the order of their channels. */
export function relateStations(path: string, receivers: Station[]): ShotStation[] {
  const [file, lines] = [basename(path), readTextFile(path).split(LINE_END)];
  const records = [...lines.entries()].filter(([, line]) => /^X/i.test(line));
  if (records.length === 0)
    throw new InputError(`${file} has no X records, which tie receivers to shots. Give the SPS relation file.`);
  const known = new Map(receivers.map((receiver) => [plain(receiver.name ?? ''), receiver]));
  const version = lines.find((line) => /^H00/i.test(line));
  const readsAsNewer = channelsOf(records[0][1], FIELDS['2.1'])?.every(([, name]) => known.has(name));
  const fields = FIELDS[(version ? /2\.\d/.test(version) : readsAsNewer) ? '2.1' : '0'];

  const shots = new Map<string, Map<number, Station>>();
  let count = 0;
  for (const [index, record] of records) {
    const channels = channelsOf(record, fields);
    if (!channels)
      throw new InputError(
        `Line ${index + 1} of ${file} has no run of channels where SPS keeps one. Restore its fixed columns.`,
      );
    count += channels.length;
    if (count > LIMITS.points)
      throw new InputError(`${file} lists more than ${whole(LIMITS.points)} traces. Split its shots between jobs.`);
    const shot = pointName(cut(record, fields.line), cut(record, fields.point), cut(record, INDICES.source));
    const spread = shots.get(shot) ?? new Map<number, Station>();
    shots.set(shot, spread);
    for (const [channel, name] of channels) {
      const receiver = known.get(name);
      if (!receiver) {
        throw new InputError(
          `Line ${index + 1} of ${file} names the receiver ${quoted(name)}, which the receivers' file lacks. Give the R file of the same survey.`,
        );
      }
      spread.set(channel, receiver);
    }
  }
  return [...shots].flatMap(([shot, spread]) =>
    [...spread].sort(([a], [b]) => a - b).map(([, receiver]) => ({ ...receiver, shot })),
  );
}
