/** The tables that test a Krylov method by itself, on a matrix of their own. */

import { type Complex, complex, div, ONE, scale } from '../../../engine/complex.ts';
import type { BackendChoice } from '../../../engine/compute/backends.ts';
import { deflatedCg } from '../../../engine/linalg/krylov/cg.ts';
import { dqgmres } from '../../../engine/linalg/krylov/dqgmres.ts';
import { fgmres, plainGmres } from '../../../engine/linalg/krylov/gmres.ts';
import { innerSolver } from '../../../engine/linalg/krylov/inner.ts';
import { identityOn, type Mapping, type Operator } from '../../../engine/linalg/operator.ts';
import { seededRandom } from '../../../engine/linalg/random.ts';
import { planeMatrix, residualHistory } from '../../../engine/methods/papers/test-matrices.ts';
import { residualRoots } from '../../../engine/precond/polynomial.ts';
import { subdomainCorrection } from '../../../engine/precond/subdomains.ts';
import { type Experiment, within } from './experiment.ts';

const KH = 0.625;

/** Erlangga's first model problem on its interior nodes: a boundary value is its neighbour over 1 - ikh. */
function erlanggaSquare(
  backend: BackendChoice,
  k: number,
): { operator: Operator; rhs(x: number, y: number, z: number): Complex } {
  const chain = { count: k / KH - 1, link: 1, beyond: div(ONE, complex(1, -KH)) };
  const middle = (chain.count - 1) / 2;
  return {
    operator: planeMatrix(backend, chain, chain, () => complex(KH * KH)),
    rhs: (x, _, z) => complex(Number(x === middle && z === middle)),
  };
}

const ROUNDING =
  'Rounding decides this count, by breaking the symmetry of the centred source. GMRES in NumPy takes 241 steps, 228 in extended precision, and 214 with the stencil summed symmetrically.';

const plain = [10, 20, 30, 40].map(
  (k, i): Experiment => ({
    ...{ paper: 'erlangga', table: '3.1', size: 'small', setting: `k = ${k}, GMRES without a preconditioner` },
    figures: [
      { quantity: 'iterations', ...within([32, 79, 143, 241][i], 1), explanation: k === 40 ? ROUNDING : undefined },
    ],
    async run({ backend }): Promise<number[]> {
      const { operator, rhs } = erlanggaSquare(backend, k);
      return [residualHistory(operator, plainGmres(operator, 300), rhs, 1e-7).length];
    },
  }),
);

const polar = (radius: number, turn: number): Complex =>
  scale(complex(Math.cos(Math.PI * turn), Math.sin(Math.PI * turn)), radius);

/** Eigenvalues fill the half ring 0.8 < |z| < 2, and the polynomial is fitted on 400 points of its outline. */
const polynomial: Experiment = {
  ...{ paper: 'ye', table: '5.1', size: 'small', setting: 'diagonal matrix of order 2000, degree 29' },
  figures: [{ quantity: 'iterations', ...within(8, 1) }],
  async run({ backend }): Promise<number[]> {
    const random = seededRandom(1);
    const eigenvalue = (): Complex => polar(-Math.sqrt(0.64 + 3.36 * random()), random());
    const operator = planeMatrix(backend, { count: 2000, link: 0, beyond: ONE }, undefined, eigenvalue);
    const along = (count: number, point: (t: number) => Complex): Complex[] =>
      Array.from({ length: count }, (_, i) => point(i / count));
    const outline = [
      ...along(224, (t) => polar(2, t)),
      ...along(43, (t) => polar(2 - 1.2 * t, 1)),
      ...along(90, (t) => polar(0.8, 1 - t)),
      ...along(43, (t) => polar(0.8 + 1.2 * t, 0)),
    ];
    const roots = residualRoots(outline, 30);
    const { space } = operator;
    const residual = space.allocate();
    const precondition: Mapping = (rhs, result) => {
      space.clear(result);
      for (const root of roots) {
        operator.residual(result, residual, rhs);
        space.addTo(result, residual, div(ONE, root));
      }
    };
    return [
      residualHistory(operator, fgmres.create(operator, precondition, 50), () => complex(random() - 0.5), 1e-12).length,
    ];
  },
};

const WINDOW = 10;

const quasiMinimal: Experiment = {
  ...{
    paper: 'saad-wu',
    table: '',
    size: 'small',
    setting: `DQGMRES(${WINDOW}) and FGMRES, with a varying preconditioner`,
  },
  figures: [{ quantity: 'equal steps, at least', published: WINDOW, range: [WINDOW, WINDOW + 1] }],
  async run({ backend }): Promise<number[]> {
    const { operator, rhs } = erlanggaSquare(backend, 20);
    const inner = innerSolver(operator, fgmres.create(operator, identityOn(operator.space), 3), {
      tolerance: 0,
      iterations: 3,
    });
    const [full, truncated] = [fgmres.create(operator, inner, 100), dqgmres.create(operator, inner, WINDOW)].map(
      (cycle) => residualHistory(operator, cycle, rhs, 1e-4),
    );
    return [full.findIndex((norm, i) => Math.abs(truncated[i] / norm - 1) > 1e-10)];
  },
};

/** Poisson's equation on 36 x 72 cells of (0, 3) x (0, 1), with the unknowns at their centres. */
const subdomains = [2, 3, 4, 6, 12].map(
  (across, i): Experiment => ({
    ...{ paper: 'frank-vuik', table: '6.1', size: 'small', setting: `CG, ${across} x ${12 / across} subdomains` },
    figures: [{ quantity: 'iterations', ...within([73, 63, 56, 48, 50][i], 1) }],
    async run({ backend }): Promise<number[]> {
      const beyond = complex(-1);
      const operator = planeMatrix(backend, { count: 36, link: 12 ** 2, beyond }, { count: 72, link: 72 ** 2, beyond });
      let start = 0;
      const correct = subdomainCorrection(operator, { x: across, y: 1, z: 12 / across }, { x: 0, y: 0, z: 0 });
      const cycle = deflatedCg(operator, correct, (norm) => {
        start = norm;
      });
      return [residualHistory(operator, cycle, () => ONE, 1e-6).findIndex((norm) => norm <= 1e-2 * start) + 1];
    },
  }),
);

export const KRYLOV: Experiment[] = [...plain, polynomial, quasiMinimal, ...subdomains];
