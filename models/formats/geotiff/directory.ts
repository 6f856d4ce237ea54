export type TagType = 'ascii' | 'short' | 'long' | 'double' | 'offset';

export interface Tag {
  code: number;
  type: TagType;
  values: readonly number[] | string;
}

function encode({ type, values }: Tag, big: boolean): { kind: number; count: number; bytes: Buffer } {
  if (typeof values === 'string')
    return { kind: 2, count: Buffer.byteLength(values) + 1, bytes: Buffer.from(`${values}\0`) };
  const wide = type === 'offset' && big;
  const [kind, array] =
    type === 'short'
      ? [3, Uint16Array.from(values)]
      : type === 'double'
        ? [12, Float64Array.from(values)]
        : wide
          ? [16, BigUint64Array.from(values, BigInt)]
          : [4, Uint32Array.from(values)];
  return { kind, count: values.length, bytes: Buffer.from(array.buffer) };
}

/** The header of a little-endian TIFF or BigTIFF file with one image, whose length does not depend on the numbers in it. */
export function tiffHeader(tags: readonly Tag[], big: boolean): Buffer {
  const word = big ? 8 : 4;
  const number = (value: number, length: number): Buffer =>
    Buffer.from(BigUint64Array.of(BigInt(value)).buffer, 0, length);
  const lead = Buffer.concat([Buffer.from(big ? 'II+\0\x08\0\0\0' : 'II*\0', 'latin1'), number(2 * word, word)]);
  const [entries, extras]: Buffer[][] = [[number(tags.length, big ? 8 : 2)], []];
  let next = lead.length + entries[0].length + tags.length * (4 + 2 * word) + word;
  for (const tag of tags.toSorted((a, b) => a.code - b.code)) {
    const { kind, count, bytes } = encode(tag, big);
    const fits = bytes.length <= word;
    entries.push(
      number(tag.code, 2),
      number(kind, 2),
      number(count, word),
      fits ? Buffer.concat([bytes], word) : number(next, word),
    );
    if (fits) continue;
    extras.push(Buffer.concat([bytes], 8 * Math.ceil(bytes.length / 8)));
    next += extras[extras.length - 1].length;
  }
  return Buffer.concat([lead, ...entries, number(0, word), ...extras]);
}
