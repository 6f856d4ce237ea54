/** Matrices along one axis. Operators and transfers are sums of their tensor products. */
import { add, type Complex, complex, mul, ONE, scale, ZERO } from '../../complex.ts';

/** For each row, its entries by column. */
export type Band = Map<number, Complex>[];

export const bandOf = (rows: number, entries: (row: number) => [number, Complex | number][]): Band =>
  Array.from({ length: rows }, (_, row) => {
    const sums = new Map<number, Complex>();
    for (const [column, value] of entries(row)) {
      const entry = typeof value === 'number' ? complex(value) : value;
      if (entry.re !== 0 || entry.im !== 0) sums.set(column, add(sums.get(column) ?? ZERO, entry));
    }
    return sums;
  });

export const identityBand = (count: number): Band => bandOf(count, (row) => [[row, ONE]]);

export const entryOf = (band: Band, row: number, column: number): Complex => band[row].get(column) ?? ZERO;

export const scaleBand = (band: Band, factor: number): Band =>
  bandOf(band.length, (row) => [...band[row]].map(([column, value]) => [column, scale(value, factor)]));

export function multiplyBands(...factors: Band[]): Band {
  return factors.reduce((left, right) =>
    bandOf(left.length, (row) =>
      [...left[row]].flatMap(([middle, a]) =>
        [...right[middle]].map(([column, b]): [number, Complex] => [column, mul(a, b)]),
      ),
    ),
  );
}

export function transposeBand(band: Band, columns: number): Band {
  const transposed: Band = Array.from({ length: columns }, () => new Map());
  for (const [row, entries] of band.entries())
    for (const [column, value] of entries) transposed[column].set(row, value);
  return transposed;
}
