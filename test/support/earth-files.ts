// One small section, and writers that store it as users' programs do. They share no code with the readers.

import { crc32 } from 'node:zlib';

export const NX = 31;
export const NZ = 19;
export type Value = (x: number, z: number) => number;

/** Water, then rock with a lens in it. */
export const rock: Value = (x, z) =>
  z < 3 ? 1500 : Math.round(1800 + 70 * z + 4 * x + 300 * Math.exp(-((x - 12) ** 2 + (z - 8) ** 2) / 14));
export const density: Value = (x, z) => (z < 3 ? 1000 : Math.round(310 * rock(x, z) ** 0.25));

export const count = (length: number, step = 1, first = 0) => Array.from({ length }, (_, i) => first + i * step);
export const rowsOf = (value: Value, nx = NX, nz = NZ) => count(nz).map((z) => count(nx).map((x) => value(x, z)));
export const flat = (value: Value, nx = NX, nz = NZ) => Float32Array.from(rowsOf(value, nx, nz).flat());
export const upsideDown =
  (value: Value): Value =>
  (x, z) =>
    value(x, NZ - 1 - z);
export const times =
  (value: Value, factor: number): Value =>
  (x, z) =>
    factor * value(x, z);

const bytes = (values: ArrayBufferView) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);
const byColumns = (value: Value, nx = NX, nz = NZ) => flat((z, x) => value(x, z), nz, nx);

export function npy(values: Float32Array, shape = [NZ, NX]) {
  const header = `{'descr': '<f4', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'), bytes(values)]);
}

/** A zip archive without compression, as numpy.savez writes. */
export function npz(arrays: Record<string, Buffer>) {
  const [words, halves] = [(...all) => bytes(Uint32Array.from(all)), (...all) => bytes(Uint16Array.from(all))];
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [key, data] of Object.entries(arrays)) {
    const name = Buffer.from(`${key}.npy`);
    const about = [halves(20, 0, 0, 0, 33), words(crc32(data), data.length, data.length), halves(name.length, 0)];
    directory = Buffer.concat([
      directory,
      words(0x02014b50),
      halves(20),
      ...about,
      halves(0, 0, 0),
      words(0, body.length),
      name,
    ]);
    body = Buffer.concat([body, words(0x04034b50), ...about, name, data]);
  }
  const { length } = Object.keys(arrays);
  return Buffer.concat([
    body,
    directory,
    words(0x06054b50),
    halves(0, 0, length, length),
    words(directory.length, body.length),
    halves(0),
  ]);
}

export const rsf = (value: Value, entries: string, nz = NZ) =>
  Buffer.concat([
    Buffer.from(`n1=${nz} n2=${NX} ${entries} data_format=native_float in="stdin"\n\f\f\x04`),
    bytes(byColumns(value, NX, nz)),
  ]);

export const matrix = (rows: (number | string)[][], mark = ' ') => `${rows.map((row) => row.join(mark)).join('\n')}\n`;

export const table = (heading: string, value: Value, zs = count(NZ, 25), xs = count(NX, 25)) =>
  `${heading}\n${matrix(zs.flatMap((z, k) => xs.map((x, i) => [x, z, value(i, k)])))}`;

/** MATLAB's level 4. Each variable is its rows, its columns and its values by columns. */
export const mat = (variables: Record<string, [number, number, ArrayLike<number>]>) =>
  Buffer.concat(
    Object.entries(variables).flatMap(([name, [rows, columns, values]]) => [
      bytes(Int32Array.of(0, rows, columns, 0, name.length + 1)),
      Buffer.from(`${name}\0`),
      bytes(Float64Array.from(values)),
    ]),
  );

type Variable = { over: string[]; values: ArrayLike<number> } & Record<string, unknown>;

/** Classic NetCDF. A dimension is as long as the variable of its name, and any other key is a text attribute. */
export function cdf(variables: Record<string, Variable>) {
  const words = (...numbers: number[]) => bytes(Int32Array.from(numbers)).swap32();
  const text = (string: string) =>
    Buffer.concat([words(string.length), Buffer.from(string), Buffer.alloc(-string.length & 3)]);
  const entries = Object.entries(variables);
  const dimensions = entries.filter(([name, { over }]) => over[0] === name && over.length === 1).map(([name]) => name);
  const data = entries.map(([, { values }]) => bytes(Float64Array.from(values)).swap64());
  const header = (start: number) =>
    Buffer.concat([
      Buffer.from('CDF\x01'),
      words(0, 10, dimensions.length),
      ...dimensions.flatMap((name) => [text(name), words(variables[name].values.length)]),
      words(0, 0, 11, entries.length),
      ...entries.flatMap(([name, { over, values, ...attributes }], i) => [
        text(name),
        words(over.length, ...over.map((each) => dimensions.indexOf(each)), 12, Object.keys(attributes).length),
        ...Object.entries(attributes).flatMap(([key, said]) => [text(key), words(2), text(said as string)]),
        words(6, 8 * values.length, start + Buffer.concat(data.slice(0, i)).length),
      ]),
    ]);
  return Buffer.concat([header(header(0).length), ...data]);
}

/** A section whose vertical axis, horizontal axis and values are each a name, with attributes. */
export function netcdf(value: Value, vertical = {}, horizontal = {}, field = {}) {
  const { name: z, ...down } = { name: 'z', values: count(NZ, 25), ...vertical };
  const { name: x, ...across } = { name: 'x', values: count(NX, 25), ...horizontal };
  const { name, ...attributes } = { name: 'vp', ...field };
  return cdf({
    [z]: { over: [z], ...down },
    [x]: { over: [x], ...across },
    [name]: { over: [z, x], values: flat(value, NX, down.values.length), ...attributes },
  });
}

function ibm(value: number) {
  if (value === 0) return 0;
  const exponent = Math.floor(Math.log2(Math.abs(value)) / 4) + 1;
  return (value < 0 ? 2 ** 31 : 0) + (exponent + 64) * 2 ** 24 + Math.floor(Math.abs(value) * 16 ** (6 - exponent));
}

const SHORT = [29, 69, 71, 115, 117, 169];
const ENCODERS = {
  ieee: (values: number[]) => bytes(Float32Array.from(values)).swap32(),
  ibm: (values: number[]) => bytes(Uint32Array.from(values, ibm)).swap32(),
  int16: (values: number[]) => bytes(Int16Array.from(values, Math.round)).swap16(),
};

/** `fields` gives a trace's header by first byte. `su` leaves the file's header out. */
export function segy(
  value: Value,
  {
    text = [],
    interval = 25_000,
    code = 5,
    as = 'ieee',
    xs = count(NX),
    nz = NZ,
    measure = 0,
    su = false,
    fields = (x): object => ({ 21: x + 1, 181: 25 * x }),
  } = {},
) {
  const head = Buffer.alloc(3600);
  head.write(
    count(40)
      .map((i) => `C${String(i + 1).padStart(2)} ${text[i] ?? ''}`.padEnd(80))
      .join(''),
  );
  for (const [at, number] of [
    [3216, interval],
    [3220, nz],
    [3224, code],
    [3254, measure],
  ])
    head.writeUInt16BE(number, at);
  const traces = xs.flatMap((x) => {
    const header = Buffer.alloc(240);
    for (const [byte, number] of Object.entries({ 115: nz, 117: (interval << 16) >> 16, ...fields(x) }))
      header.writeIntBE(number, Number(byte) - 1, SHORT.includes(Number(byte)) ? 2 : 4);
    return [header, ENCODERS[as](count(nz).map((z) => value(x, z)))];
  });
  return Buffer.concat(su ? traces : [head, ...traces]);
}
