// Complex numbers and Bessel functions for the exact references, which share no code with the engine.
export interface Complex {
  re: number;
  im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const abs = (a: Complex) => Math.sqrt(a.re * a.re + a.im * a.im);
export const add = (a: Complex, b: Complex) => complex(a.re + b.re, a.im + b.im);
export const sub = (a: Complex, b: Complex) => complex(a.re - b.re, a.im - b.im);
export const scale = (a: Complex, by: number) => complex(a.re * by, a.im * by);
export const mul = (a: Complex, b: Complex) => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const div = (a: Complex, b: Complex) => scale(mul(a, complex(b.re, -b.im)), 1 / (b.re * b.re + b.im * b.im));
export const exp = (a: Complex) => scale(complex(Math.cos(a.im), Math.sin(a.im)), Math.exp(a.re));

/** The root whose real part is not negative. */
export function sqrt(a: Complex) {
  const large = Math.sqrt((abs(a) + Math.abs(a.re)) / 2);
  const small = Math.abs(a.im) / (2 * large);
  const sign = a.im < 0 ? -1 : 1;
  return a.re >= 0 ? complex(large, sign * small) : complex(small, sign * large);
}

const EULER = 0.5772156649015329;
/** Here the power series and the asymptotic one are both good to about 1e-11. */
const ASYMPTOTIC_FROM = 12;

/** J0 + i sign Y0, the Hankel function of the first (1) or second (-1) kind, right of the imaginary axis. */
export function hankel0(z: Complex, sign: 1 | -1) {
  let [term, sum] = [complex(1), complex(1)];
  if (abs(z) >= ASYMPTOTIC_FROM) {
    const ratio = div(complex(0, -sign / 8), z);
    for (let n = 1; n < 2 * ASYMPTOTIC_FROM && abs(term) > 1e-12; n++) {
      term = scale(mul(term, ratio), (2 * n - 1) ** 2 / n);
      sum = add(sum, term);
    }
    const wave = exp(complex(-sign * z.im, sign * (z.re - Math.PI / 4)));
    return div(mul(sum, wave), sqrt(scale(z, Math.PI / 2)));
  }
  const ratio = scale(mul(z, z), -1 / 4);
  let [weighted, harmonic] = [complex(0), 0];
  for (let n = 1; abs(term) > 1e-17; n++) {
    term = scale(mul(term, ratio), 1 / (n * n));
    harmonic += 1 / n;
    sum = add(sum, term);
    weighted = add(weighted, scale(term, harmonic));
  }
  const logarithm = complex(Math.log(abs(z) / 2) + EULER, Math.atan2(z.im, z.re));
  return add(sum, mul(complex(0, (2 * sign) / Math.PI), sub(mul(logarithm, sum), weighted)));
}
