/** The VTI scheme as the column fit sees it: `VtiDispersion` for a real (k h)^2, and its law for one wavenumber. */

import type { Builder, Vec } from '../../../compute/language.ts';
import {
  type ColumnLaw,
  cosine,
  kappaOf,
  type Layer,
  type Symbols,
  series,
  sinc,
  type Term,
  VTI_SUFFIX,
} from '../../acoustic/column-fit/kernels/law.ts';
import { INVERSE_SERIES, LEAST_SQUARE, ONSET, VARIANCE_SHARE } from './rock.ts';

/**
 * A wave that decays much faster than the isotropic ones would cost the fit its digits, and carries nothing. So the
 * horizontal term may exceed (k h)^2 by this much, in the layers and on the nodes alike.
 */
const DEEPEST = 1.8;
/** Waves count for less and less in a fit once c Lh passes this. */
const DOUBTFUL = 0.12;
const NEWTON_STEPS = 3;

const greater = (k: Builder, a: Vec, b: Vec): Vec => k.mul(k.add(k.add(a, b), k.abs(k.sub(a, b))), k.constant(0.5));

/** S^2 / (Mh - c Kh + r^2 Kh G). Times Kh, it is the horizontal term. */
function gain(k: Builder, [square, c, beta, ceiling]: Vec[], term: Term): Vec {
  const d = term('d');
  const denominator = k.addProduct(term('mass'), d, k.sub(k.mul(beta, d), c));
  const floor = k.div(k.mul(square, d), ceiling);
  // The corner is rounded, since gradients difference the fit.
  const width = k.addProduct(k.constant(1e-9), floor, k.constant(0.3));
  const near = greater(k, k.constant(0), k.sub(width, k.abs(k.sub(denominator, floor))));
  return k.div(square, k.addProduct(greater(k, denominator, floor), near, k.div(near, k.mul(width, k.constant(4)))));
}

export const vtiLaw: ColumnLaw = {
  suffix: VTI_SUFFIX,
  wavesByLane: true,
  rockVectors: 4,

  rock(k, { m1, smoothing }, z, channel): Vec[] {
    const [one, half, least] = [1, 0.5, LEAST_SQUARE].map(k.constant);
    const inverse = (x: Vec): Vec => series(k, x, INVERSE_SERIES.length, (n) => INVERSE_SERIES[n]);
    const excess = (x: Vec): Vec => k.sub(inverse(x), m1);
    const normal = greater(k, least, k.add(one, channel(0)));
    const mean = k.div(channel(1), normal);
    const variance = k.subProduct(k.div(channel(2), normal), mean, mean);
    const own = k.addProduct(mean, k.mul(z, k.constant(VARIANCE_SHARE)), variance);
    const gap = k.mul(own, z);

    const lifted = k.mul(own, k.addProduct(one, k.constant(ONSET.lift), gap));
    const share = k.div(k.sub(lifted, k.constant(ONSET.from)), k.constant(ONSET.to - ONSET.from));
    const ramp = k.mul(half, k.add(one, k.sub(k.abs(share), k.abs(k.sub(share, one)))));
    const root = k.mul(k.mul(lifted, k.mul(ramp, ramp)), k.sub(k.constant(1.5), ramp));
    const beta = k.mul(smoothing, k.mul(root, root));

    const along = greater(k, least, k.add(normal, gap));
    const rest = (x: Vec): Vec => k.addProduct(excess(x), beta, k.div(x, k.addProduct(one, x, inverse(x))));
    const [horizontal, oblique] = [rest(k.div(z, along)), rest(k.div(z, k.add(along, normal)))];
    const whole = k.addProduct(one, z, excess(z));
    const twice = k.addProduct(k.constant(2), z, excess(k.mul(z, half)));
    const run = k.sub(k.div(k.mul(whole, twice), k.sub(twice, whole)), whole);
    const square = k.div(k.addProduct(normal, z, k.sub(oblique, horizontal)), run);
    const lack = k.div(k.mul(k.sub(normal, square), z), k.addProduct(k.constant(1e-18), z, z));
    const c = k.add(k.subProduct(k.add(own, lack), square, excess(z)), horizontal);
    return [square, c, beta, k.add(k.abs(z), k.constant(DEEPEST)), k.div(beta, along), k.div(z, k.add(along, normal))];
  },

  recurrence(k, { m1 }, term, kappa, rock): Symbols {
    const symbol = k.subProduct(kappa, term('d'), gain(k, rock, term));
    const slope = k.div(k.constant(1), k.addProduct(k.constant(1), m1, symbol));
    return { lambda: k.mul(symbol, slope), slope };
  },

  // Where c Lh is large, the filter's error grows with the wavenumber in a way that no kappa can mend. Such waves are
  // evanescent, and would otherwise rule the fit.
  trust(k, term, [, c]): Vec {
    const ratio = k.mul(k.mul(c, term('d')), k.constant(1 / DOUBTFUL));
    const square = k.mul(ratio, ratio);
    return k.div(k.constant(1), k.addProduct(k.constant(1), square, square));
  },

  // A layer has the scheme's own kz, which the fit cannot change, but the true impedance: the smoothing makes kz^2 too
  // small by a factor that is known, and that matters where waves are evanescent.
  inLayer(k, args, term, { square, density }, rock): Layer {
    const { lambda } = vtiLaw.recurrence(k, args, term, kappaOf(k, square, args.m1), rock);
    let phase = lambda;
    for (let i = 0; i < NEWTON_STEPS; i++) {
      const misfit = k.addProduct(k.sub(lambda, k.constant(2)), k.constant(2), cosine(k, phase));
      phase = k.add(phase, k.div(misfit, sinc(k, phase)));
    }
    const [d, [weight, oblique]] = [term('d'), rock.slice(vtiLaw.rockVectors)];
    const shortfall = k.mul(k.mul(weight, gain(k, rock, term)), k.mul(d, k.sub(term('square'), oblique)));
    return { square: phase, density: k.div(density, k.sqrt(k.add(k.constant(1), shortfall))) };
  },
};
