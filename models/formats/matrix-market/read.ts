/** Matrix Market files of every layout, field and symmetry. Repeated entries are summed, and a pattern's are 1. */
import { InputError } from '../../../engine/errors.ts';
import { countOf, formatCount } from '../../../engine/format.ts';
import { adjoint, filtered, sum } from '../../../engine/linalg/sparse/algebra.ts';
import { fromTriplets } from '../../../engine/linalg/sparse/builder.ts';
import { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { LIMITS } from '../../common/limits.ts';
import { quoted } from '../../common/notes.ts';
import type { InputFile } from '../../io/input-file.ts';
import { textLines } from '../text/decode.ts';
import { type Banner, parseBanner } from './header.ts';

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)([de][-+]?\d+)?$/i;

/** The numbers of the lines that are neither blank nor comments. */
class Records {
  readonly name: string;
  readonly #lines: Iterator<string>;
  #line = 1;

  constructor(lines: Iterator<string>, name: string) {
    this.#lines = lines;
    this.name = name;
  }

  fault(cause: string, remedy = 'Correct it'): InputError {
    return new InputError(`Line ${formatCount(this.#line)} of ${this.name} ${cause}. ${remedy}.`);
  }

  next(): number[] | undefined {
    for (let line = this.#lines.next(); !line.done; line = this.#lines.next()) {
      this.#line++;
      const text = line.value.trim();
      if (text === '' || text.startsWith('%')) continue;
      return text.split(/\s+/).map((word) => {
        const value = DECIMAL.test(word) ? Number(word) || Number(word.replace(/d/i, 'e')) : Number.NaN;
        if (Number.isFinite(value)) return value;
        throw this.fault(`holds ${quoted(word)}, which is no finite number`);
      });
    }
    return undefined;
  }
}

interface Size {
  rows: number;
  columns: number;
  count: number;
}

function readSize(records: Records, { object, layout, symmetry }: Banner, bytes: number): Size {
  const given = records.next() ?? [];
  const names = ['rows', ...(object === 'matrix' ? ['columns'] : []), ...(layout === 'coordinate' ? ['entries'] : [])];
  if (given.length !== names.length || !given.every((value) => Number.isInteger(value) && value >= 0)) {
    throw records.fault(`should give the number of ${names.join(', ')}`);
  }
  const [rows, columns, stored] = object === 'matrix' ? given : [given[0], 1, given[1]];
  if (rows === 0 || columns === 0) throw records.fault('gives an empty matrix', 'Give one with rows and columns');
  if (symmetry !== 'general' && rows !== columns) throw records.fault(`gives a ${symmetry} matrix that is not square`);
  const triangle = (rows * (rows + (symmetry === 'skew-symmetric' ? -1 : 1))) / 2;
  const count = stored ?? (symmetry === 'general' ? rows * columns : triangle);
  if (Math.max(rows, columns) > LIMITS.matrixRows || count > LIMITS.matrixEntries) {
    const most = `${formatCount(LIMITS.matrixRows)} rows or columns, or ${formatCount(LIMITS.matrixEntries)} entries`;
    throw records.fault(`gives more than ${most}`, 'Give a smaller matrix');
  }
  if (2 * count > bytes)
    throw records.fault(`promises ${countOf(count, 'entry', 'entries')}, more than the file holds`, 'Copy it again');
  return { rows, columns, count };
}

function readStored(
  records: Records,
  { object, layout, field, symmetry }: Banner,
  { rows, columns, count }: Size,
): SparseMatrix {
  const [row, column, re] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  const im = field === 'complex' ? new Float64Array(count) : undefined;
  const indices = layout === 'array' ? 0 : object === 'vector' ? 1 : 2;
  const length = indices + (field === 'pattern' ? 0 : im ? 2 : 1);
  const firstRowOf = (j: number): number => (symmetry === 'general' ? 1 : symmetry === 'skew-symmetric' ? j + 1 : j);
  let [i, j] = [firstRowOf(1) - 1, 1];
  // An array's values may stand several to a line.
  for (let k = 0, at = 0, numbers: number[] | undefined = []; k < count || at < numbers.length; k++, at += length) {
    if (at === numbers.length) [numbers, at] = [records.next(), 0];
    if (!numbers)
      throw new InputError(
        `${records.name} ends after ${formatCount(k)} of its ${formatCount(count)} entries. Copy it again.`,
      );
    if (k === count) throw records.fault(`goes past the ${countOf(count, 'entry', 'entries')} that the file promises`);
    if (indices > 0 ? numbers.length !== length : numbers.length % length !== 0) {
      throw records.fault(
        `holds ${countOf(numbers.length, 'number')}, and an entry of a ${field} ${layout} file has ${length}`,
      );
    }
    if (indices > 0) [i, j] = [numbers[0], indices === 2 ? numbers[1] : 1];
    else if (++i > rows) i = firstRowOf(++j);
    if (!(Number.isInteger(i) && Number.isInteger(j) && i >= 1 && i <= rows && j >= 1 && j <= columns)) {
      throw records.fault(
        `puts an entry at row ${i}, column ${j} of a ${rows} x ${columns} matrix`,
        'Count both from 1',
      );
    }
    row[k] = i - 1;
    column[k] = j - 1;
    re[k] = field === 'pattern' ? 1 : numbers[at + indices];
    if (im) im[k] = numbers[at + indices + 1];
  }
  if (records.next()) throw records.fault(`goes past the ${countOf(count, 'entry', 'entries')} that the file promises`);
  return fromTriplets(rows, columns, { row, column, re, im });
}

function mirrored(stored: SparseMatrix, { symmetry }: Banner, name: string): SparseMatrix {
  const offDiagonal = filtered(stored, (i, j, k) => {
    const place = `row ${i + 1}, column ${j + 1}`;
    const contradicts =
      symmetry === 'skew-symmetric' ||
      (symmetry === 'hermitian' && Math.abs(stored.im?.[k] ?? 0) > 1e-10 * stored.modulus(k));
    if (i === j ? contradicts : i < j && stored.find(j, i) >= 0) {
      const fault =
        i === j ? `a diagonal entry, at ${place}, that no such matrix has` : `both ${place} and its mirror image`;
      throw new InputError(
        `${name} calls itself ${symmetry}, but holds ${fault}. Write "general" in its first line if it lists every entry.`,
      );
    }
    return i !== j;
  });
  const other = adjoint(offDiagonal);
  const image = symmetry === 'hermitian' ? other : new SparseMatrix({ ...other, im: other.im?.map((value) => -value) });
  return sum(stored, image, symmetry === 'skew-symmetric' ? -1 : 1);
}

export function readMatrixMarket(file: InputFile): SparseMatrix {
  const banner = parseBanner(
    file
      .read(0, 1024)
      .toString()
      .replace(/^\uFEFF/, '')
      .split(/[\r\n]/)[0],
    file.name,
  );
  const lines = textLines(file);
  lines.next();
  const records = new Records(lines, file.name);
  const stored = readStored(records, banner, readSize(records, banner, file.size));
  return banner.symmetry === 'general' ? stored : mirrored(stored, banner, file.name);
}
