/**
 * For one horizontal wavenumber, a column of the scheme is u[j + 1] = (2 - lambda[j]) u[j] - u[j - 1]. Two of its
 * solutions are run down from where they are known to be right, and the same two up from where they ought to arrive.
 */
import type { Arguments, Builder, Int, Vec } from '../../../../compute/language.ts';
import { type ColumnLaw, defineByLaw, kappaOf, sinc, type Term } from './law.ts';
import { layerRock, readLayer } from './layers.ts';
import { FIT_ROWS, GAUGES, termsOf, total, WAVES, WORK_SIGNATURE, Workspace } from './workspace.ts';

/** `mirrored`: node 0 lies on a reflecting face, which is free where `free` is 1 and rigid where it is 0. */
const COLUMN_SIGNATURE = { ...WORK_SIGNATURE, nodes: 'int', mirrored: 'int', free: 'real' } as const;

class Recurrence {
  readonly w: Workspace;
  readonly term: Term;
  readonly #k: Builder;
  readonly #args: Arguments<typeof COLUMN_SIGNATURE>;
  readonly #law: ColumnLaw;
  readonly #wave: Int;

  constructor(k: Builder, args: Arguments<typeof COLUMN_SIGNATURE>, law: ColumnLaw, wave: Int) {
    this.w = new Workspace(k, args.work);
    this.#k = k;
    this.#args = args;
    this.#law = law;
    this.#wave = wave;
    this.term = termsOf(k, args.waves, wave, law.wavesByLane);
    k.loop(0, args.nodes, (node) => {
      const { factor, slope } = this.at(
        k.add(this.w.get('kappa', node), this.w.get('unknowns', k.plus(node, GAUGES))),
        this.rockAt(node),
      );
      this.w.set('factor', node, factor);
      this.w.set('slope', node, slope);
    });
  }

