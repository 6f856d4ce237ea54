// Writers of the field formats, from their standards, so that the readers are not held to themselves.
import { writeFileSync } from 'node:fs';

export interface Seg2Trace {
  keywords: Record<string, string | number>;
  values: number[];
}

function words(values: number[], little: boolean) {
  const bytes = Buffer.alloc(2 * values.length);
  for (const [i, value] of values.entries()) bytes[little ? 'writeUInt16LE' : 'writeUInt16BE'](value & 0xffff, 2 * i);
  return bytes;
}

function strings(keywords: Seg2Trace['keywords'], little: boolean) {
  const parts = Object.entries(keywords).flatMap(([key, value]) => {
    const text = Buffer.from(`${key} ${value}\0`);
    return [words([text.length + 2], little), text];
  });
  const bytes = Buffer.concat([...parts, Buffer.alloc(2)]);
  return Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
}

function samples(values: number[], code: number, little: boolean) {
  if (code === 3) {
    const groups = Array.from({ length: values.length / 4 }, (_, group) => {
      const four = values.slice(4 * group, 4 * group + 4);
      const powers = four.map((value) => Math.max(0, Math.floor(Math.log2(Math.abs(value) || 1)) - 14));
      const mantissas = four.map((value, i) => value / 2 ** powers[i]).map((one) => (one < 0 ? ~-one : one));
      return [powers.reduce((word, power, i) => word | (power << (4 * i)), 0), ...mantissas];
    });
    return words(groups.flat(), little);
  }
  const [size, setter] = (
    { 1: [2, 'setInt16'], 2: [4, 'setInt32'], 4: [4, 'setFloat32'], 5: [8, 'setFloat64'] } as const
  )[code as 1];
  const view = new DataView(new ArrayBuffer(size * values.length));
  for (const [i, value] of values.entries()) view[setter](size * i, value, little);
  return Buffer.from(view.buffer);
}

export function writeSeg2(path: string, traces: Seg2Trace[], { code = 4, little = true, keywords = {} } = {}) {
  const long = (value: number) => words(little ? [value, value >>> 16] : [value >>> 16, value], little);
  const fixed = (...parts: Buffer[]) => Buffer.concat(parts, 32);
  const text = strings(keywords, little);
  let at = 32 + 4 * traces.length + text.length;
  const pointers: Buffer[] = [];
  const blocks = traces.map(({ keywords: own, values }) => {
    const [header, data] = [strings(own, little), samples(values, code, little)];
    const start = fixed(
      words([0x4422, 32 + header.length], little),
      long(data.length),
      long(values.length),
      Buffer.of(code),
    );
    pointers.push(long(at));
    at += 32 + header.length + data.length;
    return Buffer.concat([start, header, data]);
  });
  const head = fixed(words([0x3a55, 1, 4 * traces.length, traces.length], little), Buffer.of(1, 0, 0, 1, 10));
  writeFileSync(path, Buffer.concat([head, ...pointers, text, ...blocks]));
  return path;
}

/** An 80-column record with each text ending at its column, counted from 1. */
export function spsRecord(letter: string, cells: Record<number, string | number>) {
  return Object.entries(cells)
    .reduce((line, [last, text]) => line + String(text).padStart(Number(last) - line.length), letter)
    .padEnd(80);
}
