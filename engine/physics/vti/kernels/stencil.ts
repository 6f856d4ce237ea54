/**
 * The operations of the acoustic stencil, for VTI. With p = Mz u, a row takes up to three passes:
 *
 *     a = (Dz u - kappa p) / S      e = S p - c a + r G (r a)      A u = Mh (a - V e) + Kh e
 *
 * All that lies between them belongs to one plane, so a thread keeps it in a few rings of rows. The shift acts on u
 * itself, B = A - (shift - 1) kappa, which damps whatever the sign of the other factors.
 */

import { blockBytes, ComplexOps, type ComplexVec } from '../../../compute/complex-arithmetic.ts';
import type { Arguments, Builder, Int, Kernel, Vec } from '../../../compute/language.ts';
import { type Block, PROGRAM_SIGNATURE, programKernel, type Turn } from '../../acoustic/kernels/stencil.ts';
import { alongRow, differenceAt, type Triple } from '../../acoustic/kernels/stencil-row.ts';
import { eachAirBlock } from '../../topography/kernels/air.ts';
import { CROSS, ROCK } from './rock.ts';

const SIGNATURE = {
  ...PROGRAM_SIGNATURE,
  /** Rows of `ROCK` blocks. A stride is 0 along an axis in which the medium does not vary. */
  rocks: 'int',
  rockYStride: 'int',
  rockZStride: 'int',
  /** `SCRATCH_ROWS` rows for each thread. */
  scratch: 'int',
  /** The tables of G's own differences. They are plain wherever the others are. */
  gx: 'int',
  gy: 'int',
} as const;

const RINGS = ['a', 'e', 'rooted'] as const;
type Ring = (typeof RINGS)[number];
const RING_ROWS = 4;
export const SCRATCH_ROWS = RINGS.length * RING_ROWS;

interface Shape {
  dimension: 2 | 3;
  /** Otherwise r is 0, and the stencil couples nearest neighbours only. */
  smoothed: boolean;
}

type Finish = (at: Block, product: ComplexVec) => void;

interface CutBlock {
  at: Block;
  rock(slot: keyof typeof ROCK): Vec;
  /** What the diagonals of Dz and of Kh gain. */
  down: Vec;
  across: Vec;
  ring(name: Ring): ComplexVec;
  /** Adds to a ring, and clears it in the air. */
  mend(name: Ring, change: ComplexVec): void;
}

class PlaneWriter {
  readonly #k: Builder;
  readonly #c: ComplexOps;
  readonly #args: Arguments<typeof SIGNATURE>;
  readonly #shape: Shape;
  readonly #turn: Turn;
  readonly #rowBytes: Int;
  readonly #scratch: Int;

  constructor(k: Builder, args: Arguments<typeof SIGNATURE>, shape: Shape, turn: Turn) {
    this.#k = k;
    this.#c = new ComplexOps(k);
    this.#args = args;
    this.#shape = shape;
    this.#turn = turn;
    this.#rowBytes = k.times(args.blocks, blockBytes(k));
    this.#scratch = k.at(args.scratch, turn.thread, k.times(this.#rowBytes, SCRATCH_ROWS));
  }

