import type { InputFile } from '../../io/input-file.ts';
import type { Unpacked } from '../../io/unpack.ts';

/** Along x, y and z, in kilometres. */
export interface GridHeader {
  counts: number[];
  firsts: number[];
  steps: number[];
  /** What the values are, such as SLOW_LEN. */
  type: string;
  isDouble: boolean;
}

const GRID_LINE = /^\s*((?:\d+\s+){3}(?:[-+\d.e]+\s+){6})([a-z]\w+)[ \t]*(\w*)/im;

export function parseGridHeader(file: InputFile): GridHeader | undefined {
  // Blanks part the numbers, so a comma can only be a decimal mark.
  const head = file.read(0, 2048).toString().replace('\ufeff', '').replaceAll(',', '.');
  const [, text, type, precision] = GRID_LINE.exec(head) ?? [];
  const numbers = text?.trim().split(/\s+/).map(Number);
  if (!numbers?.every(Number.isFinite)) return undefined;
  const [counts, firsts, steps] = [0, 3, 6].map((at) => numbers.slice(at, at + 3));
  return { counts, firsts, steps, type: type.toUpperCase(), isDouble: /double/i.test(precision) };
}

/** The .hdr or the .buf file of a pair, from either of them. */
export async function partOfGrid({ file, sibling }: Unpacked, ending: '.hdr' | '.buf'): Promise<InputFile | undefined> {
  return file.name.endsWith(ending) ? file : sibling(file.name.replace(/\.(buf|hdr)$/, '') + ending);
}

/** The samples have no signature, so the pair is known by its header. */
export async function isNonLinLoc(unpacked: Unpacked): Promise<boolean> {
  const header = /\.(buf|hdr)$/.test(unpacked.file.name) && (await partOfGrid(unpacked, '.hdr'));
  return Boolean(header && parseGridHeader(header));
}
