const MODULUS = 2 ** 31 - 1;

/** Park and Miller's generator: numbers between 0 and 1 that are the same on every machine. */
export function seededRandom(seed: number): () => number {
  let state = 1 + ((12345 * seed) % (MODULUS - 1));
  return () => {
    state = (state * 48271) % MODULUS;
    return state / MODULUS;
  };
}

/** So many vectors of independent standard normal numbers, by the transform of Box and Muller. */
export function gaussianVectors(length: number, count: number, seed: number): Float64Array[] {
  const random = seededRandom(seed);
  const normal = (): number => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  return Array.from({ length: count }, () => new Float64Array(length).map(normal));
}