  mass(): void {
    this.#k.loop(this.#turn.yFrom, this.#turn.yTo, (y) => {
      this.#down(y, (at, _, p) => at.store('output', p));
      this.#atSurface(y, ({ at, down }) =>
        at.store('output', this.#c.subScaled(at.load('output'), at.load('input'), this.#k.mul(this.#args.m1, down))),
      );
    });
  }

  /** Each pass runs a row behind the one before, and on a row less at either side. */
  product(finishes: [when: Int, finish: Finish][]): void {
    const [k, { yFrom, yTo }, { ny }] = [this.#k, this.#turn, this.#args];
    const passes = [
      (y: Int): void => {
        this.#begin(y);
        this.#beginAtSurface(y);
      },
      ...(this.#shape.smoothed
        ? [
            (y: Int): void => {
              this.#smooth(y);
              this.#smoothAtSurface(y);
            },
          ]
        : []),
      (y: Int): void => {
        for (const [when, finish] of finishes) k.when(when, () => this.#end(y, finish));
        this.#endAtSurface(y);
      },
    ];
    const lag = this.#shape.dimension === 3 ? 1 : 0;
    const reach = lag * (passes.length - 1);
    k.when(k.less(yFrom, yTo), () =>
      k.loop(k.minus(yFrom, reach), k.plus(yTo, reach), (front) => {
        for (const [i, pass] of passes.entries()) {
          const y = k.minus(front, lag * i);
          k.when(k.within(y, k.max(0, k.minus(yFrom, reach - lag * i)), ny), () => pass(y));
        }
      }),
    );
  }

  #ring = (ring: Ring, y: Int): Int =>
    this.#k.at(
      this.#scratch,
      this.#k.plus(this.#k.and(y, RING_ROWS - 1), RINGS.indexOf(ring) * RING_ROWS),
      this.#rowBytes,
    );

  /** A ring's rows around y. At an end the row itself stands in, with weight 0. */
  #around(ring: Ring, y: Int): (offset: Int) => Triple {
    const [k, c] = [this.#k, this.#c];
    const rows = [k.max(0, k.minus(y, 1)), y, k.min(k.plus(y, 1), k.minus(this.#args.ny, 1))].map((row) =>
      this.#ring(ring, row),
    );
    return (offset) => rows.map((row) => c.load(k.plus(row, offset))) as Triple;
  }

  #rocks(y: Int): (block: Int, slot: keyof typeof ROCK) => Vec {
    const [k, args] = [this.#k, this.#args];
    const row = k.at(k.at(args.rocks, y, args.rockYStride), this.#turn.z, args.rockZStride);
    return (block, slot) => k.load(k.at(row, block, ROCK.slots * k.vectorBytes), ROCK[slot] * k.vectorBytes);
  }

  /** Visits Dz u and p along a row. */
  #down(y: Int, visit: (at: Block, curvature: ComplexVec, p: ComplexVec, offset: Int, block: Int) => void): void {
    const [k, c, args, { z }] = [this.#k, this.#c, this.#args, this.#turn];
    const { input, blockAt } = this.#turn.rowAt(y);
    const plane = k.times(this.#rowBytes, args.ny);
    const rows = [
      k.minus(input, k.times(k.less(0, z), plane)),
      input,
      k.at(input, k.less(k.plus(z, 1), args.nz), plane),
    ];
    const write = (plain: boolean) => (): void => {
      const dz = differenceAt(k, plain, args.zWeights, z);
      k.loop(0, args.blocks, (block) => {
        const offset = k.times(block, blockBytes(k));
        c.prefetch(k.plus(rows[2], offset));
        const line = rows.map((row) => c.load(k.plus(row, offset))) as Triple;
        const curvature = dz(line);
        visit(blockAt(offset, block), curvature, c.subScaled(line[1], curvature, args.m1), offset, block);
      });
    };
    k.when(k.within(z, args.zPlainFrom, args.zPlainTo), write(true), write(false));
  }

  #begin(y: Int): void {
    const [k, c, rock] = [this.#k, this.#c, this.#rocks(y)];
    const [as, es, rooted] = RINGS.map((ring) => this.#ring(ring, y));
    this.#down(y, (at, curvature, p, offset, block) => {
      const stretch = rock(block, 'stretch');
      const a = c.scale(c.subProduct(curvature, at.kappa(), p), k.div(k.constant(1), stretch));
      const anellipticity = { re: rock(block, 'anellipticityRe'), im: rock(block, 'anellipticityIm') };
      const e = c.subProduct(c.scale(p, stretch), anellipticity, a);
      c.store(k.plus(es, offset), e);
      c.store(k.plus(as, offset), this.#shape.smoothed ? a : c.subScaled(a, e, rock(block, 'potential')));
      if (this.#shape.smoothed) c.store(k.plus(rooted, offset), c.scale(a, rock(block, 'root')));
    });
  }

  /** Under a terrain, visits a row's blocks that hold air or cut rows. Each pass is then mended as ../surface.ts says. */
  #atSurface(y: Int, visit: (cut: CutBlock) => void): void {
    const [k, c, args, { z }] = [this.#k, this.#c, this.#args, this.#turn];
    k.when(k.less(z, args.airPlanes), () => {
      const [{ blockAt }, rock] = [this.#turn.rowAt(y), this.#rocks(y)];
      eachAirBlock(k, args, { y, z }, ({ ground }, inVector, block) => {
        const [offset, { re: down, im: across }] = [
          k.times(block, blockBytes(k)),
          c.load(k.plus(args.airSplits, inVector)),
        ];
        const ring = (name: Ring): ComplexVec => c.load(k.plus(this.#ring(name, y), offset));
        const mend = (name: Ring, change: ComplexVec): void =>
          c.store(k.plus(this.#ring(name, y), offset), c.scale(c.add(ring(name), change), ground()));
        visit({ at: blockAt(offset, block), rock: (slot) => rock(block, slot), down, across, ring, mend });
      });
    });
  }

  #beginAtSurface(y: Int): void {
    const [k, c] = [this.#k, this.#c];
    this.#atSurface(y, ({ at, rock, down, mend }) => {
      const curvature = c.scale(at.load('input'), down);
      const p = c.subScaled(c.zero(), curvature, this.#args.m1);
      const a = c.scale(c.subProduct(curvature, at.kappa(), p), k.div(k.constant(1), rock('stretch')));
      const e = c.subProduct(
        c.scale(p, rock('stretch')),
        { re: rock('anellipticityRe'), im: rock('anellipticityIm') },
        a,
      );
      mend('e', e);
      mend('a', this.#shape.smoothed ? a : c.subScaled(a, e, rock('potential')));
      if (this.#shape.smoothed) mend('rooted', c.scale(a, rock('root')));
    });
  }

  #smoothAtSurface(y: Int): void {
    const [k, c] = [this.#k, this.#c];
    this.#atSurface(y, ({ rock, across, ring, mend }) => {
      const e = c.scale(ring('rooted'), k.mul(across, rock('root')));
      mend('e', e);
      mend('a', c.subScaled(c.zero(), e, rock('potential')));
    });
  }

  #endAtSurface(y: Int): void {
    const [k, c, { weight, is }] = [this.#k, this.#c, this.#turn];
    this.#atSurface(y, ({ at, across, ring }) => {
      const gain = c.scale(c.subScaled(ring('e'), ring('a'), this.#args.m1), across);
      k.when(
        is('apply'),
        () => at.store('output', c.addScaled(at.load('output'), gain, weight.re)),
        () => at.store('output', c.subProduct(at.load('output'), weight, gain)),
      );
    });
  }

  /** Writes a pass once for plain rows and once for stretched ones. It is given Dy, which a section lacks. */
  #byRow(y: Int, table: Int, write: (dy?: (values: Triple) => ComplexVec) => void): void {
    const [k, args] = [this.#k, this.#args];
    const branch = (plain: boolean) => (): void => write(differenceAt(k, plain, table, y));
    if (this.#shape.dimension === 2) write();
    else k.when(k.within(y, args.yPlainFrom, args.yPlainTo), branch(true), branch(false));
  }

  #smooth(y: Int): void {
    const [k, c, rock, rooted] = [this.#k, this.#c, this.#rocks(y), this.#around('rooted', y)];
    const [as, es] = [this.#ring('a', y), this.#ring('e', y)];
    this.#byRow(y, this.#args.gy, (dy) =>
      alongRow(
        k,
        { ...this.#args, xWeights: this.#args.gx },
        {
          splitAt(offset) {
            const line = rooted(offset);
            const own = dy?.(line);
            return [
              own ? { own, across: c.subScaled(line[1], own, k.constant(CROSS)) } : { own: c.zero(), across: line[1] },
            ];
          },
          finish([rough], offset, block): void {
            const e = c.addScaled(c.load(k.plus(es, offset)), rough, rock(block, 'root'));
            c.store(k.plus(es, offset), e);
            c.store(k.plus(as, offset), c.subScaled(c.load(k.plus(as, offset)), e, rock(block, 'potential')));
          },
        },
      ),
    );
  }

  #end(y: Int, finish: Finish): void {
    const [k, c, args] = [this.#k, this.#c, this.#args];
    const [as, es, { blockAt }] = [this.#around('a', y), this.#around('e', y), this.#turn.rowAt(y)];
    this.#byRow(y, args.yWeights, (dy) =>
      alongRow(k, args, {
        splitAt(offset) {
          const [a, e] = [as(offset), es(offset)];
          const across = c.subScaled(e[1], a[1], args.m1);
          if (!dy) return [{ own: a[1], across }];
          const [da, de] = [dy(a), dy(e)];
          const own = c.subScaled(c.add(a[1], de), da, args.m1);
          return [{ own, across: c.subScaled(c.addScaled(across, da, args.m2), de, args.a) }];
        },
        finish: ([product], offset, block) => finish(blockAt(offset, block), product),
      }),
    );
  }
}

function vtiKernel(name: string, shape: Shape): Kernel<typeof SIGNATURE> {
  return programKernel(name, SIGNATURE, (k, args, turn) => {
    const c = new ComplexOps(k);
    const { weight, floored, is } = turn;
    const excess = { re: k.sub(turn.shift.re, k.constant(1)), im: turn.shift.im };
    const apply: Finish = (at, product) => at.store('output', c.scale(product, weight.re));
    const relax: Finish = (at, product) => {
      const input = at.load('input');
      const residual = c.addProduct(c.sub(at.load('rhs'), product), c.mul(excess, at.kappa()), input);
      at.store('output', c.addProduct(input, weight, residual));
    };
    const resume: Finish = (at, product) => {
      const [input, rhs] = [at.load('input'), at.load('rhs')];
      at.store('output', floored(c.addProduct(input, weight, c.sub(rhs, product))));
      at.store('shiftedRhs', c.subProduct(rhs, c.mul(excess, at.kappa()), input));
    };
    const plane = new PlaneWriter(k, args, shape, turn);
    k.when(
      is('mass'),
      () => plane.mass(),
      () =>
        plane.product([
          [is('apply'), apply],
          [is('relax'), relax],
          [is('resume'), resume],
        ]),
    );
  });
}

export const vtiKernels = {
  compact: {
    2: vtiKernel('vtiCompact2d', { dimension: 2, smoothed: false }),
    3: vtiKernel('vtiCompact3d', { dimension: 3, smoothed: false }),
  },
  smoothed: {
    2: vtiKernel('vtiSmoothed2d', { dimension: 2, smoothed: true }),
    3: vtiKernel('vtiSmoothed3d', { dimension: 3, smoothed: true }),
  },
};