  rockAt(node: Int): Vec[] {
    const { rockVectors } = this.#law;
    return Array.from({ length: rockVectors }, (_, i) => this.w.get('rocks', this.#k.at(i, node, rockVectors)));
  }

  at(kappa: Vec, rock: Vec[]): { factor: Vec; slope: Vec } {
    const { lambda, slope } = this.#law.recurrence(this.#k, this.#args, this.term, kappa, rock);
    return { factor: this.#k.sub(this.#k.constant(2), lambda), slope };
  }

  /** From a face's value and flux to what must vanish there and what need not. It is its own inverse. */
  exchange([first, second]: Vec[][]): Vec[][] {
    const k = this.#k;
    const pick = (a: Vec[], b: Vec[]): Vec[] => a.map((_, i) => k.addProduct(b[i], this.#args.free, k.sub(a[i], b[i])));
    return [pick(first, second), pick(second, first)];
  }

  gauge = (index: number): Vec =>
    this.#k.addProduct(this.w.get('unknowns', 2 * index), this.w.get('unknowns', 2 * index + 1), this.term('ramp'));

  /** Half the factor of node 0 times its value, which the mirror leaves out of a face's flux. */
  faceTerm = (value: Vec): Vec => this.#k.mul(this.#k.mul(this.w.get('factor', 0), this.#k.constant(0.5)), value);

  runDown(): void {
    const [k, w] = [this.#k, this.w];
    const top = w.state('top', this.#wave);
    w.setState('down', 0, top);
    k.when(this.#args.mirrored, () => {
      const [held, loose] = this.exchange(top);
      const scale = k.add(k.constant(1), this.gauge(0));
      const [value, flux] = this.exchange([
        held.map((part) => k.div(part, scale)),
        loose.map((part, i) => k.addProduct(k.mul(part, scale), this.gauge(1), held[i])),
      ]);
      w.setState('down', 0, [value, flux.map((part, i) => k.add(part, this.faceTerm(value[i])))]);
    });
    k.loop(1, k.minus(this.#args.nodes, 1), (node) => this.#advance('down', node, 1));
  }

  runUp([last, beyond]: Vec[][]): void {
    const [k, { nodes }] = [this.#k, this.#args];
    this.w.setPair('up', k.minus(nodes, 2), last);
    this.w.setPair('up', k.minus(nodes, 1), beyond);
    k.loop(2, nodes, (back) => this.#advance('up', k.minus(nodes, back), -1));
  }

  #advance(run: 'down' | 'up', node: Int, direction: number): void {
    const [k, w] = [this.#k, this.w];
    const [factor, behind] = [w.get('factor', node), w.pair(run, k.minus(node, direction))];
    const next = w.pair(run, node).map((value, i) => k.sub(k.mul(factor, value), behind[i]));
    w.setPair(run, k.plus(node, direction), next);
  }
}

const eachWave = (
  k: Builder,
  args: Arguments<typeof COLUMN_SIGNATURE>,
  law: ColumnLaw,
  body: (column: Recurrence, w: Workspace, wave: Int) => void,
): void =>
  k.loop(0, WAVES, (wave) => {
    const column = new Recurrence(k, args, law, wave);
    body(column, column.w, wave);
  });

export const ANCHORS = { face: 0, top: 1, bottom: 2 } as const;

/**
 * Turns `carried` into the scheme's own solutions in a uniform layer, which is exact there. The last node but one lies
 * `distance` cells below. `top` runs them back up the column; `face` stores the value and the flux where they are.
 */
export const anchorKernel = defineByLaw(
  'anchorSolutions',
  { ...COLUMN_SIGNATURE, layers: 'int', layer: 'int', distance: 'int', anchor: 'int' },
  (k, args, law) => {
    const layer = readLayer(k, args.layers, args.layer);
    const kappa = kappaOf(k, layer.square, args.m1);
    const rock = layerRock(k, args, law, args.layer, layer.square);
    eachWave(k, args, law, (column, w, wave) => {
      const { square, density } = law.inLayer(k, args, column.term, layer, rock);
      const root = k.sqrt(k.mul(density, sinc(k, square)));
      const { factor } = column.at(kappa, rock);
      const [p, flux] = w.state('carried', wave);
      const value = p.map((part) => k.variable(k.div(part, root)));
      const slope = flux.map((part) => k.mul(part, root));
      const next = slope.map((part, i) => k.variable(k.addProduct(part, k.mul(factor, k.constant(0.5)), value[i])));
      k.when(k.equal(args.anchor, ANCHORS.face), () => w.setState('top', wave, [value, slope]));
      k.loop(0, args.distance, () => {
        for (const i of [0, 1]) {
          const following = k.sub(k.mul(factor, next[i]), value[i]);
          k.set(value[i], next[i]);
          k.set(next[i], following);
        }
      });
      w.setState('bottom', wave, [value, next]);
      k.when(k.equal(args.anchor, ANCHORS.top), () => {
        column.runUp([value, next]);
        w.setState('top', wave, w.state('up', 0));
      });
    });
  },
);

/**
 * Makes the exact solutions orthonormal on the nodes from `from` to `to`, taking the downward run above `split`. An evanescent
 * solution then counts for little where it has died away, and the bounded one, which guides waves, counts in full.
 */
export const normaliseKernel = defineByLaw(
  'normaliseSolutions',
  { ...COLUMN_SIGNATURE, from: 'int', split: 'int', to: 'int' },
  (k, args, law) =>
    eachWave(k, args, law, (column, w, wave) => {
      column.runDown();
      column.runUp(w.state('bottom', wave));
      k.loop(args.split, args.to, (node) => w.setPair('down', node, w.pair('up', node)));
      const sum = (term: (pair: Vec[]) => [Vec, Vec]): Vec =>
        total(k, args.from, args.to, (node) => term(w.pair('down', node)));
      const first = sum(([a]) => [a, a]);
      const share = k.div(
        sum(([a, b]) => [a, b]),
        first,
      );
      const second = sum(([a, b]) => [k.subProduct(b, share, a), k.subProduct(b, share, a)]);
      const count = total(k, args.from, args.to, (node) => [
        law.trust?.(k, column.term, column.rockAt(node)) ?? k.constant(1),
        k.constant(1),
      ]);
      const [scaleA, scaleB] = [first, second].map((square) => k.sqrt(k.div(count, square)));
      const parts = w
        .state('exact', wave)
        .map(([a, b]) => [k.mul(a, scaleA), k.mul(k.subProduct(b, share, a), scaleB)]);
      for (const place of ['exact', 'carried'] as const) w.setState(place, wave, parts);
    }),
);

/** The Wronskians of the two runs at node `split`, less the exact ones, and their derivatives by each unknown. */
export const fitRowsKernel = defineByLaw('fitRows', { ...COLUMN_SIGNATURE, split: 'int', to: 'int' }, (k, args, law) =>
  eachWave(k, args, law, (column, w, wave) => {
    column.runDown();
    column.runUp(w.state('bottom', wave));
    const eachRow = (visit: (row: Int, i: number, j: number) => void): void => {
      for (const row of [0, 1, 2]) visit(k.at(row, wave, 3), row >> 1, Math.min(row, 1));
    };
    const setEntry = (unknown: Int, row: Int, value: Vec): void => w.set('matrix', k.at(row, unknown, FIT_ROWS), value);
    const wronskian = ([a0, a1]: Vec[][], [b0, b1]: Vec[][], i: number, j: number): Vec =>
      k.subProduct(k.mul(a0[i], b1[j]), a1[i], b0[j]);
    const around = (run: 'down' | 'up', node: Int): Vec[][] => [w.pair(run, node), w.pair(run, k.plus(node, 1))];

    const [above, below, exact] = [around('down', args.split), around('up', args.split), w.state('exact', wave)];
    eachRow((row, i, j) => w.set('residual', row, k.sub(wronskian(above, below, i, j), wronskian(exact, exact, i, j))));
    k.loop(1, args.to, (node) => {
      const square = k.mul(w.get('slope', node), w.get('slope', node));
      const [down, up] = [w.pair('down', node).map((value) => k.mul(value, square)), w.pair('up', node)];
      eachRow((row, i, j) => setEntry(k.plus(node, GAUGES), row, k.mul(down[i], up[j])));
    });
    k.when(args.mirrored, () => {
      const atFace = ([value, next]: Vec[][]): Vec[][] =>
        column.exchange([value, next.map((part, i) => k.sub(part, column.faceTerm(value[i])))]);
      const [[heldDown, looseDown], [heldUp, looseUp]] = [atFace(around('down', 0)), atFace(around('up', 0))];
      const sign = k.subProduct(k.constant(1), k.constant(2), args.free);
      const scale = k.add(k.constant(1), column.gauge(0));
      eachRow((row, i, j) => {
        const byScale = k.div(k.addProduct(k.mul(heldDown[i], looseUp[j]), looseDown[i], heldUp[j]), scale);
        const byMix = k.mul(k.mul(heldDown[i], heldUp[j]), scale);
        for (const [gauge, slope] of [byScale, byMix].entries()) {
          setEntry(2 * gauge, row, k.mul(sign, slope));
          setEntry(2 * gauge + 1, row, k.mul(k.mul(sign, slope), column.term('ramp')));
        }
        setEntry(GAUGES, row, k.constant(0));
      });
    });
  }),
);

/** M u of both solutions, scaled so that a source is the transpose of a receiver. */
export const fieldsKernel = defineByLaw('solutionFields', COLUMN_SIGNATURE, (k, args, law) =>
  eachWave(k, args, law, (column, w, wave) => {
    column.runDown();
    k.loop(0, args.nodes, (node) => {
      const fields = w.pair('down', node).map((value) => k.mul(value, w.get('slope', node)));
      w.setPair('fields', k.at(wave, node, WAVES), fields);
    });
  }),
);
