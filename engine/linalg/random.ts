const MODULUS = 2 ** 31 - 1;

/** Park and Miller's generator: numbers between 0 and 1 that are the same on every machine. */
export function seededRandom(seed: number): () => number {
  let state = 1 + ((12345 * seed) % (MODULUS - 1));
  return () => {
    state = (state * 48271) % MODULUS;
    return state / MODULUS;
  };
}
