import { writeFile } from 'node:fs/promises';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';
import { makeWhole } from '../../io/output-file.ts';

const ROWS_AT_ONCE = 4096;

function* pieces(
  { rows, columns, entries, start, index, re, im }: SparseMatrix,
  comments: string[],
): Generator<string> {
  const remarks = comments.map((comment) => `% ${comment.replace(/\s+/g, ' ')}\n`).join('');
  yield `%%MatrixMarket matrix coordinate ${im ? 'complex' : 'real'} general\n${remarks}${rows} ${columns} ${entries}\n`;
  for (let first = 0; first < rows; first += ROWS_AT_ONCE) {
    let text = '';
    for (let i = first; i < Math.min(rows, first + ROWS_AT_ONCE); i++) {
      for (let k = start[i]; k < start[i + 1]; k++)
        text += `${i + 1} ${index[k] + 1} ${re[k]}${im ? ` ${im[k]}` : ''}\n`;
    }
    yield text;
  }
}

/** Every entry, with the digits that give it back exactly. */
export const writeMatrixMarket = (path: string, matrix: SparseMatrix, comments: string[] = []): Promise<void> =>
  makeWhole(path, (temporary) => writeFile(temporary, pieces(matrix, comments)));
