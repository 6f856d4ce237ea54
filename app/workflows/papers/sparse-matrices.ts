/** The papers' model matrices, on square or cubic grids with the first axis fastest. */
import { add, type Complex, complex, div, mul, ONE, scale } from '../../../engine/complex.ts';
import { byRows } from '../../../engine/linalg/sparse/builder.ts';
import type { SparseMatrix } from '../../../engine/linalg/sparse/matrix.ts';

const STAR = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

/** `couplings` gives the weight of each neighbour, and the diagonal is minus their sum. Those outside hold 0. */
function planeMatrix(
  n: number,
  offsets: number[][],
  coupling: (x: number, y: number, dx: number, dy: number) => number,
): SparseMatrix {
  return byRows(n * n, n * n, 1, (i, row) => {
    const [x, y] = [i % n, Math.floor(i / n)];
    for (const [dx, dy] of offsets) {
      const weight = coupling(x, y, dx, dy);
      row.add(i, -weight);
      if (Math.min(x + dx, y + dy) >= 0 && Math.max(x + dx, y + dy) < n) row.add(i + dx + n * dy, weight);
    }
  });
}

/** With nodes on the walls, where a cell is halved. It is singular. */
export const neumannPoisson = (n: number): SparseMatrix =>
  planeMatrix(n, STAR, (x, y, dx, dy) => {
    if (Math.min(x + dx, y + dy) < 0 || Math.max(x + dx, y + dy) >= n) return 0;
    return [0, n - 1].includes(dx === 0 ? x : y) ? -0.5 : -1;
  });

/** -Laplacian + 1000 x^3 d/dx - 1000 y^3 d/dy, by central differences. */
export const convection = (n: number): SparseMatrix =>
  planeMatrix(n, STAR, (x, y, dx, dy) => -1 + (500 * (dx * (x + 1) ** 3 - dy * (y + 1) ** 3)) / (n + 1) ** 4);

/** The interior nodes of so many bilinear elements a side. */
export const bilinearPoisson = (elements: number): SparseMatrix =>
  planeMatrix(elements - 1, [...STAR, [-1, -1], [-1, 1], [1, -1], [1, 1]], () => -1 / 3);

/** Diffusion with weights 100 and 1 in alternate quarters, and their mean on the lines between. */
export const quarters = (n: number): SparseMatrix =>
  planeMatrix(
    n,
    STAR,
    (x, y, dx, dy) => -50.5 + 49.5 * Math.sign((x + dx / 2 - (n - 1) / 2) * (y + dy / 2 - (n - 1) / 2)),
  );

const LAYER_NODES = 5;

/** -Laplacian - k^2 at 8 points per wavelength, with a quadratic PML of 5 nodes inside each face of n^3 nodes. */
export function pmlCube(n: number): SparseMatrix {
  const kh = (2 * Math.PI) / 8;
  const stretch = (at: number): Complex => {
    const depth = Math.max(0, LAYER_NODES - 1 - at, at - n + LAYER_NODES) / LAYER_NODES;
    return complex(1, (2 * depth ** 2) / kh);
  };
  return byRows(n ** 3, n ** 3, 2, (i, row) => {
    let diagonal = complex(-(kh ** 2));
    for (const stride of [1, n, n * n]) {
      const at = Math.floor(i / stride) % n;
      for (const step of [-1, 1]) {
        const weight = div(ONE, mul(stretch(at), stretch(at + step / 2)));
        const { re, im } = scale(weight, -1);
        diagonal = add(diagonal, weight);
        if (at + step >= 0 && at + step < n) row.add(i + step * stride, re, im);
      }
    }
    row.add(i, diagonal.re, diagonal.im);
  });
}
