export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const complex = (re: number, im = 0): Complex => ({ re, im });
export const ZERO: Complex = complex(0);
export const ONE: Complex = complex(1);
export const MINUS_ONE: Complex = complex(-1);

export const add = (a: Complex, b: Complex): Complex => complex(a.re + b.re, a.im + b.im);
export const sub = (a: Complex, b: Complex): Complex => complex(a.re - b.re, a.im - b.im);
export const mul = (a: Complex, b: Complex): Complex => complex(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
export const scale = (a: Complex, factor: number): Complex => complex(a.re * factor, a.im * factor);
export const conj = (a: Complex): Complex => complex(a.re, -a.im);
export const abs = (a: Complex): number => Math.hypot(a.re, a.im);
export const div = (a: Complex, b: Complex): Complex => scale(mul(a, conj(b)), 1 / (b.re * b.re + b.im * b.im));
export const isFiniteComplex = ({ re, im }: Complex): boolean => Number.isFinite(re + im);

/** The root with a real part that is not negative. */
export function squareRoot({ re, im }: Complex): Complex {
  const modulus = Math.hypot(re, im);
  return complex(Math.sqrt((modulus + re) / 2), (im < 0 ? -1 : 1) * Math.sqrt((modulus - re) / 2));
}
