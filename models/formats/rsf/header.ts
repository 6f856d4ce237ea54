import { LIMITS } from '../../common/limits.ts';
import type { InputFile } from '../../io/input-file.ts';
import { textHead } from '../text/decode.ts';

/** Parts the header from samples that follow it in the same file. */
const END_OF_HEADER = '\f\f\x04';

export interface Header {
  text: string;
  /** Of repeated keys, the last wins. */
  entries: Map<string, string>;
  /** Where the samples start, if they are in this file. */
  dataOffset?: number;
}

export function parseHeader(file: InputFile): Header {
  const head = file.read(0, LIMITS.headerBytes);
  const end = head.indexOf(END_OF_HEADER, 0, 'latin1');
  const text =
    end < 0 && head.length <= 2 ** 16 ? textHead(file) : head.toString('utf8', 0, end < 0 ? head.length : end);
  const entries = new Map<string, string>();
  const pairs = /(?:^|[\s,])(?:#.*|(\w{1,40})[ \t]*=(?:[ \t]*(?:"([^"\n]*)"|'([^'\n]*)')|(\S+)|[ \t]+([-+.\d]\S*)))/g;
  for (const [, key, ...values] of text.matchAll(pairs)) {
    if (key) entries.set(key.toLowerCase(), values.find((value) => value !== undefined) ?? '');
  }
  return { text, entries, dataOffset: end < 0 ? undefined : end + END_OF_HEADER.length };
}
