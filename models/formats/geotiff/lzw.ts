const [CLEAR, END, FIRST_CODE, MOST_CODES] = [256, 257, 258, 4096];

/** TIFF's LZW, up to a given length. The library's decoder runs out of memory on damaged data. */
export function decodeLzw(packed: Uint8Array, most: number): Uint8Array {
  const output = new Uint8Array(most);
  // Each code stands for a stretch of the output so far.
  const [starts, lengths] = [new Uint32Array(MOST_CODES), new Uint32Array(MOST_CODES)];
  let [written, next, previous, held, bits] = [0, FIRST_CODE, -1, 0, 0];
  for (let at = 0; written < most; ) {
    const width = Math.min(12, 32 - Math.clz32(next + 1));
    for (; bits < width && at < packed.length; bits += 8) held = (held << 8) | packed[at++];
    if (bits < width) break;
    bits -= width;
    const code = (held >>> bits) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      [next, previous] = [FIRST_CODE, -1];
      continue;
    }
    if (previous >= 0 && next < MOST_CODES) {
      starts[next] = previous;
      lengths[next++] = written - previous + 1;
    }
    if (code >= next) throw new Error('its LZW data is damaged');
    previous = written;
    if (code < CLEAR) output[written++] = code;
    else for (let i = 0; i < lengths[code] && written < most; i++) output[written++] = output[starts[code] + i];
  }
  return output.subarray(0, written);
}
