/** Where the eigenvalues of the shifted VTI operator lie. Its symbol is not linear in Dx and Dy, so those are sampled. */

import { add, type Complex, mul, ONE, scale, sub, ZERO } from '../../complex.ts';
import { outlineOf } from '../../precond/outline.ts';
import type { Physics } from '../acoustic/coefficients.ts';
import { differenceExtremes } from '../acoustic/spectrum.ts';
import { symbol } from '../acoustic/stencil.ts';
import { CROSS } from './kernels/rock.ts';

export interface RockSample {
  kappa: Complex;
  stretch: number;
  anellipticity: Complex;
  root: number;
}

const SHARES = [0.25, 0.5, 0.75, 1];

export function vtiOutline({ mesh, stencil }: Physics, rocks: RockSample[], shift: Complex): Complex[] {
  const [xs, ys] = (['x', 'y'] as const).map((axis) => {
    const [, plain = ZERO, ...stretched] = differenceExtremes(mesh, axis);
    const all = [plain, ...stretched];
    return [
      { own: ZERO, plain: ZERO },
      ...(plain === ZERO ? [] : all).flatMap((most) =>
        SHARES.map((share) => ({ own: scale(most, share), plain: scale(plain, share) })),
      ),
    ];
  });
  const zs = differenceExtremes(mesh, 'z').map((dz) => ({ dz, mz: sub(ONE, scale(dz, stencil.m1)) }));
  const planes = xs.flatMap((x) =>
    ys.map((y) => ({
      ...symbol(stencil, x.own, y.own, ZERO),
      rough: sub(add(x.plain, y.plain), scale(mul(x.plain, y.plain), CROSS)),
    })),
  );
  const points = rocks.flatMap(({ kappa, stretch, anellipticity, root }) => {
    const damping = mul(sub(shift, ONE), kappa);
    const downs = zs.map(({ dz, mz }) => ({ a: scale(sub(dz, mul(kappa, mz)), 1 / stretch), e: scale(mz, stretch) }));
    return planes.flatMap(({ stiffness, mass, rough }) => {
      const factor = add(mass, mul(stiffness, sub(scale(rough, root * root), anellipticity)));
      return downs.map(({ a, e }) => sub(add(mul(factor, a), mul(stiffness, e)), damping));
    });
  });
  return outlineOf(points);
}
